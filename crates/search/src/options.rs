//! How to search.

use lacuna_core::Filtering;
use lacuna_model::{Assignment, Goal, Model};
use lacuna_structure::Parts;

/// The choices that a search offers.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Whether the model's search annotations are only advice. More than one thread implies it.
    pub is_free: bool,
    /// Whether a problem with no objective gets all its solutions, not just one.
    pub all_solutions: bool,
    /// How many workers search at once.
    pub threads: usize,
    /// Where random choices start.
    pub seed: u64,
    /// When the costly filters run.
    pub filtering: Filtering,
    /// The work after which a single propagation stops the search.
    pub longest_propagation: Option<u64>,
    /// The names of the subsolvers that a free search may use. If there are none, it may use all.
    pub subsolvers: Vec<String>,
    /// Whether it keeps out of the log, as the search of a sub-model does.
    pub is_quiet: bool,
    /// Values to start from, in the place of the model's warm start: a solution before presolve.
    pub start: Option<Assignment>,
    /// Settings for tests.
    #[cfg(feature = "testing")]
    pub checks: Checks,
}

impl Options {
    /// The settings for tests. Without the feature `testing` they are constants, so the code that they
    /// switch on is not in the program.
    #[inline]
    pub fn checks(&self) -> &Checks {
        #[cfg(feature = "testing")]
        return &self.checks;
        #[cfg(not(feature = "testing"))]
        const {
            &Checks::NONE
        }
    }

    /// The options for a quiet, free search of a sub-model by these subsolvers.
    pub fn for_submodel(&self, subsolvers: &[&str], seed: u64) -> Self {
        Self {
            is_free: true,
            is_quiet: true,
            seed,
            subsolvers: subsolvers.iter().map(ToString::to_string).collect(),
            #[cfg(feature = "testing")]
            checks: Checks { planted: None, ..self.checks.clone() },
            ..Self::default()
        }
    }

    /// Whether the search lists the solutions of this model.
    pub fn lists(&self, model: &Model) -> bool {
        self.all_solutions && model.goal == Goal::Satisfy && !model.search.on_restart.is_used()
    }

    /// Whether the search follows this model's annotations exactly.
    pub fn follows(&self, model: &Model) -> bool {
        !self.is_free && self.threads <= 1 && !model.search.strategies.is_empty()
    }

    /// Whether the search of this model is one walk, which no subsolver or other worker can help with.
    pub fn is_plain(&self, model: &Model) -> bool {
        self.lists(model) || self.follows(model) || model.search.on_restart.is_used()
    }

    /// Whether the search of this model has values to start from.
    pub fn is_warm(&self, model: &Model) -> bool {
        self.start.is_some() || !model.search.warm_start.is_empty()
    }
}

/// Settings that make faults likelier to show.
#[derive(Clone, Debug)]
pub struct Checks {
    /// Solves the model as it is.
    pub skips_presolve: bool,
    /// Posts no propagator that the model does not ask for.
    pub skips_implied: bool,
    /// Makes restarts, clause deletion and changes of subsolver happen all the time.
    pub is_restless: bool,
    /// Lowers each constraint, and folds the trail, as it would in a very large model.
    pub is_frugal: bool,
    /// Takes almost any movement of a bound for creeping.
    pub is_wary: bool,
    /// Changes what has been guessed of the model, given the seed.
    pub corrupts_guesses: Option<fn(&mut Parts, u64)>,
    /// A solution, which no learned clause may exclude until the search has one as good.
    /// It needs `skips_presolve`.
    pub planted: Option<Assignment>,
}

impl Checks {
    /// What the product runs with.
    const NONE: Self = Self {
        skips_presolve: false,
        skips_implied: false,
        is_restless: false,
        is_frugal: false,
        is_wary: false,
        corrupts_guesses: None,
        planted: None,
    };
}

impl Default for Checks {
    fn default() -> Self {
        Self::NONE
    }
}
