//! `table` and `regular`, as clauses on a decision diagram.
//!
//! Each node, and each bundle of edges between the same two nodes, has a literal that says the path
//! goes through it. A bundle needs its two nodes and one of its values. A node needs a bundle in and
//! one out, and a value needs a bundle. Unit propagation then removes every unsupported value.
//! Where two of these things go together, they share one literal. A table whose diagram would be large, or that has stars,
//! gets a propagator instead.

use std::sync::Arc;

use lacuna_core::{FALSE, Lit, TRUE};
use lacuna_model::{IntSet, Linear, Map, Regular, Table, Term};
use lacuna_params as params;
use lacuna_propagators::table::{CompactTable, RowSets};

use crate::Lowering;
use crate::diagram::{Diagram, Edge};

/// A row for the linear relaxation, by which the paths of an automaton are a flow: of some literals no more hold than of others.
#[derive(Debug)]
pub(crate) struct Flow {
    pub(crate) fewer: Vec<Lit>,
    pub(crate) more: Vec<Lit>,
    /// Whether just as many hold.
    pub(crate) is_equal: bool,
}

/// Those of each table that has needed them, by the address of its cells and its number of columns.
pub(crate) type SharedRowSets = Map<(usize, usize), Option<Arc<RowSets>>>;

/// The most words in the row sets of one table. The frugal limit lets small tables go either way.
const FRUGAL_WORDS: usize = 14;
const MOST_WORDS: usize = 1 << 24;

/// A table with this many times more rows than its diagram may have edges is not even tried as one.
const BEST_COMPRESSION: usize = 10;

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

fn lits_of(bundles: &[usize], lits: &[Lit]) -> Vec<Lit> {
    bundles.iter().map(|&bundle| lits[bundle]).collect()
}

/// The rows that tie each value of a layer to its bundles: it has no more flow than they do, and no less than those that
/// carry nothing else.
fn add_value_flows(
    flows: &mut Vec<Flow>,
    layer: &[Edge],
    carriers: &Map<i64, Vec<usize>>,
    of_value: &Map<i64, Lit>,
    of_bundle: &[Lit],
) {
    let sizes: Vec<_> = bundles(layer).map(<[Edge]>::len).collect();
    for (value, bundles) in carriers {
        let sure: Vec<_> = bundles.iter().copied().filter(|&bundle| sizes[bundle] == 1).collect();
        let (has_value, is_equal) = (of_value[value], sure.len() == bundles.len());
        flows.push(Flow { fewer: vec![has_value], more: lits_of(bundles, of_bundle), is_equal });
        if !is_equal {
            flows.push(Flow { fewer: lits_of(&sure, of_bundle), more: vec![has_value], is_equal });
        }
    }
}

/// By a value on an edge: all the values that it stands for, if it stands for others.
type Classes = Map<i64, Vec<i64>>;

/// The symbols that an automaton does not tell apart, by the first of each kind.
fn like_symbols(regular: &Regular) -> Classes {
    let count = (regular.symbols.end - regular.symbols.start) as usize;
    let mut by_column = Map::<Vec<_>, Vec<i64>>::default();
    for (place, symbol) in regular.symbols.clone().enumerate() {
        let column = regular.transitions.iter().skip(place).step_by(count).map(|next| next.offset);
        by_column.entry(column.collect()).or_default().push(symbol);
    }
    by_column.into_values().map(|symbols| (symbols[0], symbols)).collect()
}

impl Lowering<'_> {
    pub(crate) fn table(&mut self, table: &Table) {
        let (arity, most_edges) = (table.terms.len(), params::ENCODING_TABLE_EDGES.get());
        let rows: Vec<_> = self.model.possible_rows(table).collect();
        if let [a, b] = table.terms[..] {
            self.supports([a, b], rows.iter().map(|row| (row[0], row[1])).collect());
            return self.supports([b, a], rows.iter().map(|row| (row[1], row[0])).collect());
        }
        if rows.len() > BEST_COMPRESSION * most_edges && self.compact_table(table) {
            return;
        }
        let diagram =
            Diagram::of_rows(arity, &rows.into_iter().map(<[i64]>::to_vec).collect::<Vec<_>>());
        let edges: usize = diagram.iter().flat_map(|diagram| &diagram.0).map(Vec::len).sum();
        let suits_clauses = edges <= most_edges && self.affords(edges as i64);
        if suits_clauses || !self.compact_table(table) {
            self.paths(&table.terms, diagram, &Classes::default());
        }
    }

    pub(crate) fn starred_table(&mut self, table: &Table) {
        if self.compact_table(table) {
            return;
        }
        // Some row is chosen, and then has its way.
        let choices: Vec<_> = table.rows().map(|_| self.engine.new_bool()).collect();
        self.engine.add_clause(&choices);
        for (row, is_chosen) in table.rows().zip(choices) {
            let cells = table.terms.iter().zip(row).filter(|cell| *cell.1 != Table::STAR);
            let matches: Vec<_> = cells.map(|(&term, &value)| self.equals(term, value)).collect();
            matches.iter().for_each(|&lit| self.engine.add_clause(&[!is_chosen, lit]));
            self.engine.add_clause(
                &matches.iter().map(|&lit| !lit).chain([is_chosen]).collect::<Vec<_>>(),
            );
        }
    }

    /// Posts the propagator, and returns `true`, unless its sets would take too much memory.
    fn compact_table(&mut self, table: &Table) -> bool {
        let (arity, most) =
            (table.terms.len(), if self.is_frugal { FRUGAL_WORDS } else { MOST_WORDS });
        let new = || RowSets::new(&table.cells, arity, Table::STAR, most).map(Arc::new);
        let Some(sets) =
            self.row_sets.entry((table.cells.as_ptr().addr(), arity)).or_insert_with(new).clone()
        else {
            return false;
        };
        let mut lits = Vec::new();
        for (column, &term) in table.terms.iter().enumerate() {
            let named = IntSet::from_values(sets.values(column).iter().copied());
            let has_other = if sets.has_star(column) { self.engine.new_bool() } else { FALSE };
            let view = self.view(term.var.into());
            self.restrict(!has_other, view, self.model.domain(term.var), &named.preimage(term));
            for value in named.values() {
                let has_value = self.equals(term, value);
                self.engine.add_clause(&[!has_value, !has_other]);
                lits.push(has_value);
            }
            lits.push(has_other);
        }
        self.post(CompactTable::new(sets, lits));
        true
    }

    /// Each value of the first term needs the second to have one that it is paired with.
    fn supports(&mut self, [first, second]: [Term; 2], mut pairs: Vec<(i64, i64)>) {
        pairs.sort_unstable();
        pairs.dedup();
        self.confine(first, &IntSet::from_values(pairs.iter().map(|pair| pair.0)));
        let size = self.model.domain(second.var).size();
        for same in pairs.chunk_by(|a, b| a.0 == b.0) {
            let has_value = self.equals(first, same[0].0);
            if same.len() as i64 + 1 == size {
                let is_barred = |value: &i64| !same.contains(&(same[0].0, *value));
                let barred = self.model.values(second).find(is_barred).expect("one is left");
                let clause = [!has_value, !self.equals(second, barred)];
                self.engine.add_clause(&clause);
            } else if (same.len() as i64) < size {
                let others: Vec<_> = same.iter().map(|pair| self.equals(second, pair.1)).collect();
                self.needs_one(has_value, others);
            }
        }
    }

    pub(crate) fn regular(&mut self, regular: &Regular) {
        let classes = like_symbols(regular);
        let possible = |&term: &Term| {
            let is_possible = |symbol: &i64| self.model.source(term, *symbol).is_some();
            let mut symbols: Vec<_> = classes
                .iter()
                .filter(|entry| entry.1.iter().any(is_possible))
                .map(|entry| *entry.0)
                .collect();
            symbols.sort_unstable();
            symbols
        };
        let diagram = Diagram::of_automaton(
            &regular.terms.iter().map(possible).collect::<Vec<_>>(),
            regular.start as u32,
            |state, symbol| regular.step(state.into(), symbol).map(|next| next as u32),
            |state| regular.accepting.contains(state.into()),
        );
        self.paths(&regular.terms, diagram, &classes);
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
        let terms: Vec<_> = terms.iter().map(|&(_, var)| var.into()).collect();
        self.paths(&terms, diagram, &Classes::default());
    }

    /// Keeps a term to the values that some edges stand for, and gives each edge's value a literal.
    fn value_literals(&mut self, term: Term, values: &[i64], classes: &Classes) -> Map<i64, Lit> {
        let members = |value: &i64| classes.get(value).cloned().unwrap_or_else(|| vec![*value]);
        self.confine(term, &IntSet::from_values(values.iter().flat_map(members)));
        let mut literals = Map::default();
        for value in values {
            let mut lits: Vec<_> =
                members(value).iter().map(|&member| self.equals(term, member)).collect();
            lits.retain(|&lit| lit != FALSE);
            if let [only] = lits[..] {
                literals.insert(*value, only);
                continue;
            }
            let any = self.engine.new_bool();
            lits.iter().for_each(|&lit| self.engine.add_clause(&[!lit, any]));
            self.flows.iter_mut().for_each(|flows| {
                flows.push(Flow { fewer: lits.clone(), more: vec![any], is_equal: true });
            });
            self.needs_one(any, lits);
            literals.insert(*value, any);
        }
        literals
    }

    /// The values of the terms are a path of the diagram.
    fn paths(&mut self, terms: &[Term], diagram: Option<Diagram>, classes: &Classes) {
        let Some(Diagram(layers)) = diagram else { return self.engine.add_clause(&[]) };
        let carriers: Vec<_> = layers.iter().map(|layer| carriers(layer)).collect();
        // By layer and value: its literal. By layer and bundle: that of its value, if it is just that.
        let (mut literals, mut sole) = (Vec::new(), Vec::new());
        for ((layer, carriers), &term) in layers.iter().zip(&carriers).zip(terms) {
            let mut values: Vec<_> = carriers.keys().copied().collect();
            values.sort_unstable();
            let of_value = self.value_literals(term, &values, classes);
            let literal = |bundle: &[Edge]| match bundle {
                [edge] if carriers[&edge.value].len() == 1 => Some(of_value[&edge.value]),
                _ => None,
            };
            sole.push(bundles(layer).map(literal).collect::<Vec<_>>());
            literals.push(of_value);
        }

        let (mut nodes, mut inflows) = (vec![TRUE], vec![vec![TRUE]]);
        for (depth, layer) in layers.iter().enumerate() {
            let (leaving, entering) =
                (by_node(layer, |edge| edge.from), by_node(layer, |edge| edge.to));
            let mut lits = Vec::new();
            for (bundle, sole) in bundles(layer).zip(&sole[depth]) {
                let from = bundle[0].from as usize;
                let lit = if leaving[from].len() == 1 { Some(nodes[from]) } else { *sole };
                lits.push(lit.unwrap_or_else(|| self.engine.new_bool()));
                if bundle.len() < carriers[depth].len() {
                    let values = bundle.iter().map(|edge| literals[depth][&edge.value]);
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
                self.needs_one(literals[depth][&value], bundles.iter().map(|&bundle| lits[bundle]));
            }
            if let Some(flows) = self.flows.as_mut().filter(|_| !classes.is_empty()) {
                let through = |bundles: &Vec<usize>| lits_of(bundles, &lits);
                let inflows =
                    std::mem::replace(&mut inflows, entering.iter().map(through).collect());
                let balance = |(fewer, more)| Flow { fewer, more, is_equal: true };
                flows.extend(inflows.into_iter().zip(leaving.iter().map(through)).map(balance));
                add_value_flows(flows, layer, &carriers[depth], &literals[depth], &lits);
            }
            nodes = next;
        }
    }

    /// `lit -> one of the supports`.
    pub(crate) fn needs_one(&mut self, lit: Lit, supports: impl IntoIterator<Item = Lit>) {
        self.engine.add_clause(&supports.into_iter().chain([!lit]).collect::<Vec<_>>());
    }
}
