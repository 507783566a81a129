//! Probing tries both values of each Boolean of the model, once. A value that fails is learned from,
//! and a bound that follows from both values holds for good.

use lacuna_core::{Bound, Bounds, Engine, Lit, SignedVar};

use crate::{Budget, Searcher, Stop};

/// One pass over the Booleans.
#[derive(Debug)]
pub struct Probing {
    /// The next is the last.
    left: Vec<Lit>,
}

/// The bounds that have risen above the root.
fn consequences(engine: &Engine, events: usize) -> Vec<Bound> {
    let vars = engine.changed_since(events).map(SignedVar::positive).flat_map(|var| [var, -var]);
    let risen = vars.filter(|&var| engine.lower(var) > engine.root_lb(var.into()));
    risen.map(|var| var.at_least(engine.lower(var))).collect()
}

/// Propagates, and learns from any conflict. Returns `false` if the whole search is over.
fn settle(searcher: &mut Searcher) -> bool {
    if searcher.search(&mut (), Budget::work(0)) == Stop::Refuted {
        searcher.control().complete();
    }
    !searcher.control().is_over()
}

impl Probing {
    /// A pass over this searcher's Booleans.
    pub fn new(searcher: &Searcher) -> Self {
        let images = searcher.lowered().images();
        let booleans = searcher.model().vars().filter(|&var| images.is_boolean(var));
        let mut left: Vec<_> = booleans.map(|var| images.lit(var.into())).collect();
        left.reverse();
        Self { left }
    }

    /// Probes for about this much work. Returns `false` once it has been through them all.
    pub fn run(&mut self, searcher: &mut Searcher, work: u64) -> bool {
        let end = searcher.work() + work;
        searcher.assume(Vec::new());
        while searcher.work() < end && settle(searcher) {
            let Some(lit) = self.left.pop() else { return false };
            let mut common = probe(searcher, lit).unwrap_or_default();
            searcher.engine_mut().backtrack(0);
            if !common.is_empty() && settle(searcher) && probe(searcher, !lit).is_some() {
                let engine = searcher.engine_mut();
                common
                    .iter_mut()
                    .for_each(|bound| bound.value = bound.value.min(engine.lower(bound.var)));
                engine.backtrack(0);
                common.into_iter().for_each(|bound| engine.add_fact(bound));
            }
            searcher.engine_mut().backtrack(0);
        }
        true
    }
}

/// Decides a literal that is open at the root. If that leads to no conflict, returns what follows.
fn probe(searcher: &mut Searcher, lit: Lit) -> Option<Vec<Bound>> {
    let engine = searcher.engine_mut();
    if engine.is_true(lit) || engine.is_false(lit) {
        return None;
    }
    let (events, conflicts) = (engine.events(), engine.counters().conflicts);
    engine.decide(engine.meaning(lit));
    let is_open = settle(searcher) && searcher.engine().level() > 0;
    let engine = searcher.engine();
    (is_open && engine.counters().conflicts == conflicts).then(|| consequences(engine, events))
}
