//! Probes each Boolean of the model once: a value that fails is learned from, and a bound that
//! follows from both values holds for good.

use lacuna_core::{Bound, Bounds, Engine, Lit, SignedVar};

use super::prover::Prover;
use crate::searcher::{Budget, Stop};

#[derive(Debug)]
pub(super) struct Lookahead {
    left: Vec<Lit>,
}

/// The bounds that have risen above the root.
fn consequences(engine: &Engine, events: usize) -> Vec<Bound> {
    let vars = engine.changed_since(events).map(SignedVar::positive).flat_map(|var| [var, -var]);
    let risen = vars.filter(|&var| engine.lower(var) > engine.root_lb(var.into()));
    risen.map(|var| var.at_least(engine.lower(var))).collect()
}

impl Lookahead {
    pub(super) fn new(prover: &Prover) -> Self {
        let (model, images) = (prover.searcher.board.model(), &prover.searcher.images);
        let booleans = model.vars().filter(|&var| images.is_boolean(var));
        let mut left: Vec<_> = booleans.map(|var| images.lit(var.into())).collect();
        left.reverse();
        Self { left }
    }

    /// Probes for about this much work. Returns `false` once it has been through them all.
    pub(super) fn run(&mut self, prover: &mut Prover, work: u64) -> bool {
        let end = prover.searcher.engine.work() + work;
        while prover.searcher.engine.work() < end && prover.settle() {
            let Some(lit) = self.left.pop() else { return false };
            let engine = &prover.searcher.engine;
            if !engine.is_true(lit) && !engine.is_false(lit) {
                Self::probe(prover, lit);
            }
        }
        true
    }

    fn probe(prover: &mut Prover, lit: Lit) {
        let mut common = Vec::new();
        for (turn, lit) in [lit, !lit].into_iter().enumerate() {
            let searcher = &mut prover.searcher;
            let (events, conflicts) =
                (searcher.engine.events(), searcher.engine.counters().conflicts);
            searcher.engine.decide(searcher.engine.meaning(lit));
            let stop = searcher.search(&mut (), Budget::work(0));
            let engine = &mut searcher.engine;
            if stop != Stop::Paused
                || engine.level() == 0
                || engine.counters().conflicts > conflicts
            {
                return prover.conclude(stop, "probing");
            }
            if turn == 0 {
                common = consequences(engine, events);
            } else {
                common
                    .iter_mut()
                    .for_each(|bound| bound.value = bound.value.min(engine.lower(bound.var)));
            }
            engine.backtrack(0);
            if turn == 0
                && (searcher.search(&mut (), Budget::work(0)) != Stop::Paused
                    || searcher.engine.is_true(lit)
                    || searcher.engine.is_false(lit))
            {
                return;
            }
        }
        common.into_iter().for_each(|bound| prover.searcher.engine.add_fact(bound));
    }
}
