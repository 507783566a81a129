//! Batches: a task that cannot end before a present one starts is in the same batch, or else comes after it. Either
//! way it starts and ends no earlier. If the two cannot share a batch, it starts after the other's end.
//!
//! Another propagator keeps the sizes within the capacity.
//!
//! Explanation: bounds of the two tasks. O(n log n), and a step for each pair that must meet.

use lacuna_core::{
    Bound, Bounds, Conflict, Context, Explanation, Priority, Propagator, Subscriptions, View,
};

use super::leaders::{Leader, Leaders};
use crate::{Guarded, Task};

/// The rule, which raises starts and ends.
#[derive(Debug)]
pub struct Batches {
    tasks: Vec<Task>,
    families: Vec<usize>,
    leaders: Leaders,
}

impl Batches {
    /// Each task has a family, and a positive duration if it is present.
    pub fn new(tasks: Vec<Task>, families: Vec<usize>) -> Self {
        Self { tasks, families, leaders: Leaders::default() }
    }

    /// Premises for: two tasks share no batch, if that is sure.
    fn apart(&self, bounds: &impl Bounds, a: usize, b: usize) -> Option<[Bound; 2]> {
        if self.families[a] != self.families[b] {
            return Some([!Bound::FALSE; 2]);
        }
        let below = |low: View, high: View| {
            let most = bounds.ub(low);
            (most < bounds.lb(high)).then(|| [low.at_most(most), high.at_least(most + 1)])
        };
        let (a, b) = (self.tasks[a], self.tasks[b]);
        [(a.start, b.start), (a.end, b.end), (a.duration, b.duration)]
            .into_iter()
            .find_map(|(x, y)| below(x, y).or_else(|| below(y, x)))
    }

    fn follow(&self, context: &mut Context, leader: Leader, pushed: usize) -> Result<(), Conflict> {
        let (first, task) = (self.tasks[leader.task], self.tasks[pushed]);
        let cite_order = |why: &mut Explanation| {
            why.add_literal(first.present);
            why.add(first.start.at_most(leader.latest_start));
            why.add(task.end.at_least(leader.latest_start + 1));
        };
        if let Some(premises) = self.apart(context, leader.task, pushed) {
            return task.guarded_start().raise_because(context, leader.earliest_end, |why| {
                cite_order(why);
                premises.into_iter().for_each(|premise| why.add(premise));
                why.add(first.end.at_least(leader.earliest_end));
            });
        }
        for (source, view) in [(first.start, task.start), (first.end, task.end)] {
            let least = context.lb(source);
            Guarded { view, guard: task.present }.raise_because(context, least, |why| {
                cite_order(why);
                why.add(source.at_least(least));
            })?;
        }
        Ok(())
    }
}

impl Propagator for Batches {
    fn name(&self) -> &'static str {
        "batches"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        self.tasks.iter().for_each(|task| task.subscribe(subscriptions, None));
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        self.leaders.update(&self.tasks, context);
        context.spend(4 * self.tasks.len());
        for (pushed, task) in self.tasks.iter().enumerate() {
            if context.is_false(task.present) {
                continue;
            }
            for leader in self.leaders.spanning(context.lb(task.end), context.lb(task.start)) {
                context.spend(2);
                if leader.task != pushed {
                    self.follow(context, leader, pushed)?;
                }
            }
        }
        Ok(())
    }

    fn priority(&self) -> Priority {
        Priority::Moderate
    }
}
