//! Swaps two segments. That also replaces an optional stop by one that is left out.

use std::ops::Range;

use fastrand::Rng;

use super::{Gap, Rerouting, segment_length};
use crate::decisions::{Place, Routes};

pub(super) struct Swap {
    pub(super) longest: usize,
}

impl Swap {
    /// A segment of a route that begins at a position, or else ends just before it.
    #[inline]
    fn segment(&self, end: usize, position: usize, begins: bool, rng: &mut Rng) -> Range<usize> {
        match begins {
            true => position..position + segment_length(self.longest.min(end - position), rng),
            false => position - segment_length(self.longest.min(position - 1), rng)..position,
        }
    }
}

impl Rerouting for Swap {
    #[inline]
    fn reroute(&mut self, routes: &mut Routes, place: Place, gap: Gap, rng: &mut Rng) -> bool {
        let (a, b, begins) = (place.route, gap.route, gap.is_near_before);
        let (end_a, end_b) = (routes.end(a), routes.end(b));
        let ours = self.segment(end_a, place.position + usize::from(!begins), begins, rng);
        let theirs = self.segment(end_b, gap.after + 1, begins, rng);
        let is_reversed = ours.len() + theirs.len() > 2 && rng.u8(..4) == 0;
        if theirs.is_empty() {
            return false;
        } else if a != b {
            routes.take(a, 1..ours.start, false);
            routes.take(b, theirs.clone(), is_reversed);
            routes.take(a, ours.end..end_a, false);
            routes.finish(a);
            routes.take(b, 1..theirs.start, false);
            routes.take(a, ours, false);
            routes.take(b, theirs.end..end_b, false);
        } else {
            let (first, second) =
                if ours.start < theirs.start { (ours, theirs) } else { (theirs, ours) };
            if first.end > second.start || routes.is_left_out(a) {
                return false;
            }
            routes.take(a, 1..first.start, false);
            routes.take(a, second.clone(), false);
            routes.take(a, first.end..second.start, false);
            routes.take(a, first, is_reversed);
            routes.take(a, second.end..end_a, false);
        }
        routes.finish(b);
        true
    }
}
