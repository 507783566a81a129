//! Learns which numbers suit each other.
//!
//! Most pairs of items cannot share a bin or change places. So a move on two numbers remembers the pairs for which it
//! has been accepted, and mostly tries those again, or a partner's partner. They are to choices what near stops are to routes.

use fastrand::Rng;

use crate::decisions::Plan;

/// How many partners each number keeps.
const KEPT: usize = 8;
/// The share of picks that take any number.
const ANY_SHARE: f32 = 0.3;

pub(super) struct Partners {
    group: usize,
    /// By place in the group. A number stands for itself where it has no partner yet.
    known: Vec<[u32; KEPT]>,
    /// The pair of the trial, each with its place in the group.
    pair: [(usize, usize); 2],
}

impl Partners {
    pub(super) fn new(plan: &Plan, group: usize) -> Self {
        let known =
            plan.groups[group].cells.iter().map(|cell| [cell.unwrap_or(0) as u32; KEPT]).collect();
        Self { group, known, pair: Default::default() }
    }

    pub(super) fn group(&self) -> usize {
        self.group
    }

    /// A partner for a number.
    #[inline]
    pub(super) fn pick_for(&self, plan: &Plan, number: usize, rng: &mut Rng) -> usize {
        let mut partner = number;
        if rng.f32() >= ANY_SHARE {
            for _ in 0..rng.u8(1..=2) {
                partner = self.known[plan.cell_of(partner)][rng.usize(..KEPT)] as usize;
            }
        }
        if partner == number { plan.any_number(self.group, rng) } else { partner }
    }

    /// Two numbers.
    #[inline]
    pub(super) fn pick(&mut self, plan: &Plan, rng: &mut Rng) -> (usize, usize) {
        let first = plan.pick_number(self.group, rng);
        let second = self.pick_for(plan, first, rng);
        self.pair = [first, second].map(|number| (number, plan.cell_of(number)));
        (first, second)
    }

    /// Notes that two numbers suit each other.
    pub(super) fn remember(&mut self, plan: &Plan, first: usize, second: usize) {
        self.pair = [first, second].map(|number| (number, plan.cell_of(number)));
        self.hear(true);
    }

    /// Hears whether the move on the last pair is accepted.
    #[inline]
    pub(super) fn hear(&mut self, is_accepted: bool) {
        let [a, b] = self.pair;
        for ((_, cell), (partner, _)) in [(a, b), (b, a)].into_iter().filter(|_| is_accepted) {
            let known = &mut self.known[cell];
            if !known.contains(&(partner as u32)) {
                known.rotate_right(1);
                known[0] = partner as u32;
            }
        }
    }
}
