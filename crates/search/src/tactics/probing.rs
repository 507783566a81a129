//! Raises lower bounds by refuting small values: of the objective, and of the tasks' starts and
//! ends, which is called shaving.

use lacuna_core::{Bounds, View};

use super::prover::Prover;
use crate::searcher::Stop;

#[derive(Debug, Default)]
pub(super) struct Probing {
    /// The conflicts that a probe of the objective may take. It grows with each round.
    conflicts: u64,
    /// The starts, and the negated ends.
    edges: Vec<View>,
    next: usize,
}

/// How hard to try at one bound.
#[derive(Clone, Copy, Debug)]
struct Effort {
    /// What each probe may take.
    conflicts: u64,
    /// The first probe is of the domain's width over this.
    first_fraction: i64,
    /// Whether a probe that is not refuted is followed by a narrower one.
    narrows: bool,
}

/// Halves its way to a lower bound that this effort cannot raise.
fn shave(prover: &mut Prover, view: View, effort: Effort, last_work: u64) {
    let Effort { conflicts, first_fraction, narrows } = effort;
    let engine = &prover.searcher.engine;
    let mut step = (engine.ub(view) - engine.lb(view)) / first_fraction;
    while prover.settle() && prover.searcher.engine.work() < last_work {
        let (least, most) = (prover.searcher.engine.lb(view), prover.searcher.engine.ub(view));
        step = step.min((most - least) / 2);
        let is_refuted =
            least < most && prover.probe(view.at_most(least + step), conflicts) == Stop::Exhausted;
        if !is_refuted && (step == 0 || !narrows) {
            return;
        }
        step = if is_refuted { step.max(1) } else { step / 2 };
    }
}

impl Probing {
    pub(super) fn new(prover: &Prover) -> Self {
        let tasks =
            prover.searcher.resources.iter().flat_map(|posted| posted.resource.tasks.iter());
        let mut edges: Vec<View> =
            tasks.flat_map(|task| [task.start.var.into(), (-task.end.var).into()]).collect();
        edges.sort_unstable_by_key(|edge| edge.var);
        edges.dedup();
        edges.retain(|edge| prover.searcher.engine.presence(edge.var) == lacuna_core::TRUE);
        Self { edges, ..Self::default() }
    }

    /// Probes for about this much work.
    pub(super) fn run(&mut self, prover: &mut Prover, work: u64) {
        if !prover.settle() {
            return;
        }
        let start = prover.searcher.engine.work();
        if let Some(cost) = prover.searcher.cost {
            let first_fraction = if self.conflicts == 0 { 2 } else { 8 };
            let effort = Effort { conflicts: self.conflicts, first_fraction, narrows: true };
            shave(prover, cost.var.into(), effort, start + 4 * work);
            self.conflicts += 10;
        }
        for _ in 0..self.edges.len() {
            if prover.searcher.engine.work() > start + work || prover.searcher.board.is_over() {
                break;
            }
            self.next = (self.next + 1) % self.edges.len();
            let effort = Effort { conflicts: 0, first_fraction: 8, narrows: false };
            shave(prover, self.edges[self.next], effort, start + work);
        }
    }
}
