//! Takes out some stops that are near each other, and puts each back where it costs least. A pair goes and comes together.
//!
//! Strings of stops are removed, after Christiaens and Vanden Berghe (2020). The gaps are tried by their detours,
//! shortest first, and the network says what each really costs. So it keeps to any constraint.

use fastrand::Rng;
use lacuna_structure::sequences::Sequences;

use crate::decisions::{Place, Plan, Routes, Walk};
use crate::moves::{Move, scale_free};
use crate::network::Mark;

/// The most strings that are taken out, and the most stops in each.
const STRINGS: usize = 3;
const STRING_LENGTH: usize = 4;
/// The most gaps that the network is asked about, for a stop and for a pair.
const TRIES: [usize; 2] = [10, 16];
/// One gap in this many is passed over, so that the same ruin need not give the same plan.
const BLINK: u8 = 32;

/// A way to put back a stop or a pair: the positions of a route before which they come.
#[derive(Clone, Copy, Debug)]
struct Insertion {
    /// It includes the price of the windows that are sure to be missed.
    detour: f64,
    route: usize,
    cuts: [usize; 2],
}

pub(super) struct RuinAndRecreate {
    routes: usize,
    partners: Vec<Option<u32>>,
    /// The stops that are out, each with the partner that follows it.
    removed: Vec<(u32, Option<u32>)>,
    insertions: Vec<Insertion>,
    walks: Vec<Walk>,
    /// The stops of each list before the move, and after it.
    before: Vec<Vec<u32>>,
    after: Vec<Vec<u32>>,
    /// By stop: whether it has last come before its partner.
    is_first: Vec<bool>,
}

impl RuinAndRecreate {
    pub(super) fn new(sequences: &Sequences, routes: usize) -> Self {
        let (partners, mut is_first) = (sequences.partners(), vec![false; sequences.labels.len()]);
        sequences.pairs.iter().for_each(|pair| is_first[pair[0] as usize] = true);
        Self {
            routes,
            partners,
            removed: Vec::new(),
            insertions: Vec::new(),
            walks: Vec::new(),
            before: Vec::new(),
            after: Vec::new(),
            is_first,
        }
    }

    fn remove(&mut self, routes: &Routes, stop: u32) {
        let entry = match self.partners[stop as usize] {
            Some(partner) => {
                let (ours, theirs) = (routes.place(stop), routes.place(partner));
                if ours.route == theirs.route && !routes.is_left_out(ours.route) {
                    self.is_first[stop as usize] = ours.position < theirs.position;
                    self.is_first[partner as usize] = ours.position > theirs.position;
                }
                if self.is_first[stop as usize] {
                    (stop, Some(partner))
                } else {
                    (partner, Some(stop))
                }
            }
            None => (stop, None),
        };
        if !self.removed.iter().any(|&(first, second)| first == stop || second == Some(stop)) {
            self.removed.push(entry);
        }
    }

    /// Chooses the stops, and puts the lists without them into `after`.
    fn ruin(&mut self, routes: &Routes, seed: u32, rng: &mut Rng) {
        self.removed.clear();
        let mut centre = Some(seed);
        for _ in 0..rng.usize(1..=STRINGS) {
            let Some(Place { route, position }) = centre.map(|stop| routes.place(stop)) else {
                break;
            };
            let length = scale_free(STRING_LENGTH, rng);
            let first = position.saturating_sub(rng.usize(..length)).max(1);
            routes.lists()[route][first..routes.end(route).min(first + length)]
                .iter()
                .for_each(|&stop| self.remove(routes, stop));
            centre = routes.neighbour(seed, rng.bool(), rng);
        }
        // An optional stop that is out already gets a chance at the room that is made.
        let left_out = &self.before[self.before.len() - 1];
        if let Some(&stop) = rng.choice(left_out) {
            self.remove(routes, stop);
        }
        let all: Vec<_> = self
            .removed
            .iter()
            .flat_map(|&(first, second)| [Some(first), second])
            .flatten()
            .collect();
        self.after.clone_from(&self.before);
        self.after.iter_mut().for_each(|stops| stops.retain(|stop| !all.contains(stop)));
        self.after.last_mut().expect("one list holds those left out").extend(all);
        rng.shuffle(&mut self.removed);
    }

    /// Finds the ways to put a stop or a pair back, the shortest first.
    fn find_insertions(&mut self, plan: &Plan, first: u32, second: Option<u32>, rng: &mut Rng) {
        let routes = &plan.routes[self.routes];
        let dimensions = &routes.sequences().dimensions;
        let price = |number: usize, miss: i64| {
            miss as f64 * plan.prices.of_family(dimensions[number].witness)
        };
        let via = |from: u32, stop: u32, to: u32| {
            routes.distance(from, stop) + routes.distance(stop, to) - routes.distance(from, to)
        };
        let (mut has_tried_empty, mut walks) = (false, std::mem::take(&mut self.walks));
        self.insertions.clear();
        for (route, list) in
            routes.lists().iter().enumerate().filter(|&(route, _)| !routes.is_left_out(route))
        {
            if list.len() == 2 && std::mem::replace(&mut has_tried_empty, true) && rng.u8(..8) != 0
            {
                continue;
            }
            // What the walks miss if they go on by a stop, if there is one, to a position and the rest of the route.
            let lateness = |walks: &[Walk], stop: Option<u32>, cut: usize| -> f64 {
                let miss = |(number, (walk, dimension)): (usize, (&Walk, _))| {
                    let walk = stop.map_or(*walk, |stop| walk.to(stop, dimension));
                    price(
                        number,
                        walk.join(list[cut], routes.summaries(number, route)[cut], dimension),
                    )
                };
                walks.iter().zip(dimensions).enumerate().map(miss).sum()
            };
            for cut in (1..list.len()).filter(|_| rng.u8(..BLINK) != 0) {
                let start = |(number, dimension)| {
                    Walk::from(list[cut - 1], routes.summaries(number, route)[cut - 1])
                        .to(first, dimension)
                };
                walks.clear();
                walks.extend(dimensions.iter().enumerate().map(start));
                let detour = via(list[cut - 1], first, list[cut]);
                if second.is_none() {
                    self.insertions.push(Insertion {
                        detour: detour + lateness(&walks, None, cut),
                        route,
                        cuts: [cut; 2],
                    });
                }
                for (later, second) in (cut..list.len()).zip(second.iter().cycle()) {
                    let from = if later == cut { first } else { list[later - 1] };
                    let detour = detour
                        + via(from, *second, list[later])
                        + lateness(&walks, Some(*second), later);
                    self.insertions.push(Insertion { detour, route, cuts: [cut, later] });
                    walks
                        .iter_mut()
                        .zip(dimensions)
                        .for_each(|(walk, dimension)| *walk = walk.to(list[later], dimension));
                    if walks.iter().any(|walk| walk.miss > 0) {
                        break;
                    }
                }
            }
        }
        self.walks = walks;
        let (tries, by_detour) =
            (TRIES[usize::from(second.is_some())], |a: &Insertion, b: &Insertion| {
                a.detour.total_cmp(&b.detour)
            });
        if self.insertions.len() > tries {
            self.insertions.select_nth_unstable_by(tries, by_detour);
            self.insertions.truncate(tries);
        }
        self.insertions.sort_unstable_by(by_detour);
    }

    /// Makes an insertion of stops that are left out the trial. Returns whether the route has room.
    fn insert(
        &self,
        plan: &mut Plan,
        Insertion { route, cuts, .. }: Insertion,
        first: u32,
        second: Option<u32>,
    ) -> bool {
        let routes = &mut plan.routes[self.routes];
        let (Place { route: out, position: a }, b) =
            (routes.place(first), routes.place(second.unwrap_or(first)).position);
        routes.begin();
        routes.take(route, 1..cuts[0], false);
        routes.take(out, a..a + 1, false);
        routes.take(route, cuts[0]..cuts[1], false);
        routes.take(out, b..b + usize::from(second.is_some()), false);
        routes.take(route, cuts[1]..routes.end(route), false);
        routes.finish(route);
        routes.take(out, 1..a.min(b), false);
        routes.take(out, a.min(b) + 1..a.max(b), false);
        routes.take(out, a.max(b) + 1..routes.end(out), false);
        routes.finish(out);
        let fits = routes.fits();
        if fits {
            plan.reroute(self.routes);
        }
        fits
    }

    /// Puts a stop or a pair back. Returns `false` if it has found no place, and may not stay out.
    fn recreate(
        &mut self,
        plan: &mut Plan,
        (first, second): (u32, Option<u32>),
        rng: &mut Rng,
    ) -> bool {
        let routes = &plan.routes[self.routes];
        self.find_insertions(plan, first, second, rng);
        let (is_optional, stops) =
            (routes.sequences().has_optional_stops, routes.sequences().stops.len());
        plan.spend(if second.is_some() { 3 * stops } else { stops });
        // Once an insertion has raised no violation, no longer one can make up for more than what that has cost beside its detour.
        let (mut best, mut least_rest) =
            ((None, if is_optional { plan.allowance } else { f64::INFINITY }), f64::INFINITY);
        let (cost, mut was_clean) = (plan.evaluator.cost() as f64, false);
        for &insertion in &self.insertions {
            if was_clean && insertion.detour + least_rest >= best.1 {
                break;
            }
            if self.insert(plan, insertion, first, second)
                && let Some(rise) =
                    plan.evaluator.evaluate_within(cost + best.1, f64::NEG_INFINITY, &plan.prices)
            {
                let rise = rise + plan.evaluator.cost() as f64 - cost;
                least_rest = least_rest.min(rise - insertion.detour);
                was_clean |=
                    plan.evaluator.rises_since(Mark::default()).iter().all(|rise| rise.amount <= 0);
                if rise < best.1 {
                    best = (Some(insertion), rise);
                }
            }
            plan.reject();
        }
        let Some(insertion) = best.0 else { return is_optional };
        self.insert(plan, insertion, first, second);
        plan.settle();
        true
    }

    /// Makes the trial one with these lists.
    fn propose_lists(&self, plan: &mut Plan, lists: &[Vec<u32>]) {
        let routes = &mut plan.routes[self.routes];
        routes.begin();
        for (route, stops) in lists.iter().enumerate() {
            if routes.lists()[route][1..routes.end(route)] != stops[..] {
                routes.replace(route, stops);
            }
        }
        plan.reroute(self.routes);
    }
}

impl Move for RuinAndRecreate {
    fn is_compound(&self) -> bool {
        true
    }

    fn is_screened(&self) -> bool {
        true
    }

    /// It works on the current state, goes back to where it has begun, and then proposes what it has found.
    fn propose(&mut self, plan: &mut Plan, rng: &mut Rng) -> bool {
        let (limit, seed) = (plan.energy() + plan.allowance, plan.pick_stop(self.routes, rng));
        plan.routes[self.routes].save(&mut self.before);
        self.ruin(&plan.routes[self.routes], seed, rng);
        self.propose_lists(plan, &self.after);
        plan.settle();
        let is_whole =
            (0..self.removed.len()).all(|turn| self.recreate(plan, self.removed[turn], rng));
        let is_good = is_whole && plan.energy() <= limit;
        plan.routes[self.routes].save(&mut self.after);
        self.propose_lists(plan, &self.before);
        plan.settle();
        plan.spend(plan.routes[self.routes].sequences().stops.len() / 2);
        if is_good {
            self.propose_lists(plan, &self.after);
        }
        is_good
    }
}
