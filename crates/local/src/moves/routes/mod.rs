//! The moves on sequences. Each takes a stop, and brings it next to a place that is mostly that of a near stop.
//!
//! A move only says how the trial's routes are made of the current ones. [`Filtered`] then weighs their distances and windows,
//! and turns most moves down before the network hears of them.

mod exchange_tails;
mod move_pair;
mod relocate;
mod reverse;
mod ruin_and_recreate;
mod shift_rank;
mod swap;
mod swap_and_insert;
mod swap_sections;
mod toggle;

use fastrand::Rng;
use lacuna_params as params;
use lacuna_structure::sequences::Writing;
pub(super) use toggle::toggle;

use super::{Move, scale_free};
use crate::decisions::{Place, Plan, Routes};

/// The share of moves that bring a stop to any place, and not to that of a near stop.
const FAR_SHARE: f32 = 0.1;
/// One in this many of the moves that are too long is evaluated all the same, to see whether distances tell the truth.
const TEST_RATE: u32 = 128;
/// The factor by which each such test that fails lowers the margin.
const MARGIN_DECAY: f64 = 0.999;

/// The gap after a position of a route, and the side of it on which a near stop stands.
#[derive(Clone, Copy, Debug)]
struct Gap {
    route: usize,
    after: usize,
    is_near_before: bool,
}

/// One way to make new routes of the current ones.
trait Rerouting {
    /// Makes a trial in which the stop at a place comes to a gap. Returns `false` if it cannot.
    fn reroute(&mut self, routes: &mut Routes, place: Place, gap: Gap, rng: &mut Rng) -> bool;
}

/// A gap beside a stop that is near this one, or now and then any gap.
#[inline]
fn gap_for(routes: &Routes, stop: u32, rng: &mut Rng) -> Gap {
    let is_near_before = rng.bool();
    if rng.f32() >= FAR_SHARE
        && let Some(near) = routes.neighbour(stop, is_near_before, rng)
    {
        let Place { route, position } = routes.place(near);
        return Gap { route, after: position - usize::from(!is_near_before), is_near_before };
    }
    let Place { route: home, position } = routes.place(stop);
    let route = if rng.u8(..4) == 0 { home } else { rng.usize(..routes.open_lists()) };
    let end = routes.end(route);
    let after = match rng.u8(..4) {
        0 | 1 if route == home => {
            let distance = scale_free(end, rng);
            if rng.bool() {
                (position + distance).min(end - 1)
            } else {
                position.saturating_sub(distance + 1)
            }
        }
        2 if routes.open_lists() > 1 => {
            if rng.bool() {
                0
            } else {
                end - 1
            }
        }
        _ => rng.usize(..end),
    };
    Gap { route, after, is_near_before }
}

/// A rerouting whose trials are weighed by their distances first.
struct Filtered<R> {
    rerouting: R,
    routes: usize,
    screens: bool,
    /// By how much an accepted move has lately been longer than its allowance. Where the distances are the whole
    /// cost it stays 0, and where they say nothing it grows until every move is evaluated.
    margin: f64,
    /// The same for the trial, if that is a test.
    tested: Option<f64>,
}

impl<R: Rerouting> Move for Filtered<R> {
    fn is_screened(&self) -> bool {
        self.screens
    }

    fn propose(&mut self, plan: &mut Plan, rng: &mut Rng) -> bool {
        let stop = plan.pick_stop(self.routes, rng);
        let allowance = plan.allowance + plan.prices.total();
        plan.spend(2);
        let routes = &mut plan.routes[self.routes];
        let (place, gap) = (routes.place(stop), gap_for(routes, stop, rng));
        routes.begin();
        if !self.rerouting.reroute(routes, place, gap, rng) || !routes.fits() {
            return false;
        }
        if !self.screens {
            plan.reroute(self.routes);
            return true;
        }
        let is_test = rng.u32(..TEST_RATE) == 0;
        let has_costs =
            routes.sequences().distances.as_ref().is_some_and(|distances| distances.are_costs);
        let mut excess = if has_costs { routes.lengthening() } else { 0.0 } - allowance;
        if excess <= self.margin && !routes.sequences().dimensions.is_empty() {
            excess += routes.lateness(&plan.prices);
            plan.spend(4);
        }
        self.tested = (excess > self.margin).then_some(excess);
        if self.tested.is_some() && !is_test {
            return false;
        }
        plan.reroute(self.routes);
        true
    }

    fn hear(&mut self, is_accepted: bool) {
        if let Some(excess) = self.tested.take() {
            self.margin = if is_accepted { excess } else { self.margin * MARGIN_DECAY };
        }
    }
}

fn filtered(rerouting: impl Rerouting + 'static, routes: usize) -> Box<dyn Move> {
    Box::new(Filtered {
        rerouting,
        routes,
        screens: params::ANNEAL_SCREENING.get() > 0,
        margin: 0.0,
        tested: None,
    })
}

/// Adds the moves for the routes with this number.
pub(super) fn add(plan: &Plan, number: usize, moves: &mut Vec<Box<dyn Move>>) {
    let routes = &plan.routes[number];
    let sequences = routes.sequences();
    for longest in [1, usize::MAX] {
        moves.push(filtered(relocate::Relocate { longest }, number));
        moves.push(filtered(swap::Swap { longest }, number));
    }
    moves.push(filtered(reverse::Reverse, number));
    if sequences.distances.is_some() {
        moves.push(filtered(swap_sections::SwapSections, number));
    }
    if sequences.routes.len() > 1 {
        moves.push(filtered(exchange_tails::ExchangeTails, number));
    }
    if routes.open_lists() > 1 && sequences.distances.is_some() {
        moves.push(filtered(swap_and_insert::SwapAndInsert, number));
    }
    if routes.open_lists() > 1 && sequences.distances.is_some() && !sequences.is_ring {
        moves.push(Box::new(ruin_and_recreate::RuinAndRecreate::new(sequences, number)));
    }
    if !sequences.pairs.is_empty() {
        moves.push(filtered(move_pair::MovePair::new(sequences, false), number));
        moves.push(filtered(move_pair::MovePair::new(sequences, true), number));
    }
    if routes.open_lists() == 1 && matches!(sequences.writing, Writing::Slots(_)) {
        moves.push(filtered(shift_rank::ShiftRank::default(), number));
    }
}

/// The length of a segment: mostly short, and at most `most`.
#[inline]
fn segment_length(most: usize, rng: &mut Rng) -> usize {
    match most {
        0 | 1 => most,
        _ if rng.u8(..4) == 0 => scale_free(most, rng),
        _ => rng.usize(1..=most.min(3)),
    }
}
