//! Leaves an optional stop out, or puts one that is out where its detour is shortest.

use fastrand::Rng;

use super::relocate::Relocate;
use super::{Gap, Rerouting};
use crate::decisions::{Plan, Routes};

/// The gap in which a stop adds least to the distances and to the missed windows.
fn best_gap(plan: &mut Plan, number: usize, stop: u32, rng: &mut Rng) -> Option<Gap> {
    /// How many of the shortest detours are checked against the windows.
    const CHECKED: usize = 4;
    let routes = &mut plan.routes[number];
    let mut gaps = Vec::new();
    for (route, list) in
        routes.lists().iter().enumerate().filter(|&(route, _)| !routes.is_left_out(route))
    {
        for (after, arc) in list.windows(2).enumerate() {
            let detour = routes.distance(arc[0], stop) + routes.distance(stop, arc[1])
                - routes.distance(arc[0], arc[1]);
            gaps.push((detour + rng.f64(), Gap { route, after, is_near_before: true }));
        }
    }
    gaps.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let work = gaps.len();
    gaps.truncate(CHECKED);
    for (detour, gap) in &mut gaps {
        relocate(routes, stop, *gap, rng);
        *detour += routes.lateness(&plan.prices);
    }
    plan.spend(work);
    gaps.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, gap)| gap)
}

fn relocate(routes: &mut Routes, stop: u32, gap: Gap, rng: &mut Rng) -> bool {
    routes.begin();
    Relocate { longest: 1 }.reroute(routes, routes.place(stop), gap, rng) && routes.fits()
}

/// Makes that a part of the trial. Returns `false` if it cannot.
pub(crate) fn toggle(plan: &mut Plan, number: usize, stop: u32, rng: &mut Rng) -> bool {
    let routes = &plan.routes[number];
    if !routes.sequences().has_optional_stops || plan.is_rerouted(number) {
        return false;
    }
    let gap = if routes.is_left_out(routes.place(stop).route) {
        best_gap(plan, number, stop, rng)
    } else {
        Some(Gap { route: routes.sequences().routes.len(), after: 0, is_near_before: true })
    };
    let is_done = gap.is_some_and(|gap| relocate(&mut plan.routes[number], stop, gap, rng));
    if is_done {
        plan.reroute(number);
    }
    is_done
}
