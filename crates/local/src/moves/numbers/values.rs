//! Moves on all the numbers of a group that have one value, such as the contents of a bin.

use fastrand::Rng;

use super::partners::Partners;
use crate::decisions::Plan;
use crate::moves::Move;

/// They all take another value.
pub(super) struct Merge(pub(super) Partners);

impl Move for Merge {
    fn propose(&mut self, plan: &mut Plan, rng: &mut Rng) -> bool {
        let (from, to) = two_values(plan, &mut self.0, rng);
        from != to && rename(plan, self.0.group(), |value| if value == from { to } else { value })
    }

    fn hear(&mut self, is_accepted: bool) {
        self.0.hear(is_accepted);
    }
}

/// They change places with those that have another value.
pub(super) struct Exchange(pub(super) Partners);

impl Move for Exchange {
    fn propose(&mut self, plan: &mut Plan, rng: &mut Rng) -> bool {
        let (a, b) = two_values(plan, &mut self.0, rng);
        a != b
            && rename(plan, self.0.group(), |value| {
                if value == a || value == b { a + b - value } else { value }
            })
    }

    fn hear(&mut self, is_accepted: bool) {
        self.0.hear(is_accepted);
    }
}

/// A value that is in use, and another, which is likely to be in use or near the first.
pub(super) fn two_values(plan: &Plan, partners: &mut Partners, rng: &mut Rng) -> (i64, i64) {
    let (number, partner) = partners.pick(plan, rng);
    let other = match rng.u8(..6) {
        0 => plan.other_value(number, rng),
        1 => plan.value(number) + if rng.bool() { 1 } else { -1 },
        _ => plan.value(partner),
    };
    (plan.value(number), other)
}

/// Gives each number of a group the image of its value. Returns `false` if one may not take that.
pub(super) fn rename(plan: &mut Plan, group: usize, image: impl Fn(i64) -> i64) -> bool {
    plan.spend(plan.members(group).len() / 8);
    (0..plan.members(group).len()).all(|place| {
        let number = plan.members(group)[place];
        let value = plan.value(number);
        image(value) == value || plan.set(number, image(value))
    })
}
