//! Keeps the trail of a long descent short.
//!
//! Where each decision moves all the variables that are left, the trail grows with the square of
//! their number. So now and then it is *folded*: the bounds that it has led to are set again as
//! assumptions, all on one level, where each moves just once. If a conflict reaches that level, the
//! last fold is undone.

use lacuna_core::Bound;
use lacuna_params as params;

use crate::Searcher;

#[derive(Debug, Default)]
pub(super) struct Folding {
    /// The bounds that held at each fold.
    folds: Vec<Vec<Bound>>,
    /// The length of the trail at the end of the folded level.
    floor: usize,
    /// Whether a fold has been undone, and nothing has been learned since.
    is_held: bool,
}

impl Folding {
    /// Must be called before each decision.
    pub(super) fn follow(&mut self, searcher: &Searcher) {
        if searcher.engine().level() <= u32::from(!self.folds.is_empty()) {
            self.floor = searcher.engine().events();
        }
    }

    pub(super) fn after_conflict(&mut self) {
        self.is_held = false;
    }

    /// Whether the trail is long enough to be folded.
    pub(super) fn is_due(&self, searcher: &Searcher) -> bool {
        let engine = searcher.engine();
        let growth = if searcher.options().checks().is_frugal {
            3
        } else {
            params::FOLD_EVENTS.get().max(params::FOLD_EVENTS_PER_VARIABLE.get() * engine.slots())
        };
        !self.is_held && engine.events() > self.floor + growth
    }

    pub(super) fn fold(&mut self, searcher: &mut Searcher) {
        let bounds = searcher.engine().risen_bounds();
        searcher.assume(bounds.clone());
        self.folds.push(bounds);
    }

    pub(super) fn unfold(&mut self, searcher: &mut Searcher) {
        self.folds.pop();
        self.is_held = true;
        searcher.assume(self.folds.last().cloned().unwrap_or_default());
    }
}
