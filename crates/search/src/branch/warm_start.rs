//! Tries the values of the model's warm start, where they are still possible, until they have led
//! to a solution or to too many conflicts.

use lacuna_core::{Bound, Bounds, View};
use lacuna_params as params;

use super::{Brancher, Cursor};
use crate::Searcher;

#[derive(Debug)]
pub(crate) struct WarmStart {
    hints: Vec<(View, i64)>,
    cursor: Cursor,
    conflicts: u64,
}

impl WarmStart {
    pub(crate) fn new(searcher: &Searcher) -> Self {
        let hints = searcher.model().search.warm_start.iter();
        let hints = hints.map(|&(term, value)| (searcher.view(term), value)).collect();
        Self { hints, cursor: Cursor::default(), conflicts: 0 }
    }
}

impl Brancher for WarmStart {
    fn decide(&mut self, searcher: &mut Searcher) -> Option<Bound> {
        let engine = searcher.engine();
        let is_open = |place: usize| {
            let (view, value) = self.hints[place];
            engine.fixed(view).is_none() && engine.contains(view, value)
        };
        self.cursor.follow(engine.level());
        let (view, value) =
            self.hints[self.cursor.advance(engine.level(), self.hints.len(), is_open)?];
        [view.at_least(value), view.at_most(value)].into_iter().find(|&bound| !engine.holds(bound))
    }

    fn after_conflict(&mut self, _: &mut Searcher, _: u32) {
        self.conflicts += 1;
        if self.conflicts == params::WARM_START_CONFLICTS.get() {
            self.hints.clear();
        }
    }

    fn at_root(&mut self) {
        self.cursor = Cursor::default();
    }

    fn after_solution(&mut self, _: &mut Searcher) {
        self.hints.clear();
    }
}
