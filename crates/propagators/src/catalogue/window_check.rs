//! The energy check of `track`, `sliding_time_window` and `interval_and_sum`: the loads that must lie
//! in a span of time cannot exceed what the span supplies. It needs no compulsory parts.
//!
//! Explanation: the loads in the span, which is widened as far as the excess allows. O(n²).

use lacuna_core::{
    Bounds, Conflict, Context, Explanation, LIMIT, Priority, Propagator, Subscriptions, View,
};
use lacuna_params as params;

use crate::Task;

/// An amount that falls somewhere in `[start, end)`.
///
/// The amounts in a group add up. Of the groups on a trail only the largest counts, since they may
/// overlap. Both are numbered from 0, and below the number of loads.
#[derive(Clone, Copy, Debug)]
pub struct Load {
    /// Its first moment.
    pub start: View,
    /// The first moment after it.
    pub end: View,
    /// Its size, which is not negative.
    pub amount: View,
    /// Its group.
    pub group: usize,
    /// The trail of its group.
    pub trail: usize,
}

impl Load {
    /// A task's duration, which adds up with that of every other such load.
    pub fn of_task(task: &Task) -> Self {
        Self { start: task.start, end: task.end, amount: task.duration, group: 0, trail: 0 }
    }

    /// An amount at one moment, which adds up with that of every other such load.
    pub fn at_moment(&(start, amount): &(View, View)) -> Self {
        Self { start, end: start + 1, amount, group: 0, trail: 0 }
    }
}

/// How much a span of time holds, for a given limit.
#[derive(Clone, Copy, Debug)]
pub enum Supply {
    /// The limit in any window.
    Sliding {
        /// The length of a window.
        size: i64,
        /// The most that one moment holds.
        rate: i64,
    },
    /// The limit in each interval of this size, counted from 0.
    Aligned(i64),
}

impl Supply {
    fn of(self, from: i64, to: i64, limit: i64) -> i128 {
        let limit = i128::from(limit);
        match self {
            Self::Sliding { size, rate } => {
                let rest = i128::from((to - from) % size) * i128::from(rate);
                i128::from((to - from) / size) * limit + rest.min(limit)
            }
            Self::Aligned(size) => {
                i128::from((to - 1).div_euclid(size) - from.div_euclid(size) + 1) * limit
            }
        }
    }
}

/// The last value in `first..=last` that passes a test which `first` passes and which is monotone.
fn last_passing(mut first: i64, mut last: i64, passes: impl Fn(i64) -> bool) -> i64 {
    while first < last {
        let middle = last - (last - first) / 2;
        (first, last) = if passes(middle) { (middle, last) } else { (first, middle - 1) };
    }
    first
}

/// The propagator.
#[derive(Debug)]
pub struct WindowCheck {
    name: &'static str,
    loads: Vec<Load>,
    limit: View,
    supply: Supply,
    /// Each load's earliest start, latest end, least amount and index; latest first.
    by_start: Vec<(i64, i64, i64, usize)>,
    ends: Vec<i64>,
    /// By group: its amount in the current span.
    groups: Vec<i128>,
    /// By trail: the amount and the number of its largest group.
    trails: Vec<(i128, usize)>,
}

impl WindowCheck {
    /// The check, under this name in the statistics. The limit is not negative.
    pub fn new(name: &'static str, loads: Vec<Load>, limit: View, supply: Supply) -> Self {
        let (groups, trails) = (vec![0; loads.len()], vec![(0, 0); loads.len()]);
        Self { name, loads, limit, supply, by_start: Vec::new(), ends: Vec::new(), groups, trails }
    }

    fn check_spans_until(&mut self, context: &mut Context, to: i64) -> Result<(), Conflict> {
        context.spend(self.loads.len());
        self.groups.fill(0);
        self.trails.fill((0, 0));
        let mut total = 0;
        for (place, &(from, end, amount, index)) in self.by_start.iter().enumerate() {
            if end > to || from >= to {
                continue;
            }
            let Load { group, trail, .. } = self.loads[index];
            self.groups[group] += i128::from(amount);
            if self.groups[group] > self.trails[trail].0 {
                total += self.groups[group] - self.trails[trail].0;
                self.trails[trail] = (self.groups[group], group);
            }
            let (least, most) = (context.lb(self.limit), context.ub(self.limit));
            if self.supply.of(from, to, least) < total {
                let too_small =
                    last_passing(least, most, |limit| self.supply.of(from, to, limit) < total);
                context.infer_because(self.limit.at_least(too_small + 1), |why| {
                    let widest = last_passing(to, 2 * LIMIT, |to| {
                        self.supply.of(from, to, too_small) < total
                    });
                    self.cite_loads(why, place, to, widest);
                })?;
            }
        }
        Ok(())
    }

    /// Cites the loads that count in the span from the start at `place` until `to`.
    fn cite_loads(&self, why: &mut Explanation, place: usize, to: i64, widest: i64) {
        let from = self.by_start[place].0;
        for &(start, end, amount, index) in &self.by_start[..=place] {
            let load = self.loads[index];
            if end <= to && start < to && amount > 0 && self.trails[load.trail].1 == load.group {
                why.add(load.start.at_least(from));
                why.add(load.end.at_most(widest));
                why.add(load.amount.at_least(amount));
            }
        }
    }
}

impl Propagator for WindowCheck {
    fn name(&self) -> &'static str {
        self.name
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        let views = self.loads.iter().flat_map(|load| [load.start, -load.end, load.amount]);
        views.chain([-self.limit]).for_each(|view| subscriptions.lower(view, None));
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        self.by_start.clear();
        self.by_start.extend(self.loads.iter().enumerate().map(|(index, load)| {
            (context.lb(load.start), context.ub(load.end), context.lb(load.amount), index)
        }));
        self.by_start.sort_unstable_by_key(|entry| -entry.0);
        self.ends.clear();
        self.ends.extend(self.by_start.iter().map(|entry| entry.1));
        self.ends.sort_unstable();
        self.ends.dedup();
        let stride = 1 + self.loads.len() * self.ends.len() / params::COSTLY_PAIRS.get();
        let mut places = (0..self.ends.len()).rev().step_by(stride);
        places.try_for_each(|place| self.check_spans_until(context, self.ends[place]))
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }
}
