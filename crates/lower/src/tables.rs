//! `table` and `regular`, as clauses on a decision diagram.
//!
//! Each node, and each bundle of edges between the same two nodes, has a literal that says the path
//! goes through it. A bundle needs its two nodes and one of its values. A node needs a bundle in and
//! one out, and a value needs a bundle. Unit propagation then removes every unsupported value.
//! Where two of these things go together, they share one literal.

use lacuna_core::{Lit, TRUE};
use lacuna_model::{IntSet, Linear, Map, Regular, Table, Term};
use lacuna_params as params;

use crate::Lowering;
use crate::diagram::{Diagram, Edge};

fn bundles(layer: &[Edge]) -> impl Iterator<Item = &[Edge]> {
    layer.chunk_by(|a, b| (a.from, a.to) == (b.from, b.to))
}

/// For each of a layer's values, the indices of the bundles that have it.
fn carriers(layer: &[Edge]) -> Map<i64, Vec<usize>> {
    let mut carriers = Map::<_, Vec<_>>::default();
    for (index, bundle) in bundles(layer).enumerate() {
        bundle.iter().for_each(|edge| carriers.entry(edge.value).or_default().push(index));
    }
    carriers
}

/// For each node at one end of a layer, the indices of its bundles.
fn by_node(layer: &[Edge], end: fn(&Edge) -> u32) -> Vec<Vec<usize>> {
    let mut nodes =
        vec![Vec::new(); layer.iter().map(end).max().map_or(0, |last| last as usize + 1)];
    bundles(layer)
        .enumerate()
        .for_each(|(index, bundle)| nodes[end(&bundle[0]) as usize].push(index));
    nodes
}

impl Lowering<'_> {
    pub(crate) fn table(&mut self, table: &Table) {
        let rows: Vec<_> = self
            .model
            .possible_rows(table)
            .map(|row| row.iter().map(|cell| cell.offset).collect())
            .collect();
        self.paths(&table.terms, Diagram::of_rows(table.terms.len(), &rows));
    }

    pub(crate) fn regular(&mut self, regular: &Regular) {
        let possible = |&term: &Term| {
            regular
                .symbols
                .clone()
                .filter(|&symbol| self.model.source(term, symbol).is_some())
                .collect()
        };
        let diagram = Diagram::of_automaton(
            &regular.terms.iter().map(possible).collect::<Vec<_>>(),
            regular.start as u32,
            |state, symbol| regular.step(state.into(), symbol).map(|next| next as u32),
            |state| regular.accepting.contains(state.into()),
        );
        self.paths(&regular.terms, diagram);
    }

    /// Adds the table of an equation that always holds, if it is small.
    pub(crate) fn spell_out(&mut self, equation: &Linear) {
        let mut terms = equation.terms.to_vec();
        terms.sort_by_key(|&(_, var)| std::cmp::Reverse(self.model.domain(var).size()));
        let [(divisor, widest), ref rest @ ..] = terms[..] else { return };
        let sizes = rest.iter().map(|&(_, var)| self.model.domain(var).size());
        let count = sizes.fold(1, i64::saturating_mul);
        if count > params::ENCODING_EQUATION_ROWS.get() || !self.affords(count * terms.len() as i64)
        {
            return;
        }
        // Each row begins with a gap for the widest variable, and has what is left of the sum.
        let mut rows = vec![(vec![0], equation.rhs)];
        for &(factor, var) in rest {
            let longer = |(row, left): &(Vec<i64>, i128), value| {
                ([row, &[value][..]].concat(), left - i128::from(factor) * i128::from(value))
            };
            let domain = self.model.domain(var);
            rows = rows
                .iter()
                .flat_map(|row| domain.values().map(move |value| longer(row, value)))
                .collect();
        }
        let completed = rows.into_iter().filter_map(|(mut row, left)| {
            row[0] = self.model.source(widest.into(), Linear::quotient(left, divisor)?)?;
            Some(row)
        });
        let diagram = Diagram::of_rows(terms.len(), &completed.collect::<Vec<_>>());
        self.paths(&terms.iter().map(|&(_, var)| var.into()).collect::<Vec<_>>(), diagram);
    }

    /// The values of the terms are a path of the diagram.
    fn paths(&mut self, terms: &[Term], diagram: Option<Diagram>) {
        let Some(Diagram(layers)) = diagram else { return self.engine.add_clause(&[]) };
        let carriers: Vec<_> = layers.iter().map(|layer| carriers(layer)).collect();
        // By layer and bundle: the literal of its value, if it is just that.
        let mut sole = Vec::new();
        for ((layer, carriers), &term) in layers.iter().zip(&carriers).zip(terms) {
            self.confine(term, &IntSet::from_values(carriers.keys().copied()));
            let literal = |bundle: &[Edge]| match bundle {
                [edge] if carriers[&edge.value].len() == 1 => Some(self.equals(term, edge.value)),
                _ => None,
            };
            sole.push(bundles(layer).map(literal).collect::<Vec<_>>());
        }

        let mut nodes = vec![TRUE];
        for (depth, (layer, &term)) in layers.iter().zip(terms).enumerate() {
            let (leaving, entering) =
                (by_node(layer, |edge| edge.from), by_node(layer, |edge| edge.to));
            let mut lits = Vec::new();
            for (bundle, sole) in bundles(layer).zip(&sole[depth]) {
                let from = bundle[0].from as usize;
                let lit = if leaving[from].len() == 1 { Some(nodes[from]) } else { *sole };
                lits.push(lit.unwrap_or_else(|| self.engine.new_bool()));
                if bundle.len() < carriers[depth].len() {
                    let values: Vec<_> =
                        bundle.iter().map(|edge| self.equals(term, edge.value)).collect();
                    self.needs_one(lits[lits.len() - 1], values);
                }
            }
            let onward = layers.get(depth + 1).map(|next| by_node(next, |edge| edge.from));
            let mut node = |(number, bundles): (usize, &Vec<usize>)| {
                let only_way_on = || match onward.as_ref()?[number][..] {
                    [only] => sole[depth + 1][only],
                    _ => None,
                };
                match bundles[..] {
                    _ if entering.len() == 1 => TRUE,
                    [only] => lits[only],
                    _ => only_way_on().unwrap_or_else(|| self.engine.new_bool()),
                }
            };
            let next: Vec<_> = entering.iter().enumerate().map(&mut node).collect();

            for (&node, bundles) in nodes.iter().zip(&leaving).chain(next.iter().zip(&entering)) {
                bundles.iter().for_each(|&bundle| self.engine.add_clause(&[!lits[bundle], node]));
                self.needs_one(node, bundles.iter().map(|&bundle| lits[bundle]));
            }
            for (&value, bundles) in &carriers[depth] {
                let is_value = self.equals(term, value);
                self.needs_one(is_value, bundles.iter().map(|&bundle| lits[bundle]));
            }
            nodes = next;
        }
    }

    /// `lit -> one of the supports`.
    pub(crate) fn needs_one(&mut self, lit: Lit, supports: impl IntoIterator<Item = Lit>) {
        self.engine.add_clause(&supports.into_iter().chain([!lit]).collect::<Vec<_>>());
    }
}
