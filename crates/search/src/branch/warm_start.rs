//! Follows hints, such as the values of the model's warm start, where they are still possible, until they
//! have led to a solution or to too many conflicts.

use lacuna_core::{Bound, Bounds, Engine, View};
use lacuna_params as params;

use super::{Brancher, Cursor};
use crate::Searcher;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Hint {
    /// This value, or else any.
    Value(View, i64),
    /// The closest value to this.
    Closest(View, i64),
    Bound(Bound),
}

impl Hint {
    /// The next decision that it asks for.
    fn decision(self, engine: &Engine) -> Option<Bound> {
        let fixing =
            |view: View, value| view.fixing(value).into_iter().find(|&bound| !engine.holds(bound));
        match self {
            Self::Value(view, value) if engine.contains(view, value) => fixing(view, value),
            Self::Closest(view, value) => {
                fixing(view, value.clamp(engine.lb(view), engine.ub(view)))
            }
            Self::Bound(bound) if !engine.holds(bound) && !engine.holds(!bound) => Some(bound),
            _ => None,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct WarmStart {
    hints: Vec<Hint>,
    cursor: Cursor,
    conflicts: u64,
}

impl WarmStart {
    /// That of the model.
    pub(crate) fn new(searcher: &Searcher) -> Self {
        let hints = searcher.model().search.warm_start.iter();
        Self::of(hints.map(|&(term, value)| Hint::Value(searcher.view(term), value)).collect())
    }

    pub(crate) fn of(hints: Vec<Hint>) -> Self {
        Self { hints, ..Self::default() }
    }
}

impl Brancher for WarmStart {
    fn decide(&mut self, searcher: &mut Searcher) -> Option<Bound> {
        let engine = searcher.engine();
        let is_open = |place: usize| self.hints[place].decision(engine).is_some();
        self.cursor.follow(engine.level());
        self.hints[self.cursor.advance(engine.level(), self.hints.len(), is_open)?].decision(engine)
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
