//! Cuts two routes, and joins the start of each to the rest of the other, or else the two starts and the two rests.
//! This is 2-opt*.

use fastrand::Rng;

use super::{Gap, Rerouting};
use crate::decisions::{Place, Routes};

pub(super) struct ExchangeTails;

impl Rerouting for ExchangeTails {
    #[inline]
    fn reroute(&mut self, routes: &mut Routes, place: Place, gap: Gap, rng: &mut Rng) -> bool {
        let (a, b) = (place.route, gap.route);
        if a == b || routes.is_left_out(a) || routes.is_left_out(b) {
            return false;
        }
        let is_crossed = rng.u8(..3) == 0;
        let (mut cut_a, mut cut_b) =
            (place.position + usize::from(gap.is_near_before == is_crossed), gap.after + 1);
        // Vehicles may differ, so now and then two change their whole routes.
        if rng.u8(..32) == 0 {
            (cut_a, cut_b) = (1, 1);
        }
        let (rest_a, rest_b) = (cut_a..routes.end(a), cut_b..routes.end(b));
        routes.take(a, 1..cut_a, false);
        routes.take(b, if is_crossed { 1..cut_b } else { rest_b.clone() }, is_crossed);
        routes.finish(a);
        if is_crossed {
            routes.take(a, rest_a, true);
            routes.take(b, rest_b, false);
        } else {
            routes.take(b, 1..cut_b, false);
            routes.take(a, rest_a, false);
        }
        routes.finish(b);
        true
    }
}
