//! Decides some assumptions one by one, and then searches by activity.

use lacuna_core::{Bound, Bounds};

use super::{Active, Brancher, Cursor};
use crate::searcher::Searcher;

pub(crate) struct Assuming {
    assumptions: Vec<Bound>,
    cursor: Cursor,
    /// The assumption that the others have refuted. The search pauses at it.
    pub(crate) refuted: Option<Bound>,
    active: Active,
}

impl Assuming {
    pub(crate) fn new(searcher: &mut Searcher) -> Self {
        Self {
            assumptions: Vec::new(),
            cursor: Cursor::default(),
            refuted: None,
            active: Active::new(searcher),
        }
    }

    /// Replaces the assumptions. Root only.
    pub(crate) fn assume(&mut self, assumptions: Vec<Bound>) {
        (self.assumptions, self.cursor, self.refuted) = (assumptions, Cursor::default(), None);
    }
}

impl Brancher for Assuming {
    fn decide(&mut self, searcher: &mut Searcher) -> Option<Bound> {
        let engine = &mut searcher.engine;
        self.cursor.follow(engine.level());
        let place = self.cursor.advance(engine.level(), self.assumptions.len(), |place| {
            !engine.holds(self.assumptions[place])
        });
        let Some(next) = place.map(|place| self.assumptions[place]) else {
            return self.active.decide(searcher);
        };
        self.refuted = engine.holds(!next).then_some(next);
        Some(next)
    }

    fn wants_to_stop(&self) -> bool {
        self.refuted.is_some()
    }

    fn at_root(&mut self) {
        self.cursor = Cursor::default();
    }

    fn after_conflict(&mut self, searcher: &mut Searcher, glue: u32) {
        self.active.after_conflict(searcher, glue);
    }
}
