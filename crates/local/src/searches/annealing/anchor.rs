//! The last solution that the search has passed through.
//!
//! As prices fall, a cold plan can collapse into broken constraints, and be mended at a far higher cost than the
//! temperature would allow. The search then goes back to its anchor, so that such an excursion counts as one move.

use crate::decisions::{Plan, Snapshot};

/// How far the cost may rise between two solutions, over the temperature and the root of the plan's size.
const SLACK: f64 = 0.5;
/// Between two saves, the search does this much work for each variable.
const PAUSE: u64 = 2;

#[derive(Debug, Default)]
pub(super) struct Anchor {
    /// `None` until it has a solution.
    cost: Option<i64>,
    snapshot: Snapshot,
    /// The work when it was saved.
    saved_at: u64,
}

impl Anchor {
    /// Whether a plan that is a solution has strayed too far.
    pub(super) fn is_exceeded_by(&self, plan: &Plan) -> bool {
        let slack = SLACK * plan.temperature * (plan.size() as f64).sqrt();
        self.cost.is_some_and(|cost| plan.evaluator.cost() as f64 > cost as f64 + slack)
    }

    pub(super) fn snapshot(&self) -> &Snapshot {
        &self.snapshot
    }

    /// Moves to a plan that is a solution, unless it has only just moved.
    pub(super) fn follow(&mut self, plan: &mut Plan) {
        if plan.work() > self.saved_at + PAUSE * plan.evaluator.values().len() as u64 {
            (self.cost, self.saved_at) = (Some(plan.evaluator.cost()), plan.work());
            plan.save(&mut self.snapshot);
        }
    }

    /// Gives up its solution, if it has one, with the cost of that.
    pub(super) fn release(&mut self) -> Option<(i64, Snapshot)> {
        Some((self.cost.take()?, std::mem::take(&mut self.snapshot)))
    }
}
