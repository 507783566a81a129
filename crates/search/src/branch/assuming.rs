//! Decides some assumptions one by one, and then searches by VSIDS.

use lacuna_core::{Bound, Bounds};

use super::{Brancher, Cursor, Vsids};
use crate::Searcher;

/// The brancher. If some assumptions refute another, the search pauses.
pub struct Assuming {
    assumptions: Vec<Bound>,
    cursor: Cursor,
    refuted: Option<Bound>,
    vsids: Vsids,
}

impl Assuming {
    /// A brancher with no assumptions yet.
    pub fn new(searcher: &mut Searcher) -> Self {
        Self {
            assumptions: Vec::new(),
            cursor: Cursor::default(),
            refuted: None,
            vsids: Vsids::new(searcher),
        }
    }

    /// Replaces the assumptions. Root only.
    pub fn assume(&mut self, assumptions: Vec<Bound>) {
        (self.assumptions, self.cursor, self.refuted) = (assumptions, Cursor::default(), None);
    }

    /// The assumption that the others have refuted, if the search has paused for that.
    pub fn take_refuted(&mut self) -> Option<Bound> {
        self.refuted.take()
    }
}

impl Brancher for Assuming {
    fn decide(&mut self, searcher: &mut Searcher) -> Option<Bound> {
        let engine = searcher.engine_mut();
        self.cursor.follow(engine.level());
        let place = self.cursor.advance(engine.level(), self.assumptions.len(), |place| {
            !engine.holds(self.assumptions[place])
        });
        let Some(next) = place.map(|place| self.assumptions[place]) else {
            return self.vsids.decide(searcher);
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

    fn after_conflict(&mut self, searcher: &mut Searcher, lbd: u32) {
        self.vsids.after_conflict(searcher, lbd);
    }
}
