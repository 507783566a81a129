//! Branches on the literal that recent conflicts have involved most, in the guide's direction.

use lacuna_core::{Bound, Bounds, TRUE};

use super::Brancher;
use crate::restarts::Restarts;
use crate::searcher::Searcher;

#[derive(Debug, Default)]
pub(crate) struct Active {
    restarts: Restarts,
    /// The chance, out of 256, that a decision goes against the guide.
    pub(crate) noise: u8,
}

impl Active {
    /// A brancher that starts from the orders and presences of tasks, and the model's Booleans.
    pub(crate) fn new(searcher: &mut Searcher) -> Self {
        let Searcher { board, engine, images, orders, resources, .. } = searcher;
        let booleans = board.model().vars().filter(|&var| images.is_boolean(var));
        let presences = resources
            .iter()
            .flat_map(|posted| posted.resource.tasks.iter().map(|task| task.present));
        let lits = orders
            .literals
            .iter()
            .map(|entry| !entry.0)
            .chain(booleans.map(|var| !images.lit(var.into())));
        lits.chain(presences).for_each(|lit| engine.suggest(lit, 0.0));
        Self::default()
    }
}

impl Brancher for Active {
    #[inline]
    fn decide(&mut self, searcher: &mut Searcher) -> Option<Bound> {
        let Searcher { engine, guide, rng, .. } = searcher;
        let mut bound = engine.most_active().map(|lit| engine.meaning(lit))?;
        // The bounds of an optional variable matter only once it is present.
        let presence = engine.presence(bound.var);
        if presence != TRUE && !engine.is_true(presence) && !engine.is_false(presence) {
            bound = engine.meaning(presence);
        }
        let is_kept =
            guide.verdict(bound).unwrap_or(true) != (self.noise > 0 && rng.u8(..) < self.noise);
        Some(searcher.steady(if is_kept { bound } else { !bound }))
    }

    fn after_conflict(&mut self, searcher: &mut Searcher, glue: u32) {
        let is_restless = searcher.board.options.checks.is_restless && searcher.rng.u8(..4) == 0;
        if self.restarts.is_due_after(glue) || is_restless {
            searcher.restart();
        }
    }
}
