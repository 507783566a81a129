//! Sliding time window: no window of a given size holds more work than the limit.
//!
//! A task's least overlap with the window at `t` is a trapezium in `t`, so the load is greatest
//! where one of those has an upper corner: these are the critical windows. The limit is at least
//! the load of each. What the other tasks leave of the limit bounds a task's overlap, which moves
//! its start or shortens it. A start moves at once past all later windows that are as full.
//!
//! Explanation: the other tasks' least overlaps, less what is to spare. O(n²).

use lacuna_core::{
    Bounds, Conflict, Context, Explanation, Priority, Propagator, Subscriptions, View,
};

use crate::Task;

/// The propagator. No duration is negative, and no task is optional.
#[derive(Debug)]
pub struct SlidingTimeWindow {
    size: i64,
    limit: View,
    tasks: Vec<Task>,
    /// The tasks that have a least overlap with some window.
    bound_tasks: Vec<usize>,
    windows: Vec<i64>,
    /// The tasks that surely meet the current window, with their least overlaps.
    overlaps: Vec<(usize, i64)>,
}

impl SlidingTimeWindow {
    /// The rule for windows of a positive size.
    pub fn new(size: i64, limit: View, tasks: Vec<Task>) -> Self {
        Self {
            size,
            limit,
            tasks,
            bound_tasks: Vec::new(),
            windows: Vec::new(),
            overlaps: Vec::new(),
        }
    }

    fn find_critical_windows(&mut self, context: &Context) {
        self.bound_tasks.clear();
        self.windows.clear();
        for (index, task) in self.tasks.iter().enumerate() {
            let (lst, ect) = (context.ub(task.start), context.lb(task.end));
            let peak = context.lb(task.duration).min(self.size).min((ect - lst + self.size) / 2);
            if peak > 0 {
                self.bound_tasks.push(index);
                self.windows.extend([lst + peak - self.size, ect - peak]);
            }
        }
        self.windows.sort_unstable();
        self.windows.dedup();
    }

    /// The load of the window at `from`, if it is no more than a little over the limit.
    fn measure(&mut self, context: &mut Context, from: i64) -> i64 {
        context.spend(self.bound_tasks.len());
        self.overlaps.clear();
        let (mut load, limit) = (0, context.ub(self.limit));
        for &index in &self.bound_tasks {
            let overlap = self.tasks[index].least_overlap(context, from, from + self.size);
            if overlap > 0 && load <= limit {
                self.overlaps.push((index, overlap));
                load += overlap;
            }
        }
        load
    }

    /// Overlaps of tasks other than `except` that add up to `load`.
    fn shares(&self, except: usize, load: i64) -> impl Iterator<Item = (Task, i64)> + Clone {
        let others = self.overlaps.iter().filter(move |&&(index, _)| index != except);
        others.scan(load, |missing, &(index, overlap)| {
            let share = overlap.min(*missing);
            *missing -= share;
            (share > 0).then_some((self.tasks[index], share))
        })
    }

    /// Premises for: other tasks put `load` in each window from the one at `first` to that at `last`.
    fn cite_load(&self, why: &mut Explanation, except: usize, first: i64, last: i64, load: i64) {
        self.shares(except, load)
            .for_each(|(task, share)| task.cite_overlap(why, last, first + self.size, share));
    }

    /// Keeps a task's overlap with the measured window within what the others leave.
    fn filter(
        &self,
        context: &mut Context,
        index: usize,
        from: i64,
        load: i64,
    ) -> Result<(), Conflict> {
        let (task, to) = (self.tasks[index], from + self.size);
        let reach = (context.lb(task.end) - from).min(self.size);
        if reach <= 0 || context.lb(task.start) >= to {
            return Ok(());
        }
        let own = self.overlaps.iter().find(|entry| entry.0 == index).map_or(0, |entry| entry.1);
        let (others, room) = (load - own, context.ub(self.limit) - (load - own));
        if reach <= room || context.lb(task.start) >= to - room {
            return Ok(());
        }
        let cite = |why: &mut Explanation, last: i64| {
            why.add_ub(self.limit);
            why.add(task.end.at_least(from + room + 1));
            self.cite_load(why, index, from, last, others);
        };
        if context.lb(task.duration) > room {
            let ends =
                self.shares(index, others).map(|(other, share)| context.lb(other.end) - share);
            let last = ends.min().unwrap_or(context.ub(task.start));
            context.infer_because(task.start.at_least(last + self.size - room), |why| {
                why.add(task.duration.at_least(room + 1));
                cite(why, last);
            })
        } else if context.ub(task.start) < to - room {
            context.infer_because(task.duration.at_most(room), |why| {
                why.add(task.start.at_most(to - room - 1));
                cite(why, from);
            })
        } else {
            Ok(())
        }
    }

    /// Raises the limit to the load of the window at `from`, and filters these tasks against it.
    fn check(
        &mut self,
        context: &mut Context,
        from: i64,
        mut tasks: std::ops::Range<usize>,
    ) -> Result<(), Conflict> {
        let load = self.measure(context, from).min(context.ub(self.limit) + 1);
        context.infer_because(self.limit.at_least(load), |why| {
            self.cite_load(why, usize::MAX, from, from, load);
        })?;
        context.spend(tasks.len() / 2);
        tasks.try_for_each(|index| self.filter(context, index, from, load))
    }
}

impl Propagator for SlidingTimeWindow {
    fn name(&self) -> &'static str {
        "slidingTimeWindow"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        self.tasks.iter().for_each(|task| task.subscribe(subscriptions, None));
        subscriptions.lower(-self.limit, None);
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        self.find_critical_windows(context);
        for place in 0..self.windows.len() {
            self.check(context, self.windows[place], 0..self.tasks.len())?;
        }
        // A task that has no overlap yet would bring critical windows of its own.
        for index in 0..self.tasks.len() {
            let task = self.tasks[index];
            let peak = context.lb(task.duration).min(self.size);
            if context.fixed(task.start).is_none() {
                self.check(context, context.lb(task.start) + peak - self.size, index..index + 1)?;
                self.check(context, context.lb(task.end) - peak, index..index + 1)?;
            }
        }
        Ok(())
    }

    fn priority(&self) -> Priority {
        Priority::Moderate
    }
}
