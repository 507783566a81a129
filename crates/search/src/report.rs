//! What a search tells its caller.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Mutex;

use lacuna_core::Tally;
use lacuna_model::{Assignment, Model, Violation};

/// Hears from a search, one call at a time.
pub trait Listener: Sync {
    /// Takes the model that presolve has made, before the search.
    fn presolved(&self, _model: &Model) {}

    /// Takes a new solution, which is better than the last if there is an objective.
    /// `finder` names the tactic that found it.
    fn solution(&self, values: &Assignment, finder: &'static str) -> ControlFlow<()>;

    /// Takes the latest statistics, every few milliseconds of search.
    fn progress(&self, _statistics: &Statistics) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Whether the search should keep as few clauses as it can. Any worker may ask at any time.
    fn is_short_of_memory(&self) -> bool {
        false
    }
}

/// A listener that keeps all solutions.
#[derive(Debug, Default)]
pub struct Collector(Mutex<Vec<Assignment>>);

impl Collector {
    /// The solutions, in the order found.
    pub fn into_solutions(self) -> Vec<Assignment> {
        self.0.into_inner().expect("no listener panics")
    }
}

impl Listener for Collector {
    fn solution(&self, values: &Assignment, _: &'static str) -> ControlFlow<()> {
        self.0.lock().expect("no listener panics").push(values.clone());
        ControlFlow::Continue(())
    }
}

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// There is no other solution, or no better one.
    Complete,
    /// The listener had had enough, or the options allow no more.
    Stopped,
}

/// An internal error: the search found values that are not a solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the search found values that break {0}")]
pub struct Fault(pub Violation);

/// What a search has done so far, over all its engines.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    /// Decisions.
    pub nodes: u64,
    /// Conflicts.
    pub failures: u64,
    /// Restarts.
    pub restarts: u64,
    /// Clauses learned.
    pub nogoods: u64,
    /// How many of those, of three or more literals, are still kept.
    pub kept_nogoods: u64,
    /// Conflicts that undid more than one level.
    pub backjumps: u64,
    /// The most decisions on one branch.
    pub peak_depth: u32,
    /// Integer variables after presolve.
    pub int_variables: usize,
    /// Boolean variables after presolve.
    pub bool_variables: usize,
    /// Variables of one engine that have crept across a wide domain, or are beside one that has.
    pub creeping: usize,
    /// The work done, in the steps of [`Engine::work`](lacuna_core::Engine::work).
    pub work: u64,
    /// Propagators in one engine.
    pub propagators: usize,
    /// By the name of a rule.
    pub rules: BTreeMap<&'static str, Tally>,
    /// No solution has a better objective.
    pub objective_bound: Option<i64>,
}

impl Statistics {
    pub(crate) fn absorb(&mut self, other: &Self) {
        self.nodes += other.nodes;
        self.failures += other.failures;
        self.work += other.work;
        self.creeping = self.creeping.max(other.creeping);
        self.restarts += other.restarts;
        self.nogoods += other.nogoods;
        self.kept_nogoods += other.kept_nogoods;
        self.backjumps += other.backjumps;
        self.peak_depth = self.peak_depth.max(other.peak_depth);
        self.int_variables = self.int_variables.max(other.int_variables);
        self.bool_variables = self.bool_variables.max(other.bool_variables);
        self.propagators = self.propagators.max(other.propagators);
        other
            .rules
            .iter()
            .for_each(|(&name, &tally)| *self.rules.entry(name).or_default() += tally);
    }
}
