//! Gives one number another value.

use fastrand::Rng;

use crate::decisions::Plan;
use crate::moves::Move;

/// To any value.
pub(super) struct Change {
    pub(super) group: usize,
}

impl Move for Change {
    fn propose(&mut self, plan: &mut Plan, rng: &mut Rng) -> bool {
        let number = plan.pick_number(self.group, rng);
        plan.set(number, plan.other_value(number, rng))
    }
}

/// To a value that is likely to be near its own.
pub(super) struct Step {
    pub(super) group: usize,
}

impl Move for Step {
    fn propose(&mut self, plan: &mut Plan, rng: &mut Rng) -> bool {
        let number = plan.pick_number(self.group, rng);
        plan.set(number, plan.near_value(number, rng))
    }
}
