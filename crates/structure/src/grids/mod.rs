//! Finds the rows of an array that stands for a grid, such as a roster.
//!
//! MiniZinc may pass an array without its shape. In a grid, though, nearly every constraint is on one row or on one
//! column, and that gives the length of a row away.

mod automaton;
mod rules;
mod walk;

pub use automaton::{Automaton, Edge};
use lacuna_model::Var;
pub use rules::{RowRules, Rule};

use crate::network::Program;
use crate::normal::gcd;

/// The places of an array on which something depends: the first, the last, and a step that leads to all.
#[derive(Clone, Copy, Debug)]
struct Support {
    first: usize,
    last: usize,
    step: usize,
}

impl Support {
    fn and(self, other: Self) -> Self {
        let step = gcd(gcd(self.step, other.step), self.first.abs_diff(other.first));
        Self { first: self.first.min(other.first), last: self.last.max(other.last), step }
    }
}

/// The length of a row, unless the array does not seem to have rows and columns.
pub(crate) fn row_length(entries: &[Var], program: &Program) -> Option<usize> {
    let mut by_var = vec![None; program.ranges.len()];
    for (place, var) in entries.iter().enumerate() {
        by_var[var.index()] = Some(Support { first: place, last: place, step: 0 });
    }
    let mut supports = Vec::new();
    for node in &program.nodes {
        let inputs = node.formula.direct_inputs().into_iter();
        let support = inputs.filter_map(|var| by_var[var.index()]).reduce(Support::and);
        by_var[node.result.var.index()] = support;
        supports.extend(support.filter(|support| support.step > 0));
    }
    let score = |length: usize| {
        let in_rows = supports
            .iter()
            .filter(|support| support.first / length == support.last / length)
            .count();
        let in_columns = supports.iter().filter(|support| support.step % length == 0).count();
        let is_grid =
            4 * (in_rows + in_columns) > 3 * supports.len() && in_rows > 0 && in_columns > 0;
        is_grid.then_some((in_rows + in_columns, length))
    };
    let lengths = (2..=entries.len() / 2).filter(|&length| entries.len().is_multiple_of(length));
    lengths.filter_map(score).max().map(|(_, length)| length)
}
