//! Shaving raises lower bounds by refuting small values: of the objective, and of the tasks' starts
//! and negated ends.

use lacuna_core::{Bounds, TRUE, View};
use lacuna_params as params;

use crate::{Prover, Searcher, Stop};

/// Shaving first tries to take off one part in this many of a domain.
const SHAVING_FRACTION: i64 = 8;
/// How many more conflicts each round of shaving may spend on a value of the objective.
const SHAVING_CONFLICT_STEP: u64 = 10;

/// Takes the starts and ends in turn, round after round.
#[derive(Debug)]
pub struct Shaving {
    /// The conflicts that a try at the objective may take. It grows with each round.
    conflicts: u64,
    /// The starts, and the negated ends.
    edges: Vec<View>,
    next: usize,
}

/// How hard to try at one bound.
#[derive(Clone, Copy, Debug)]
struct Effort {
    /// What each try may take.
    conflicts: u64,
    /// The first try is at one part in this many of the domain.
    first_fraction: i64,
    /// Whether a part that is not refuted is followed by a narrower one.
    narrows: bool,
}

/// Halves its way to a lower bound that this effort cannot raise.
fn shave(prover: &mut Prover, view: View, effort: Effort, last_work: u64) {
    let Effort { conflicts, first_fraction, narrows } = effort;
    let engine = prover.searcher().engine();
    let mut step = (engine.ub(view) - engine.lb(view)) / first_fraction;
    while prover.settle() && prover.searcher().work() < last_work {
        let engine = prover.searcher().engine();
        let (least, most) = (engine.lb(view), engine.ub(view));
        step = step.min((most - least) / 2);
        let is_refuted = least < most
            && prover.try_to_refute(view.at_most(least + step), conflicts) == Stop::Exhausted;
        if !is_refuted && (step == 0 || !narrows) {
            return;
        }
        step = if is_refuted { step.max(1) } else { step / 2 };
    }
}

impl Shaving {
    /// Shaving of this searcher's objective and tasks.
    pub fn new(searcher: &Searcher) -> Self {
        let tasks = searcher.lowered().tasks();
        let mut edges: Vec<View> =
            tasks.flat_map(|task| [task.start.var.into(), (-task.end.var).into()]).collect();
        edges.sort_unstable_by_key(|edge| edge.var);
        edges.dedup();
        edges.retain(|edge| searcher.engine().presence(edge.var) == TRUE);
        Self { conflicts: 0, edges, next: 0 }
    }

    /// Shaves for one part of a slice of work. The objective may take the whole slice.
    pub fn run(&mut self, prover: &mut Prover, slice: u64) {
        if !prover.settle() {
            return;
        }
        let (started, fraction) = (prover.searcher().work(), SHAVING_FRACTION);
        if let Some(cost) = prover.searcher().cost() {
            let first_fraction = if self.conflicts == 0 { 2 } else { fraction };
            let effort = Effort { conflicts: self.conflicts, first_fraction, narrows: true };
            shave(prover, cost.var.into(), effort, started + slice);
            self.conflicts += SHAVING_CONFLICT_STEP;
        }
        let end = started + slice / params::PROBING_SLICE_SHARE.get();
        for _ in 0..self.edges.len() {
            if prover.searcher().work() > end || prover.searcher().control().is_over() {
                break;
            }
            self.next = (self.next + 1) % self.edges.len();
            let effort = Effort { conflicts: 0, first_fraction: fraction, narrows: false };
            shave(prover, self.edges[self.next], effort, end);
        }
    }
}
