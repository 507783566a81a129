//! Moves a segment to another place, perhaps reversed. That also adds and drops optional stops.

use fastrand::Rng;

use super::{Gap, Rerouting, segment_length};
use crate::decisions::{Place, Routes};

pub(super) struct Relocate {
    pub(super) longest: usize,
}

impl Rerouting for Relocate {
    #[inline]
    fn reroute(&mut self, routes: &mut Routes, place: Place, gap: Gap, rng: &mut Rng) -> bool {
        let (Place { route, position }, end) = (place, routes.end(place.route));
        // The stop is the end of the segment that comes next to the near stop.
        let is_reversed = self.longest > 1 && rng.u8(..4) == 0;
        let (from, to) = match gap.is_near_before != is_reversed {
            true => (position, position + segment_length(self.longest.min(end - position), rng)),
            false => (position + 1 - segment_length(self.longest.min(position), rng), position + 1),
        };
        let cut = gap.after + 1;
        if gap.route != route {
            routes.take(route, 1..from, false);
            routes.take(route, to..end, false);
            routes.finish(route);
            routes.take(gap.route, 1..cut, false);
            routes.take(route, from..to, is_reversed);
            routes.take(gap.route, cut..routes.end(gap.route), false);
        } else if (from..=to).contains(&cut) || routes.is_left_out(route) {
            return false;
        } else if cut < from {
            routes.take(route, 1..cut, false);
            routes.take(route, from..to, is_reversed);
            routes.take(route, cut..from, false);
            routes.take(route, to..end, false);
        } else {
            routes.take(route, 1..from, false);
            routes.take(route, to..cut, false);
            routes.take(route, from..to, is_reversed);
            routes.take(route, cut..end, false);
        }
        routes.finish(gap.route);
        true
    }
}
