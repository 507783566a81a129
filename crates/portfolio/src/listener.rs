//! What a search tells its caller.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Mutex;

use lacuna_model::{Assignment, Model, Violation};
use lacuna_search::Statistics;

/// What has found a solution.
#[derive(Clone, Copy, Debug)]
pub struct Finder {
    /// The name of a subsolver, or `search` where there are none.
    pub subsolver: &'static str,
    /// Which of its methods, if it has several.
    pub method: Option<&'static str>,
}

impl fmt::Display for Finder {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.method {
            Some(method) => write!(out, "{} ({method})", self.subsolver),
            None => out.write_str(self.subsolver),
        }
    }
}

/// Hears from a search, one call at a time.
pub trait Listener: Sync {
    /// Takes the model that presolve has made, before the search.
    fn presolved(&self, _model: &Model) {}

    /// Hears which of the model's goals the search turns to, if it has several. Bounds are then on that one.
    fn level(&self, _level: usize) {}

    /// Takes a new solution, which is better than the last if there is an objective.
    fn solution(&self, values: &Assignment, finder: Finder) -> ControlFlow<()>;

    /// Hears of the places of the constraints that one plan of local search breaks. Any worker may tell at any time.
    fn near_miss(&self, _broken: &[usize]) {}

    /// Takes the latest statistics, every few milliseconds of search.
    fn progress(&self, _statistics: &Statistics) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Whether there is a limit on memory, so that workers should start one by one.
    fn limits_memory(&self) -> bool {
        false
    }

    /// Whether the search should keep as few clauses, and workers, as it can. Any worker may ask at any time.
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
    fn solution(&self, values: &Assignment, _: Finder) -> ControlFlow<()> {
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
