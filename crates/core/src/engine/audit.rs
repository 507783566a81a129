//! A window on the trail, through which tests check every explanation.

use super::Engine;
use crate::domains::{Fact, Position, Reason};
use crate::{Bound, Bounds};

/// One inference on the current branch.
#[derive(Clone, Copy, Debug)]
pub struct Inference {
    /// The bound that was set.
    pub bound: Bound,
    /// The variable's lower bound before.
    pub old: i64,
    position: Position,
}

impl Engine {
    /// Everything inferred above the root, in order.
    pub fn inferences(&self) -> Vec<Inference> {
        let trail = &self.domains.trail;
        let inferred =
            (1..trail.end()).filter(|&at| trail[at].level > 0 && trail[at].reason != Reason::Given);
        let describe = |position: Position| {
            let event = trail[position];
            let bound = event.var.at_least(self.lower_before(event.var, position + 1));
            Inference { bound, old: event.old, position }
        };
        inferred.map(describe).collect()
    }

    /// The premises for the inference's bound weakened to `value`, which must exceed the old bound.
    ///
    /// # Panics
    ///
    /// If a premise did not hold at the time.
    pub fn premises(&mut self, inference: Inference, value: i64) -> Vec<Bound> {
        let mut facts = Vec::new();
        let fact = Fact { value, var: inference.bound.var, event: inference.position };
        self.analysis_and_reasons().1.of_fact(fact, &mut facts);
        self.held_before(&facts, inference.position)
    }

    /// The bounds that the latest conflict says cannot all hold.
    ///
    /// # Panics
    ///
    /// If one of them does not hold.
    pub fn conflict_premises(&mut self) -> Vec<Bound> {
        let mut facts = Vec::new();
        self.analysis_and_reasons().1.of_conflict(&mut facts);
        self.held_before(&facts, self.trail.end())
    }

    fn held_before(&self, facts: &[Fact], position: Position) -> Vec<Bound> {
        for fact in facts {
            assert!(
                self.holds(fact.bound()) && fact.event < position,
                "{fact:?} did not hold at the time"
            );
        }
        facts.iter().map(|fact| fact.bound()).collect()
    }
}
