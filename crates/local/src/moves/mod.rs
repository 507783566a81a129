//! The moves, by the kind of decision that they change. Each has a file, and a line in its folder's list.

mod grids;
mod mend;
mod numbers;
mod routes;
pub(crate) mod schedules;

use fastrand::Rng;

use crate::decisions::Plan;

/// One way to change a plan.
pub(crate) trait Move {
    /// Changes the trial. Returns `false` if it has found nothing that is worth evaluating.
    fn propose(&mut self, plan: &mut Plan, rng: &mut Rng) -> bool;

    /// Whether it proposes only trials that it has weighed in some way, which deserve a full evaluation.
    fn is_screened(&self) -> bool {
        false
    }

    /// Whether it changes the current state on its way, and then goes back.
    fn is_compound(&self) -> bool {
        false
    }

    /// A factor on the share of the work that it earns.
    fn emphasis(&self) -> f64 {
        1.0
    }

    /// Hears whether the trial that it has proposed is accepted.
    fn hear(&mut self, _is_accepted: bool) {}
}

/// Every move that suits some decisions of a plan.
pub(crate) fn all(plan: &Plan) -> Vec<Box<dyn Move>> {
    let mut moves = Vec::new();
    plan.activities.iter().for_each(|activities| schedules::add(activities, &mut moves));
    (0..plan.routes.len()).for_each(|number| routes::add(plan, number, &mut moves));
    for group in 0..plan.groups.len() {
        numbers::add(plan, group, &mut moves);
        grids::add(plan, group, &mut moves);
    }
    if !plan.numbers.is_empty() {
        moves.push(Box::new(mend::Mend));
    }
    moves
}

/// A number in `1..=most`, each doubling of which is about as likely as the last.
#[inline]
pub(crate) fn scale_free(most: usize, rng: &mut Rng) -> usize {
    let scale = 2 << rng.u32(..=most.ilog2());
    rng.usize(1..=most.min(scale))
}
