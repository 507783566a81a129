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
    /// Whether other constraints already keep each pair apart, so that this one only adds filtering.
    pub is_implied: bool,
}

/// Each task runs on one machine. At each moment at which some task runs on a machine, the demands
/// of those that do add up to at most the machine's bound. Durations are at least 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cumulatives {
    /// The tasks.
    pub tasks: Vec<Task>,
    /// By task: what it takes while it runs, of either sign.
    pub demands: Vec<Term>,
    /// By task: the number of its machine, which must exist even if the task is absent.
    pub machines: Vec<Term>,
    /// By machine. A lower bound is stated by negating these and the demands.
    pub bounds: Vec<Term>,
    /// The number of the first machine.
    pub first_machine: i64,
}

/// The parent is present exactly if a child is. It then lasts from the first start of a present
/// child to the last end of one. Otherwise its duration is 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    /// The whole.
    pub parent: Task,
    /// Its parts.
    pub children: Vec<Task>,
    /// Whether at most one child may be present.
    pub is_alternative: bool,
}
