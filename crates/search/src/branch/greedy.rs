//! Builds a schedule through the propagators, for models whose schedule cannot be built outside them.
//!
//! It takes the activity that can start first, gives it the mode in which it would end first, and
//! starts it as early as possible. A heap holds the activities, so no step looks at them all.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lacuna_core::{Bound, Bounds, Engine};
use lacuna_lower::{Lowered, TaskGroup};
use lacuna_propagators::Task;

use super::Brancher;
use crate::Searcher;

pub(crate) struct Greedy {
    /// The activities that are left, each under a bound on its earliest start.
    waiting: BinaryHeap<Reverse<(i64, usize)>>,
    /// The activities that have been placed, each with the level on which it was.
    placed: Vec<(usize, u32)>,
    /// By resource: the latest end of the tasks that have been placed on it.
    busy_until: Vec<i64>,
    /// The activity that is being placed. It keeps its turn even if its mode delays it.
    turn: Option<usize>,
}

impl Greedy {
    pub(crate) fn new(lowered: &Lowered) -> Self {
        let numbers = 0..lowered.task_groups().all().len();
        Self {
            waiting: numbers.map(|number| Reverse((i64::MIN, number))).collect(),
            placed: Vec::new(),
            turn: None,
            busy_until: vec![i64::MIN; lowered.resources().len()],
        }
    }

    /// The next decision on an activity, if it is not yet placed.
    fn place(&self, engine: &Engine, activity: &TaskGroup) -> Option<Bound> {
        let (tasks, start) = (activity.uses().iter(), activity.start());
        let open = tasks
            .filter(|(task, _)| !engine.is_true(task.present) && !engine.is_false(task.present));
        let end = |(task, resource): &&(Task, usize)| {
            engine.lb(task.start).max(self.busy_until[*resource]) + engine.lb(task.duration)
        };
        let mode = open.min_by_key(end).map(|(task, _)| engine.meaning(task.present));
        let is_open = engine.fixed(start).is_none() && !engine.is_false(engine.presence(start.var));
        mode.or(is_open.then(|| start.at_most(engine.lb(start))))
    }
}

impl Brancher for Greedy {
    fn decide(&mut self, searcher: &mut Searcher) -> Option<Bound> {
        let engine = searcher.engine();
        while let Some((number, _)) = self.placed.pop_if(|entry| entry.1 > engine.level()) {
            self.waiting.push(Reverse((i64::MIN, number)));
        }
        loop {
            let &Reverse((key, number)) = self.waiting.peek()?;
            let activity = &searcher.lowered().task_groups().all()[number];
            let earliest = engine.lb(activity.start());
            if key < earliest && self.turn != Some(number) {
                self.waiting.pop();
                self.waiting.push(Reverse((earliest, number)));
            } else if let Some(decision) = self.place(engine, activity) {
                self.turn = Some(number);
                return Some(decision);
            } else {
                self.waiting.pop();
                self.placed.push((number, engine.level()));
                for (task, resource) in
                    activity.uses().iter().filter(|(task, _)| engine.is_true(task.present))
                {
                    self.busy_until[*resource] =
                        self.busy_until[*resource].max(engine.lb(task.end));
                }
            }
        }
    }
}
