//! Reverses a segment of a route, so that two near stops become neighbours. This is 2-opt.

use fastrand::Rng;

use super::{Gap, Rerouting};
use crate::decisions::{Place, Routes};

pub(super) struct Reverse;

impl Rerouting for Reverse {
    #[inline]
    fn reroute(&mut self, routes: &mut Routes, place: Place, gap: Gap, _: &mut Rng) -> bool {
        let route = place.route;
        let cuts = [place.position + usize::from(gap.is_near_before), gap.after + 1];
        let (from, to) = (cuts[0].min(cuts[1]), cuts[0].max(cuts[1]));
        if gap.route != route || to - from < 2 || routes.is_left_out(route) {
            return false;
        }
        routes.take(route, 1..from, false);
        routes.take(route, from..to, true);
        routes.take(route, to..routes.end(route), false);
        routes.finish(route);
        true
    }
}
