//! The random plants in seconds, and with domains that are declared too wide. Neither may change the
//! parts that are found, or take much more work.

use lacuna_model::Model;
use lacuna_portfolio::{Options, Outcome, solve};

use crate::meter::Meter;
use crate::plants::{Writing, written};

/// What a free search has done.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    /// The cost of its best solution.
    pub best: Option<i64>,
    /// The bound on the objective that it has reported last.
    pub bound: Option<i64>,
    /// Whether it has run to its end.
    pub is_complete: bool,
    /// The work of all its subsolvers.
    pub work: u64,
    /// The most work that one of them has done in one turn.
    pub longest_slice: u64,
    /// Whether it has noticed a creeping bound.
    pub has_crept: bool,
}

/// Runs a free search, for about this much work at most, with these subsolvers or else with all.
pub fn run(model: &Model, subsolvers: &[&str], budget: u64) -> Run {
    let subsolvers = subsolvers.iter().map(ToString::to_string).collect();
    let options = Options { is_free: true, subsolvers, ..Options::default() };
    let meter = Meter::new(budget);
    let outcome = solve(model, &options, &meter).unwrap_or_else(|fault| panic!("{fault}"));
    let longest_slice = meter.longest_slice();
    let (last, statistics) = meter.into_last();
    Run {
        best: last.zip(model.goal.cost()).map(|(last, cost)| last.value(cost)),
        bound: statistics.objective_bound,
        is_complete: outcome == Outcome::Complete,
        work: statistics.subsolvers_work(),
        longest_slice,
        has_crept: statistics.creeping > 0,
    }
}

/// The plant of a seed, in one writing.
pub fn plant(seed: u64, writing: Writing) -> Model {
    lacuna_flatzinc::read(written(seed, writing).as_bytes()).expect("it is FlatZinc").model
}
