//! Moves on two numbers of a group.

use fastrand::Rng;

use super::partners::Partners;
use crate::decisions::Plan;
use crate::moves::Move;

/// They take each other's values, which keeps the count of each value.
pub(super) struct Swap(pub(super) Partners);

impl Move for Swap {
    fn propose(&mut self, plan: &mut Plan, rng: &mut Rng) -> bool {
        let (first, second) = self.0.pick(plan, rng);
        plan.swap(first, second)
    }

    fn hear(&mut self, is_accepted: bool) {
        self.0.hear(is_accepted);
    }
}

/// The first takes the value of the second. That finds the few values in use among many that are not.
pub(super) struct Join(pub(super) Partners);

impl Move for Join {
    fn propose(&mut self, plan: &mut Plan, rng: &mut Rng) -> bool {
        let (first, second) = self.0.pick(plan, rng);
        plan.set(first, plan.value(second))
    }

    fn hear(&mut self, is_accepted: bool) {
        self.0.hear(is_accepted);
    }
}

/// The first takes the value of the second, which makes way for it.
pub(super) struct Eject(pub(super) Partners);

impl Move for Eject {
    fn propose(&mut self, plan: &mut Plan, rng: &mut Rng) -> bool {
        let (first, second) = self.0.pick(plan, rng);
        let way_out = if rng.bool() {
            plan.other_value(second, rng)
        } else {
            plan.value(plan.any_number(self.0.group(), rng))
        };
        plan.value(first) != plan.value(second)
            && plan.set(first, plan.value(second))
            && plan.set(second, way_out)
    }

    fn hear(&mut self, is_accepted: bool) {
        self.0.hear(is_accepted);
    }
}
