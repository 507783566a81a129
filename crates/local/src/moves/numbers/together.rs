//! Changes an item in several arrays at once, as a job in those of its machine and its start, or swaps two items in
//! all of them.

use fastrand::Rng;

use super::partners::Partners;
use crate::decisions::Plan;
use crate::moves::Move;

/// What an item takes from its partner.
#[derive(Clone, Copy, Debug)]
pub(super) enum Way {
    Nothing,
    Copy,
    Swap,
}

pub(super) struct Together {
    pub(super) layers: Vec<usize>,
    pub(super) partners: Partners,
    pub(super) way: Way,
}

impl Move for Together {
    fn propose(&mut self, plan: &mut Plan, rng: &mut Rng) -> bool {
        let (first, second) = self.partners.pick(plan, rng);
        let (item, other) = (plan.cell_of(first), plan.cell_of(second));
        for &group in &self.layers {
            let cells = &plan.groups[group].cells;
            match (cells[item], cells[other], self.way) {
                (Some(number), Some(partner), Way::Swap) => plan.swap(number, partner),
                (Some(number), Some(partner), Way::Copy) => plan.set(number, plan.value(partner)),
                (Some(number), ..) if rng.bool() => plan.set(number, plan.other_value(number, rng)),
                (Some(number), ..) => plan.set(number, plan.near_value(number, rng)),
                (None, ..) => false,
            };
        }
        true
    }

    fn hear(&mut self, is_accepted: bool) {
        self.partners.hear(is_accepted);
    }
}
