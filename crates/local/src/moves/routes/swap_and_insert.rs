//! Has two routes exchange a stop, each of which goes to a gap beside a near stop of its own, and not to the place
//! of the other. That keeps full routes full. It is a sampled SWAP* (Vidal 2022).

use fastrand::Rng;

use super::{Gap, Rerouting};
use crate::decisions::{Place, Routes};

/// How many stops of the second route are tried for one that is near the first.
const TRIES: usize = 6;

pub(super) struct SwapAndInsert;

/// Makes a route without the stop at `out`, and with another stop before the position `cut`.
fn exchange(routes: &mut Routes, route: usize, out: usize, cut: usize, stop: Place) {
    routes.take(route, 1..out.min(cut), false);
    routes.take(route, out + 1..cut, false);
    routes.take(stop.route, stop.position..stop.position + 1, false);
    routes.take(route, cut..out, false);
    routes.take(route, cut.max(out + 1)..routes.end(route), false);
    routes.finish(route);
}

impl Rerouting for SwapAndInsert {
    fn reroute(&mut self, routes: &mut Routes, place: Place, gap: Gap, rng: &mut Rng) -> bool {
        if gap.route == place.route || routes.end(gap.route) == 1 {
            return false;
        }
        let way_back = |_| {
            let position = rng.usize(1..routes.end(gap.route));
            if routes.is_left_out(place.route) {
                return Some((position, 1));
            }
            let is_before = rng.bool();
            let near = routes.place(routes.neighbour(
                routes.lists()[gap.route][position],
                is_before,
                rng,
            )?);
            (near.route == place.route).then(|| (position, near.position + usize::from(is_before)))
        };
        let Some((position, cut)) = (0..TRIES).find_map(way_back) else { return false };
        exchange(routes, place.route, place.position, cut, Place { route: gap.route, position });
        exchange(routes, gap.route, position, gap.after + 1, place);
        true
    }
}
