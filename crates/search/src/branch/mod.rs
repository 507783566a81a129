//! Choosing decisions.

mod annotated;
mod assuming;
mod changes;
mod cheapest;
mod completion;
mod failure_directed;
mod fixed;
mod folding;
mod fractional;
mod greedy;
mod holes;
mod listing;
mod on_restart;
mod phases;
mod priorities;
mod pseudo_costs;
mod ranking;
mod scout;
mod subject;
mod target;
mod values;
mod vsids;
mod warm_start;

pub use annotated::Annotated;
pub use assuming::Assuming;
pub(crate) use cheapest::Cheapest;
pub(crate) use completion::Completion;
pub use failure_directed::FailureDirected;
pub(crate) use fixed::Fixed;
pub(crate) use fractional::{Fractional, Rule};
pub(crate) use greedy::Greedy;
use lacuna_core::Bound;
pub(crate) use listing::Listing;
pub(crate) use on_restart::OnRestart;
pub(crate) use phases::SolutionPhases;
pub(crate) use vsids::Vsids;
pub(crate) use warm_start::{Hint, WarmStart};

use crate::Searcher;

/// Chooses decisions for as long as it has any. The searcher then fixes what is left.
///
/// It must pass over absent variables, draw any chance from [`Searcher::rng`], and put a choice that
/// it makes freely through [`Searcher::steady`].
///
/// ```
/// use lacuna_search::{Bound, Bounds, Brancher, Searcher};
///
/// /// Gives the first open variable its least value.
/// struct Least;
///
/// impl Brancher for Least {
///     fn decide(&mut self, searcher: &mut Searcher) -> Option<Bound> {
///         let (engine, images) = (searcher.engine(), searcher.lowered().images());
///         let present = searcher.model().vars().filter(|&var| !images.is_absent(engine, var));
///         let least = |var| images.fixing(engine, var, images.range(engine, var).0);
///         let open = present.flat_map(least).find(|&bound| !engine.holds(bound))?;
///         Some(searcher.steady(open))
///     }
/// }
/// ```
pub trait Brancher {
    /// A bound that neither holds nor is refuted. Propagation is done when this is called.
    fn decide(&mut self, searcher: &mut Searcher) -> Option<Bound>;

    /// Whether the search should pause, and not take the decision just given.
    fn wants_to_stop(&self) -> bool {
        false
    }

    /// Hears of a clause that has been learned, and may restart.
    fn after_conflict(&mut self, _searcher: &mut Searcher, _lbd: u32) {}

    /// Hears that the engine has left the root, or moved, by no decision of this brancher.
    fn at_root(&mut self) {}

    /// Hears that a solution has been dealt with.
    fn after_solution(&mut self, _searcher: &mut Searcher) {}

    /// Hears that the assumptions have failed.
    fn after_exhaustion(&mut self, _searcher: &mut Searcher) {}

    /// Hears that the search has paused, and may move the engine.
    fn after_pause(&mut self, _searcher: &mut Searcher) {}
}

/// Leaves every decision to the searcher.
impl Brancher for () {
    fn decide(&mut self, _: &mut Searcher) -> Option<Bound> {
        None
    }
}

/// Takes the first one's decisions while it has any, and then the second's.
impl<A: Brancher, B: Brancher> Brancher for (A, B) {
    fn decide(&mut self, searcher: &mut Searcher) -> Option<Bound> {
        self.0.decide(searcher).or_else(|| self.1.decide(searcher))
    }

    fn after_conflict(&mut self, searcher: &mut Searcher, lbd: u32) {
        self.0.after_conflict(searcher, lbd);
        self.1.after_conflict(searcher, lbd);
    }

    fn at_root(&mut self) {
        self.0.at_root();
        self.1.at_root();
    }

    fn after_solution(&mut self, searcher: &mut Searcher) {
        self.0.after_solution(searcher);
        self.1.after_solution(searcher);
    }
}

/// A place in a list, all of whose earlier entries are fixed. It moves back with the search.
#[derive(Debug, Default)]
pub(crate) struct Cursor {
    /// Places, each with the level at which it was reached.
    marks: Vec<(usize, u32)>,
}

impl Cursor {
    /// Must be called before each decision.
    #[inline]
    pub(crate) fn follow(&mut self, level: u32) {
        while self.marks.pop_if(|mark| mark.1 > level).is_some() {}
    }

    /// Moves to the first place below `end` that is open.
    pub(crate) fn advance(
        &mut self,
        level: u32,
        end: usize,
        is_open: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let from = self.marks.last().map_or(0, |mark| mark.0);
        let place = (from..end).find(|&place| is_open(place));
        if place != Some(from) {
            self.marks.pop_if(|mark| mark.1 == level);
            self.marks.push((place.unwrap_or(end), level));
        }
        place
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cursor_moves_back_with_the_search() {
        let mut cursor = Cursor::default();
        assert_eq!(cursor.advance(0, 9, |place| place >= 2), Some(2));
        assert_eq!(cursor.advance(1, 9, |place| place >= 5), Some(5));
        assert_eq!(cursor.advance(2, 9, |_| false), None);
        cursor.follow(1);
        assert_eq!(cursor.advance(1, 9, |_| true), Some(5));
        cursor.follow(0);
        assert_eq!(cursor.advance(0, 9, |_| true), Some(2));
    }
}
