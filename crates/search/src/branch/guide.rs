//! A solution that the search stays close to.

use lacuna_core::{Bound, Bounds, Engine, Lit, SignedVar, View};

/// The engine's lower bounds at a solution, by signed variable. Empty until there is one.
#[derive(Debug, Default)]
pub(crate) struct Guide(Vec<i64>);

impl Guide {
    pub(crate) fn record(&mut self, engine: &Engine) {
        self.0.clear();
        self.0.extend(
            (0..2 * engine.slots()).map(|index| engine.lower(SignedVar::from_index(index))),
        );
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether the solution meets the bound, if it says.
    #[inline]
    pub(crate) fn verdict(&self, bound: Bound) -> Option<bool> {
        let holds =
            |bound: Bound| self.0.get(bound.var.index()).is_some_and(|&lb| lb >= bound.value);
        if holds(bound) { Some(true) } else { holds(!bound).then_some(false) }
    }

    /// Whether the literal holds in the solution.
    pub(crate) fn has(&self, engine: &Engine, lit: Lit) -> bool {
        self.verdict(engine.meaning(lit)) == Some(true)
    }

    /// The least value of a view, which is its value if the solution fixes it.
    pub(crate) fn lb(&self, view: View) -> i64 {
        view.apply(self.0[view.var.index()])
    }
}
