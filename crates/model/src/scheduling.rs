//! The scheduling constraints.

use crate::{Literal, Term};

/// A task, which runs at the moments `start <= t < start + duration` if it is present.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Task {
    /// Its first moment.
    pub start: Term,
    /// Its length.
    pub duration: Term,
    /// Whether it takes part. [`Literal::TRUE`] unless it is optional.
    pub present: Literal,
}

/// At each moment, the demands of the running tasks add up to at most the capacity.
///
/// Durations and demands are at least 0, and with any task so is the capacity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cumulative {
    /// The tasks.
    pub tasks: Vec<Task>,
    /// By task: what it takes while it runs.
    pub demands: Vec<Term>,
    /// What there is.
    pub capacity: Term,
}

/// Of any two present tasks, one ends before the other starts. Durations are at least 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Disjunctive {
    /// The tasks.
    pub tasks: Vec<Task>,
    /// Whether that goes for tasks of zero duration too.
    pub is_strict: bool,
}
