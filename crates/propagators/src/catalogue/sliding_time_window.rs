//! Sliding time window: no window of a given size holds more work than the limit.
//!
//! A task's least overlap with the window at `t` is a trapezium in `t`, so the load is greatest
//! where one of those has an upper corner: these are the critical windows. The limit is at least
//! the load of each. What the other tasks leave of the limit bounds a task's overlap, which moves
//! its start or shortens it. A start moves at once past all later windows that are as full.
//!
//! Explanation: the other tasks' least overlaps. What is to spare is spread over them all, so that
//! a clause gives each some room to move, in proportion to the unit of time. O(n²).

use lacuna_core::{
    Bound, Bounds, Conflict, Context, Explanation, Priority, Propagator, Subscriptions, View,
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
        let (bound_tasks, windows, overlaps) = Default::default();
        Self { size, limit, tasks, bound_tasks, windows, overlaps }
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

    /// The load of the window at `from`.
    fn measure(&mut self, context: &mut Context, from: i64) -> i64 {
        context.spend(self.bound_tasks.len());
        let overlap = |&index: &usize| {
            (index, self.tasks[index].least_overlap(context, from, from + self.size))
        };
        self.overlaps.clear();
        self.overlaps.extend(self.bound_tasks.iter().map(overlap).filter(|entry| entry.1 > 0));
        self.overlaps.iter().fold(0, |load, entry| load.saturating_add(entry.1))
    }

    /// Premises for: tasks other than `except` put `load` in each window from the one at `first` to
    /// the one at `last`.
    fn cite_load(&self, why: &mut Explanation, except: usize, first: i64, last: i64, load: i64) {
        let others =
            self.tasks.iter().enumerate().filter(|entry| entry.0 != except).map(|entry| entry.1);
        let overlap = |why: &Explanation, task: &Task| {
            let [a, b] = [first, last].map(|from| task.least_overlap(why, from, from + self.size));
            i128::from(a.min(b).max(0))
        };
        let overlaps = others.clone().map(|task| overlap(why, task)).filter(|&overlap| overlap > 0);
        let (mut count, mut spare) = overlaps
            .fold((0, -i128::from(load)), |(count, sum), overlap| (count + 1, sum + overlap));
        debug_assert!(spare >= 0, "the windows are not that full");
        for task in others {
            let overlap = overlap(why, task);
            if overlap > 0 {
                let given = if overlap <= spare { overlap } else { spare / count };
                (count, spare) = (count - 1, spare - given);
                if given < overlap {
                    task.cite_overlap(why, last, first + self.size, (overlap - given) as i64);
                }
            }
        }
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
        let task_overlap =
            self.overlaps.iter().find(|entry| entry.0 == index).map_or(0, |entry| entry.1);
        let room = context.ub(self.limit) - (load - task_overlap);
        if reach <= room || context.lb(task.start) >= to - room {
            Ok(())
        } else if context.lb(task.duration) > room {
            let others = self.overlaps.iter().filter(|entry| entry.0 != index);
            let ends = others.map(|&(other, overlap)| context.lb(self.tasks[other].end) - overlap);
            let last = ends.min().unwrap_or(context.ub(task.start).max(from));
            let hint = context.note([index as i64, from, last]);
            context.infer(task.start.at_least(last + self.size - room), hint)
        } else if context.ub(task.start) < to - room {
            context.infer_because(task.duration.at_most(room), |why| {
                why.add_ub(self.limit);
                why.add(task.start.at_most(to - room - 1));
                why.add(task.end.at_least(from + room + 1));
                self.cite_load(why, index, from, from, load - task_overlap);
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

    /// The task cannot overlap any of a run of windows by more than `room`. A weaker start first
    /// allows more room, and then a shorter run. The run begins as late as the task's end permits,
    /// which asks least of the others' latest starts.
    fn explain(&mut self, hint: u32, needed: Bound, why: &mut Explanation) {
        let [index, from, last] = why.recall(hint);
        let (task, end) = (self.tasks[index as usize], why.lb(self.tasks[index as usize].end));
        let start = task.start.weakest(needed);
        let most = why.lb(task.duration).min(self.size).min(end - from) - 1;
        let room = most.min(last + self.size - start);
        let last = from.max(start - self.size + room);
        let first = last.min(end - room - 1);
        why.add(task.end.at_least(first + room + 1));
        why.add(task.duration.at_least(room + 1));
        let load = why.add_ub(self.limit) - room;
        self.cite_load(why, index as usize, first, last, load);
    }

    fn priority(&self) -> Priority {
        Priority::Moderate
    }
}
