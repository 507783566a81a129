//! The rules on each row of a grid, and the automaton that they make.
//!
//! A *rule* is a node that depends on one row alone, and that can be violated or adds to the cost. The writing does
//! not matter: a `regular`, sums on windows and clauses on neighbours all end as the same automaton.

use lacuna_model::{Constraint, Map, Var};

use super::Automaton;
use super::walk::Walk;
use crate::network::{Formula, Program, Role};

/// A rule whose cells are no further apart is short. All short rules together have few states.
const SHORT: usize = 9;

/// The cells that something depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Reach {
    Nothing,
    /// The row, and its first and its last cell.
    Row(usize, [usize; 2]),
    Others,
}

impl Reach {
    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Nothing, reach) | (reach, Self::Nothing) => reach,
            (Self::Row(a, [first, last]), Self::Row(b, [from, to])) if a == b => {
                Self::Row(a, [first.min(from), last.max(to)])
            }
            _ => Self::Others,
        }
    }
}

/// A node that an automaton can take in.
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    /// Its place in the program.
    pub node: usize,
    /// What each unit of its result adds to the cost.
    pub weight: i64,
    /// How many cells lie between its first and its last. It is 0 for a `regular`, which remembers little.
    span: usize,
}

/// The rules of one row.
#[derive(Clone, Debug, Default)]
pub struct RowRules {
    /// The cells that are open, each with its values.
    pub cells: Vec<(Var, Vec<i64>)>,
    /// The shortest come first.
    rules: Vec<Rule>,
    /// By result: the nodes that depend on this row alone.
    nodes: Map<Var, usize>,
}

/// All that a formula reads, unless a walk cannot work it out.
pub(super) fn inputs(formula: &Formula) -> Option<Vec<Var>> {
    /// A longer array is rarely about one row.
    const MOST_ENTRIES: usize = 1000;
    let mut inputs = formula.direct_inputs();
    match formula {
        Formula::Element(_, entries) if entries.len() <= MOST_ENTRIES => {
            inputs.extend(entries.iter().map(|entry| entry.var).filter(|&var| var != Var::ZERO));
        }
        Formula::Element(..) | Formula::Offer(_) | Formula::Gather(_) => return None,
        _ => {}
    }
    Some(inputs)
}

/// By variable: what each unit of it adds to the cost, through sums that are about more than one row.
fn weights(program: &Program, reaches: &[Reach]) -> Vec<i64> {
    let mut weights = vec![0i64; reaches.len()];
    weights[program.cost.var.index()] = program.cost.scale;
    for node in program.nodes.iter().rev() {
        if let (Formula::Total(sum, _), Reach::Others, 1 | -1) =
            (&node.formula, reaches[node.result.var.index()], node.result.scale)
        {
            let weight = weights[node.result.var.index()] * node.result.scale;
            for &(factor, var) in &sum.terms {
                weights[var.index()] =
                    weights[var.index()].saturating_add(weight.saturating_mul(factor));
            }
        }
    }
    weights
}

impl RowRules {
    /// The rules of some rows, which are given by their cells.
    pub fn of(rows: Vec<Vec<(Var, Vec<i64>)>>, program: &Program) -> Vec<Self> {
        let reach =
            |range: &(i64, i64)| if range.0 == range.1 { Reach::Nothing } else { Reach::Others };
        let mut reaches: Vec<_> = program.ranges.iter().map(reach).collect();
        for (row, cells) in rows.iter().enumerate() {
            (0..)
                .zip(cells)
                .for_each(|(cell, (var, _))| reaches[var.index()] = Reach::Row(row, [cell; 2]));
        }
        for (node, &role) in program.nodes.iter().zip(&program.roles) {
            let inputs = inputs(&node.formula).filter(|_| role == Role::Acyclic);
            reaches[node.result.var.index()] = inputs.map_or(Reach::Others, |inputs| {
                inputs.iter().fold(Reach::Nothing, |reach, var| reach.and(reaches[var.index()]))
            });
            if reaches[node.result.var.index()] == Reach::Nothing {
                reaches[node.result.var.index()] = Reach::Others;
            }
        }
        let (weights, can_fail) = (weights(program, &reaches), program.can_fail());
        let mut rows: Vec<_> =
            rows.into_iter().map(|cells| Self { cells, ..Self::default() }).collect();
        for (place, node) in program.nodes.iter().enumerate() {
            let Reach::Row(row, [first, last]) = reaches[node.result.var.index()] else { continue };
            rows[row].nodes.insert(node.result.var, place);
            let is_regular = matches!(&node.formula, Formula::Excess(constraint) if matches!(**constraint, Constraint::Regular(_)));
            let (weight, span) =
                (weights[node.result.var.index()], if is_regular { 0 } else { last - first });
            if can_fail[place] || weight != 0 {
                rows[row].rules.push(Rule { node: place, weight, span });
            }
        }
        rows.iter_mut().for_each(|row| row.rules.sort_by_key(|rule| rule.span));
        rows
    }

    /// Whether some rule ties cells together.
    pub fn has_patterns(&self) -> bool {
        self.rules.len() > 2 && self.rules.iter().any(|rule| rule.span <= SHORT)
    }

    /// The automaton of as many rules as fit into this many edges, with those rules. It is `None` if the short ones do
    /// not, or allow no row. It adds to `work`.
    pub fn automaton(
        &self,
        program: &Program,
        most_edges: usize,
        work: &mut u64,
    ) -> Option<(Automaton, Vec<Rule>)> {
        let (short, long) =
            self.rules.split_at(self.rules.partition_point(|rule| rule.span <= SHORT));
        let mut walk = Walk::new(program, &self.cells, &self.nodes, most_edges);
        let free = Automaton::free(self.cells.iter().map(|(_, values)| values.len()));
        let (mut automaton, mut taken) = (walk.refine(&free, short, work)?, short.to_vec());
        // What a rule adds on its own tells which are cheap to take in.
        let mut long: Vec<_> = long
            .iter()
            .filter_map(|&rule| Some((walk.refine(&free, &[rule], work)?.size(), rule)))
            .collect();
        long.sort_by_key(|&(size, _)| size);
        for (_, rule) in long {
            if let Some(refined) = walk.refine(&automaton, &[rule], work) {
                automaton = refined;
                taken.push(rule);
            }
        }
        Some((automaton, taken))
    }
}

#[cfg(test)]
mod tests {
    use lacuna_model::Index;

    use super::*;
    use crate::model_of;
    use crate::network::build_with_cycles;

    /// Each path of an automaton, with its cost.
    fn paths(automaton: &Automaton) -> Vec<(Vec<i64>, i64)> {
        let mut paths = vec![(0, Vec::new(), 0)];
        for layer in &automaton.layers {
            let extend = |(state, row, cost): (u16, Vec<i64>, i64)| {
                let edges = layer.iter().filter(move |edge| edge.from == state);
                edges.map(move |edge| {
                    (
                        edge.to,
                        [&row[..], &[edge.option.into()]].concat(),
                        cost + i64::from(edge.cost),
                    )
                })
            };
            paths = paths.into_iter().flat_map(extend).collect();
        }
        paths.into_iter().map(|(_, row, cost)| (row, cost)).collect()
    }

    #[test]
    fn its_paths_are_the_rows_that_keep_the_rules_with_their_costs() {
        let model = model_of(
            "var 0..2: a; var 0..2: b; var 0..2: c; var 0..2: d; var 0..1: other; var 0..2: peak; var 0..9: cost;
            var bool: is_late; var bool: is_early;
            constraint int_lin_le([1,1,1],[a,b,c],4); constraint int_lin_le([-1,-1,-1,-1],[a,b,c,d],-2);
            constraint int_eq_reif(b,2,is_late); constraint int_eq_reif(c,1,is_early); constraint bool_clause([],[is_late,is_early]);
            constraint int_ne(a,d); constraint int_max(c,d,peak);
            constraint int_lin_eq([3,1,-1],[peak,other,cost],0); constraint int_lin_le([1,-2],[a,other],0); solve minimize cost;",
        );
        let cells: Vec<_> = (1..=4).map(Var::from_index).collect();
        let is_given = (0..model.domains.len()).map(|var| var <= 5).collect();
        let (network, _) =
            build_with_cycles(&Index::new(&model), is_given, Vec::new(), &Map::default(), &[]);
        let program = Program::of(network);
        let rules =
            RowRules::of(vec![cells.iter().map(|&cell| (cell, vec![0, 1, 2])).collect()], &program);
        let (automaton, _) = rules[0].automaton(&program, 1000, &mut 0).unwrap();

        let rows = (0..81).map(|code| [27, 9, 3, 1].map(|unit| code / unit % 3));
        let keeps = |&[a, b, c, d]: &[i64; 4]| {
            a + b + c <= 4 && a + b + c + d >= 2 && (b, c) != (2, 1) && a != d
        };
        let expected: Vec<_> =
            rows.filter(keeps).map(|row| (row.to_vec(), 3 * row[2].max(row[3]))).collect();
        assert_eq!(paths(&automaton), expected);
        assert!(rules[0].automaton(&program, 5, &mut 0).is_none());
    }
}
