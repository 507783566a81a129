//! Gives a slot another value, and shifts the values between the old one and the new one by a step. Where a
//! permutation holds the rank of each item, that is how one item moves in their order.

use fastrand::Rng;

use super::{Gap, Rerouting, scale_free};
use crate::decisions::{Place, Routes};

#[derive(Default)]
pub(super) struct ShiftRank {
    stops: Vec<u32>,
}

impl Rerouting for ShiftRank {
    fn reroute(&mut self, routes: &mut Routes, place: Place, _: Gap, rng: &mut Rng) -> bool {
        // The stops of a permutation are numbered in the order of their values.
        let (list, count) = (&routes.lists()[0], routes.end(0) as u32 - 1);
        let (old, distance) = (list[place.position], scale_free(count as usize - 1, rng) as u32);
        let new =
            if rng.bool() { old.saturating_sub(distance) } else { (old + distance).min(count - 1) };
        let shifted = |&stop: &u32| match stop {
            _ if stop == old => new,
            _ if old < stop && stop <= new => stop - 1,
            _ if new <= stop && stop < old => stop + 1,
            _ => stop,
        };
        self.stops.clear();
        self.stops.extend(list[1..=count as usize].iter().map(shifted));
        routes.replace(0, &self.stops);
        old != new
    }
}
