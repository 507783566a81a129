//! Gives each of some choices the option that raises the bound on the cost least (Fages and Prud'homme, 2017).
//! In a neighbourhood of routes that is cheapest insertion, whatever the model says.

use lacuna_core::{Bound, Bounds, Engine, View};

use super::Brancher;
use crate::Searcher;

/// The most options of a choice that are tried.
const MOST_TRIES: usize = 24;
/// The work that the propagation of one try may take.
const TRY_WORK: u64 = 20_000;

/// It makes one descent, and leaves the rest to another brancher at its first conflict.
#[derive(Debug, Default)]
pub(crate) struct Cheapest {
    /// Each with its options. The next is the last.
    choices: Vec<Vec<Bound>>,
}

/// The bound on the cost under an open option, unless that fails.
fn try_out(engine: &mut Engine, option: Bound, cost: View) -> Option<i64> {
    let level = engine.level();
    engine.decide(option);
    let least = (engine.propagate_for(TRY_WORK) == Ok(true)).then(|| engine.lb(cost));
    engine.backtrack(level);
    least
}

impl Cheapest {
    pub(crate) fn new(choices: Vec<Vec<Bound>>) -> Self {
        Self { choices }
    }
}

impl Brancher for Cheapest {
    fn decide(&mut self, searcher: &mut Searcher) -> Option<Bound> {
        let cost = searcher.cost()?;
        let (engine, rng) = searcher.engine_and_rng();
        while !engine.has_postponed() {
            let mut options = self.choices.pop()?;
            options.retain(|&option| !engine.holds(option) && !engine.holds(!option));
            rng.shuffle(&mut options);
            options.truncate(MOST_TRIES);
            let tried = options
                .into_iter()
                .filter_map(|option| Some((try_out(engine, option, cost)?, option)));
            if let Some((_, cheapest)) = tried.min_by_key(|&(least, _)| least) {
                return Some(cheapest);
            }
        }
        None
    }

    fn after_conflict(&mut self, _: &mut Searcher, _: u32) {
        *self = Self::default();
    }
}
