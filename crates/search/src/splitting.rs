//! Shares out a proof, as in cube-and-conquer (Heule and others 2011).
//!
//! The first worker cuts the search tree into *cubes*, along the literals that VSIDS likes best, and does
//! so again as it learns more. Each worker closes its own stretch of them, and then others at random. A
//! closed cube goes round as a clause, so nobody keeps count: the proof ends when some root fails, and a
//! worker that is lost takes nothing with it.

use std::sync::Arc;

use lacuna_core::{Bound, Bounds, TRUE};
use lacuna_params as params;

use crate::{Cubes, Prover, WorkerId};

/// Each worker gets about 2 to this power of cubes.
const SPLIT_DEPTH: u32 = 2;
/// The tree is split again once the work has grown by this factor.
const SPLIT_GROWTH: f64 = 1.3;

/// One worker's way through the cubes.
#[derive(Debug, Default)]
pub struct Splitting {
    cubes: Arc<Cubes>,
    /// The places of those that it has yet to close. The next is the last.
    left: Vec<usize>,
    /// The prover's work at which the first worker splits again.
    next_split: u64,
}

/// Adds the cubes below the branch on which the engine stands, with up to `depth` more decisions.
fn split(prover: &mut Prover, branch: &mut Vec<Bound>, depth: u32, cubes: &mut Cubes) {
    let engine = prover.searcher_mut().engine_mut();
    let best = engine.best_by_vsids().map(|lit| engine.meaning(lit));
    // Of an optional variable, only the presence parts the solutions.
    let best = best.map(|bound| match engine.presence(bound.var) {
        TRUE => bound,
        presence => engine.meaning(presence),
    });
    let best = best.filter(|&bound| !engine.holds(bound) && !engine.holds(!bound));
    let Some(best) = best.filter(|&bound| depth > 0 && prover.is_common(bound)) else {
        return cubes.push(branch.clone());
    };
    for bound in [best, !best] {
        let engine = prover.searcher_mut().engine_mut();
        let level = engine.level();
        engine.decide(bound);
        branch.push(bound);
        match engine.propagate_for(params::SLICE.get()) {
            Ok(true) => split(prover, branch, depth - 1, cubes),
            _ => cubes.push(branch.clone()),
        }
        branch.pop();
        prover.searcher_mut().engine_mut().backtrack(level);
    }
}

impl Splitting {
    /// Searches for about this much work.
    pub fn run(&mut self, prover: &mut Prover, work: u64) {
        let (peers, control) = (prover.searcher().peers(), prover.searcher().control());
        let end = prover.work() + work;
        let WorkerId { number, workers } = peers.worker_id();
        let is_due = self.left.is_empty() || prover.work() >= self.next_split;
        if number == 0 && is_due && prover.settle() && !prover.searcher().engine().has_postponed() {
            let (mut cubes, depth) = (Cubes::new(), workers.ilog2() + SPLIT_DEPTH);
            split(prover, &mut Vec::new(), depth.min(12), &mut cubes);
            cubes.retain(|cube| !cube.is_empty());
            peers.set_cubes(cubes);
            self.next_split = (prover.work() as f64 * SPLIT_GROWTH) as u64;
        }
        if let Some(cubes) = peers.cubes().filter(|cubes| !Arc::ptr_eq(cubes, &self.cubes)) {
            let share = cubes.len() * number / workers..cubes.len() * (number + 1) / workers;
            self.left = (0..cubes.len()).filter(|place| !share.contains(place)).collect();
            prover.searcher_mut().rng().shuffle(&mut self.left);
            self.left.extend(share.rev());
            self.cubes = cubes;
        }
        while prover.work() < end && !control.is_over() {
            let Some(&place) = self.left.last() else { return prover.prove(end - prover.work()) };
            if prover.try_to_close(&self.cubes[place], end - prover.work()) {
                self.left.pop();
            }
        }
    }
}
