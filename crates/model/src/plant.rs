//! The constraints for the parts of a plant: set-ups, stocks and batches.

use crate::{Task, Term};

/// The present tasks have an order in which each starts no earlier than the one directly before it ends, plus the set-up
/// between their families. Durations are at least 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SetupSequence {
    /// The tasks.
    pub tasks: Vec<Task>,
    /// By task: its row and column in `setups`.
    pub families: Vec<usize>,
    /// By the family of the earlier task, and then by that of the later. None is negative.
    pub setups: Vec<Vec<i64>>,
    /// By task: the number of the one directly after it, or its own if it is last or absent. It is empty if the model
    /// does not ask.
    pub next: Vec<Term>,
    /// The number of the first task.
    pub first: i64,
}

impl SetupSequence {
    /// The set-up between the tasks in two places.
    pub fn setup(&self, earlier: usize, later: usize) -> i64 {
        self.setups[self.families[earlier]][self.families[later]]
    }

    /// The longest set-up.
    pub fn longest_setup(&self) -> i64 {
        self.setups.iter().flatten().copied().max().unwrap_or(0)
    }
}

/// At each moment, the initial level plus the changes of the present events up to then lies in `least..=most`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reservoir {
    /// The events, as tasks of no duration.
    pub events: Vec<Task>,
    /// By event: what it adds to the level.
    pub changes: Vec<Term>,
    /// The level before the first event.
    pub initial: i64,
    /// The lowest level.
    pub least: i64,
    /// The highest level.
    pub most: i64,
}

/// Present tasks that overlap have the same family, start and end, and their sizes add up to at most the capacity.
/// Durations are at least 0, and a task of no duration overlaps nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Batches {
    /// The tasks.
    pub tasks: Vec<Task>,
    /// By task. They are numbered from 0.
    pub families: Vec<usize>,
    /// By task. None is negative.
    pub sizes: Vec<i64>,
    /// It is not negative.
    pub capacity: i64,
}
