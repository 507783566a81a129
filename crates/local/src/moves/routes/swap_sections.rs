//! Has two sections of a route that follow each other change places, so that two of the three new arcs join near stops.
//! Nothing is reversed, so it suits distances that differ with the direction. This is or-3-opt.

use fastrand::Rng;

use super::{Gap, Rerouting};
use crate::decisions::{Place, Routes};

pub(super) struct SwapSections;

impl Rerouting for SwapSections {
    #[inline]
    fn reroute(&mut self, routes: &mut Routes, place: Place, gap: Gap, rng: &mut Rng) -> bool {
        let route = place.route;
        // The node before the first cut will lead to the stop after the second.
        let (first, second) = match gap.is_near_before {
            true => (gap.after + 1, place.position),
            false => (place.position + 1, gap.after + 1),
        };
        let Some(near) =
            routes.neighbour(routes.lists()[route][second.min(routes.end(route)) - 1], false, rng)
        else {
            return false;
        };
        let Place { route: home, position: third } = routes.place(near);
        let is_in_turn = [first < second, second < third, third < first]
            .into_iter()
            .filter(|&is_less| is_less)
            .count()
            == 2;
        if gap.route != route || home != route || !is_in_turn || routes.is_left_out(route) {
            return false;
        }
        let mut cuts = [first, second, third];
        cuts.sort_unstable();
        routes.take(route, 1..cuts[0], false);
        routes.take(route, cuts[1]..cuts[2], false);
        routes.take(route, cuts[0]..cuts[1], false);
        routes.take(route, cuts[2]..routes.end(route), false);
        routes.finish(route);
        true
    }
}
