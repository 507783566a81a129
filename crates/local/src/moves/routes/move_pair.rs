//! Moves two stops that belong together, such as a pickup and its drop. The second goes where it adds the least
//! distance, or to any place, on the proper side of the first. Another pair of that route may go the other way.

use fastrand::Rng;
use lacuna_structure::sequences::Sequences;

use super::{Gap, Rerouting, scale_free};
use crate::decisions::{Place, Routes};

pub(super) struct MovePair {
    /// By node: its partner, if it has one.
    partners: Vec<Option<u32>>,
    is_exchange: bool,
    /// The routes that change, each with its stops.
    drafts: Vec<(usize, Vec<u32>)>,
}

impl MovePair {
    pub(super) fn new(sequences: &Sequences, is_exchange: bool) -> Self {
        Self { partners: sequences.partners(), is_exchange, drafts: Vec::new() }
    }

    /// The stops of a route in the trial.
    fn draft(&mut self, routes: &Routes, route: usize) -> &mut Vec<u32> {
        let place = self.drafts.iter().position(|draft| draft.0 == route).unwrap_or_else(|| {
            self.drafts.push((route, routes.lists()[route][1..routes.end(route)].to_vec()));
            self.drafts.len() - 1
        });
        &mut self.drafts[place].1
    }

    /// Takes a stop and its partner out. Returns them in the order that they should have.
    fn remove(&mut self, routes: &Routes, stop: u32, rng: &mut Rng) -> Option<[u32; 2]> {
        let partner = self.partners[stop as usize]?;
        let (ours, theirs) = (routes.place(stop), routes.place(partner));
        self.draft(routes, ours.route).retain(|&other| other != stop);
        self.draft(routes, theirs.route).retain(|&other| other != partner);
        let is_known = ours.route == theirs.route && rng.u8(..16) != 0;
        let is_first = if is_known { ours.position < theirs.position } else { rng.bool() };
        Some(if is_first { [stop, partner] } else { [partner, stop] })
    }

    /// Puts a stop into one of some gaps of a route. Returns the number of the gap, which is its place among the stops.
    fn insert(
        &mut self,
        routes: &Routes,
        route: usize,
        stop: u32,
        gaps: std::ops::RangeInclusive<usize>,
        rng: &mut Rng,
    ) -> usize {
        let (ends, stops) = (&routes.lists()[route], self.draft(routes, route));
        let detour = |&gap: &usize| {
            let before = gap.checked_sub(1).map_or(ends[0], |last| stops[last]);
            let after = stops.get(gap).copied().unwrap_or(ends[ends.len() - 1]);
            routes.distance(before, stop) + routes.distance(stop, after)
                - routes.distance(before, after)
        };
        let cheapest = gaps
            .clone()
            .filter(|_| rng.u8(..4) != 0)
            .min_by(|a, b| detour(a).total_cmp(&detour(b)));
        let gap = cheapest.unwrap_or(*gaps.start());
        stops.insert(gap, stop);
        gap
    }

    /// Puts a pair into a route, with one of them in a gap.
    fn insert_pair(
        &mut self,
        routes: &Routes,
        route: usize,
        pair: [u32; 2],
        leader: u32,
        gap: usize,
        rng: &mut Rng,
    ) {
        let stops = self.draft(routes, route);
        let gap = gap.min(stops.len());
        stops.insert(gap, leader);
        // The two are mostly close in time, so the gaps near the first get more tries.
        let (last, reach) = (stops.len(), scale_free(stops.len(), rng) - 1);
        if leader == pair[0] {
            self.insert(routes, route, pair[1], gap + 1..=last.min(gap + 1 + reach), rng);
        } else {
            self.insert(routes, route, pair[0], gap.saturating_sub(reach)..=gap, rng);
        }
    }
}

impl Rerouting for MovePair {
    fn reroute(&mut self, routes: &mut Routes, place: Place, gap: Gap, rng: &mut Rng) -> bool {
        self.drafts.clear();
        let stop = routes.lists()[place.route][place.position];
        if self.is_exchange && (gap.route == place.route || routes.end(gap.route) == 1) {
            return false;
        }
        let Some(pair) = self.remove(routes, stop, rng) else { return false };
        let before = &routes.lists()[gap.route][1..=gap.after];
        let mut gone = pair.to_vec();
        if self.is_exchange {
            let position =
                (gap.after + rng.usize(..4)).saturating_sub(1).clamp(1, routes.end(gap.route) - 1);
            let other = routes.lists()[gap.route][position];
            let Some(others) =
                self.remove(routes, other, rng).filter(|others| !others.contains(&stop))
            else {
                return false;
            };
            let at = (place.position + rng.usize(..3)).saturating_sub(2);
            self.insert_pair(
                routes,
                place.route,
                others,
                others[usize::from(stop == pair[1])],
                at,
                rng,
            );
            gone.extend(others);
        }
        let at = before.iter().filter(|other| !gone.contains(other)).count();
        self.insert_pair(routes, gap.route, pair, stop, at, rng);
        self.drafts.iter().for_each(|(route, stops)| routes.replace(*route, stops));
        true
    }
}
