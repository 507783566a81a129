//! The four constraints from the Global Constraint Catalogue.

use crate::{IntSet, Term};

/// Each instant is an open moment of its machine. Its virtual time is its real time, less the
/// number of the machine's closed moments before it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Calendar {
    /// The instants.
    pub instants: Vec<Instant>,
    /// The machines' distinct ids, ascending, each with its closed moments.
    pub machines: Vec<(i64, IntSet)>,
}

/// A start or an end in a [`Calendar`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instant {
    /// The id of its machine.
    pub machine: Term,
    /// Its time, counting only open moments.
    pub virtual_time: Term,
    /// Its time.
    pub real_time: Term,
    /// Whether the moment meant is the one just before that time.
    pub is_end: bool,
}

/// At each moment at which a task runs, the running tasks have exactly `required` distinct trails.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Track {
    /// At least 1.
    pub required: i64,
    /// By task: its trail.
    pub trails: Vec<i64>,
    /// By task: its first moment.
    pub origins: Vec<Term>,
    /// By task: the first moment after it, which is no earlier than its origin.
    pub ends: Vec<Term>,
}

/// The tasks' overlaps with any window of a given size add up to at most the limit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SlidingTimeWindow {
    /// At least 1.
    pub size: i64,
    /// The most work in a window.
    pub limit: Term,
    /// By task: its first moment.
    pub origins: Vec<Term>,
    /// By task: its length, which is at least 0.
    pub durations: Vec<Term>,
}

/// In each interval `k * size..(k + 1) * size`, the heights of the tasks that have their origin in
/// it add up to at most the limit. Origins and heights are at least 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IntervalAndSum {
    /// At least 1.
    pub size: i64,
    /// The most height in an interval.
    pub limit: Term,
    /// By task.
    pub origins: Vec<Term>,
    /// By task.
    pub heights: Vec<Term>,
}
