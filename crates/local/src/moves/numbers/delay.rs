//! Has a pushed variable wait for longer, or for less long, or not at all.
//!
//! A delay that gains nothing would only be in the way of other moves. So a longer one is taken only if it pays at once.

use fastrand::Rng;
use lacuna_structure::Number;

use crate::decisions::Plan;
use crate::moves::{Move, scale_free};

/// The move, on a group of delays.
pub(super) struct Delay {
    pub(super) group: usize,
}

impl Move for Delay {
    fn propose(&mut self, plan: &mut Plan, rng: &mut Rng) -> bool {
        let number = plan.pick_number(self.group, rng);
        let Number { domain, start, delayed: Some(delayed), .. } = &plan.numbers[number] else {
            return false;
        };
        if plan.value(number) != *start && rng.u8(..3) == 0 {
            return plan.set(number, *start);
        }
        let now = plan.evaluator.value(*delayed);
        let distance = scale_free((domain.max() - domain.min()) as usize, rng) as i64;
        // A delay that does not bind can only make its variable later.
        let later = if *start == domain.min() { distance } else { -distance };
        let is_binding = plan.value(number) == now && now != *start;
        if is_binding && rng.bool() {
            return plan.set(number, domain.nearest(now - later));
        }
        plan.allowance = -f64::MIN_POSITIVE;
        plan.set(number, domain.nearest(now + later))
    }
}
