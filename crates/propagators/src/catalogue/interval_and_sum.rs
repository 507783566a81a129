//! Interval and sum: the heights of the tasks whose origin lies in one interval stay within a limit.
//!
//! Only intervals to which some task is confined have a load. The limit is at least each load, a
//! confined task's height is limited by the others', and an origin moves past each full interval.
//!
//! Explanation: enough of the tasks confined to the interval, tallest first. O(n log n).

use lacuna_core::{
    Bounds, Conflict, Context, Explanation, Priority, Propagator, Subscriptions, View,
};

/// A task that is confined to one interval.
#[derive(Clone, Copy, Debug)]
struct Confined {
    interval: i64,
    height: i64,
    task: usize,
    /// The heights in the interval, up to and including this one.
    total: i64,
}

/// The propagator. No height is negative, or greater than the limit.
#[derive(Debug)]
pub struct IntervalAndSum {
    size: i64,
    /// Origins and heights.
    tasks: Vec<(View, View)>,
    limit: View,
    /// By interval, then tallest first.
    confined: Vec<Confined>,
}

impl IntervalAndSum {
    /// The rule for intervals of a positive size, one of which begins at 0.
    pub fn new(size: i64, tasks: Vec<(View, View)>, limit: View) -> Self {
        Self { size, tasks, limit, confined: Vec::new() }
    }

    /// The same rule with time running backwards.
    pub fn mirrored(&self) -> Self {
        let tasks = self.tasks.iter().map(|&(origin, height)| (-origin + -1, height)).collect();
        Self::new(self.size, tasks, self.limit)
    }

    fn confine(&mut self, context: &Context) {
        self.confined.clear();
        for (task, &(origin, height)) in self.tasks.iter().enumerate() {
            let (interval, height) = (context.lb(origin).div_euclid(self.size), context.lb(height));
            if context.ub(origin) < (interval + 1) * self.size {
                self.confined.push(Confined { interval, height, task, total: height });
            }
        }
        self.confined.sort_unstable_by_key(|entry| (entry.interval, -entry.height));
        for index in 1..self.confined.len() {
            let (before, entry) = (self.confined[index - 1], &mut self.confined[index]);
            if before.interval == entry.interval {
                entry.total = entry.height.saturating_add(before.total);
            }
        }
    }

    fn load(&self, interval: i64) -> i64 {
        let up_to =
            &self.confined[..self.confined.partition_point(|entry| entry.interval <= interval)];
        up_to.last().filter(|entry| entry.interval == interval).map_or(0, |entry| entry.total)
    }

    fn cite_place(&self, why: &mut Explanation, task: usize, interval: i64) {
        why.add(self.tasks[task].0.at_least(interval * self.size));
        why.add(self.tasks[task].0.at_most((interval + 1) * self.size - 1));
    }

    /// Premises for: tasks other than `except` put at least `load` in the interval.
    fn cite_load(&self, why: &mut Explanation, except: usize, interval: i64, mut load: i64) {
        let first = self.confined.partition_point(|entry| entry.interval < interval);
        for entry in self.confined[first..].iter().filter(|entry| entry.task != except) {
            if load <= 0 {
                break;
            }
            self.cite_place(why, entry.task, interval);
            why.add(self.tasks[entry.task].1.at_least(entry.height.min(load)));
            load -= entry.height;
        }
    }
}

impl Propagator for IntervalAndSum {
    fn name(&self) -> &'static str {
        "intervalAndSum"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        for &(origin, height) in &self.tasks {
            subscriptions.bounds(origin, None);
            subscriptions.lower(height, None);
        }
        subscriptions.lower(-self.limit, None);
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        context.spend(3 * self.tasks.len());
        self.confine(context);
        let limit = context.ub(self.limit);
        for &Confined { interval, height, task, .. } in &self.confined {
            let load = self.load(interval).min(limit + 1);
            context.infer_because(self.limit.at_least(load), |why| {
                self.cite_load(why, usize::MAX, interval, load);
            })?;
            context.infer_because(self.tasks[task].1.at_most(limit - (load - height)), |why| {
                why.add(self.limit.at_most(limit));
                self.cite_place(why, task, interval);
                self.cite_load(why, task, interval, load - height);
            })?;
        }
        for (task, &(origin, height)) in self.tasks.iter().enumerate() {
            let (mut interval, least) =
                (context.lb(origin).div_euclid(self.size), context.lb(height));
            // A task that is confined already is part of the load, or will be in the next call.
            while context.ub(origin) >= (interval + 1) * self.size
                && self.load(interval) > (limit - least).max(0)
            {
                context.infer_because(origin.at_least((interval + 1) * self.size), |why| {
                    why.add(self.limit.at_most(limit));
                    why.add(height.at_least(least));
                    why.add(origin.at_least(interval * self.size));
                    self.cite_load(why, task, interval, limit - least + 1);
                })?;
                interval += 1;
            }
        }
        Ok(())
    }

    fn priority(&self) -> Priority {
        Priority::Moderate
    }
}
