//! MiniZinc's `on_restart` (Dekker and others 2018): terms that the search sets at each restart, so that
//! a model can state a metaheuristic as constraints on them.

use crate::Term;

/// All such terms of a model.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct OnRestart {
    /// Each says how the last run has ended.
    pub statuses: Vec<Term>,
    /// Each takes a random value from one number to another.
    pub uniforms: Vec<(Term, i64, i64)>,
    /// Each takes the last value that its source has had.
    pub last_values: Vec<Echo>,
    /// Each takes the value that its source has in the last solution.
    pub solution_values: Vec<Echo>,
    /// The search is complete once one of these is 1.
    pub markers: Vec<Term>,
}

/// A term that takes an earlier value of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Echo {
    /// What is read.
    pub source: Term,
    /// What is set.
    pub target: Term,
}

impl OnRestart {
    /// Whether the model has any.
    pub fn is_used(&self) -> bool {
        self.terms().next().is_some()
    }

    pub(crate) fn terms(&self) -> impl Iterator<Item = &Term> {
        let echoes = self.last_values.iter().chain(&self.solution_values);
        let echoed = echoes.flat_map(|echo| [&echo.source, &echo.target]);
        let random = self.uniforms.iter().map(|uniform| &uniform.0);
        self.statuses.iter().chain(&self.markers).chain(random).chain(echoed)
    }

    pub(crate) fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        let echoes = self.last_values.iter_mut().chain(&mut self.solution_values);
        let echoed = echoes.flat_map(|echo| [&mut echo.source, &mut echo.target]);
        let random = self.uniforms.iter_mut().map(|uniform| &mut uniform.0);
        self.statuses.iter_mut().chain(&mut self.markers).chain(random).chain(echoed)
    }
}
