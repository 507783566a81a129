//! Phases for a search that has no solution yet (Biere and Fleury 2020).
//!
//! In stable mode it heads for the longest branch without a conflict that it has seen, its *target*.
//! At the start of a focused mode it may *rephase*: go back to all false, or to random phases.

use lacuna_core::Bound;

use super::SolutionPhases;
use crate::Searcher;
use crate::restarts::Restarts;

#[derive(Debug, Default)]
pub(super) struct Target {
    phases: SolutionPhases,
    /// The length of that branch's trail.
    events: usize,
    /// The mode of restarts that it belongs to.
    mode: u64,
}

impl Target {
    /// Whether the target meets a bound, if it says.
    #[inline]
    pub(super) fn verdict(&self, bound: Bound) -> Option<bool> {
        self.phases.verdict(bound)
    }

    /// Hears of a conflict, once the engine has backjumped.
    pub(super) fn after_conflict(&mut self, searcher: &mut Searcher, restarts: &Restarts) {
        let (engine, rng) = searcher.engine_and_rng();
        if self.mode != restarts.mode() {
            *self = Self { mode: restarts.mode(), ..Self::default() };
            match self.mode % 8 {
                2 => engine.rephase(|lit| lit.var().neg_lit()),
                6 => engine.rephase(|lit| if rng.bool() { lit } else { !lit }),
                _ => {}
            }
        }
        if restarts.is_stable() && engine.events() > self.events {
            self.events = engine.events();
            self.phases.record(engine);
            engine.spend(engine.slots() / 8);
        }
    }
}
