//! Walks down the network from a violation, and gives the number that it comes to the value that would mend it.

use fastrand::Rng;

use crate::decisions::{Plan, nearest};
use crate::moves::Move;

pub(crate) struct Mend;

impl Move for Mend {
    fn propose(&mut self, plan: &mut Plan, rng: &mut Rng) -> bool {
        let Some((number, change)) = plan.wish(rng) else { return false };
        let decision = &plan.numbers[number];
        let now = plan.evaluator.value(decision.delayed.unwrap_or(decision.var));
        let value =
            if change == 0 { plan.other_value(number, rng) } else { now.saturating_add(change) };
        plan.set(number, nearest(&decision.domain, value))
    }
}
