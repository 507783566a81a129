//! Solution-phase saving: the search gives each variable the value that it has in a solution.

use lacuna_core::{Bound, Bounds, Engine, Lit, SignedVar, View};

/// The engine's lower bounds at a solution, by signed variable. Empty until there is one.
#[derive(Clone, Debug, Default)]
pub(crate) struct SolutionPhases(Vec<i64>);

impl SolutionPhases {
    /// The bounds at which an engine stands, whether or not they are a solution.
    pub(crate) fn of(engine: &Engine) -> Self {
        let mut phases = Self::default();
        phases.record(engine);
        phases
    }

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_judges_only_what_the_recorded_bounds_decide() {
        let mut engine = Engine::default();
        let x = engine.new_var(3, 5);
        let phases = SolutionPhases::of(&engine);
        let later = engine.new_var(0, 9);
        let bounds = [x.at_least(3), x.at_least(4), x.at_least(6), later.at_least(1)];
        assert_eq!(
            bounds.map(|bound| phases.verdict(bound)),
            [Some(true), None, Some(false), None]
        );
    }
}
