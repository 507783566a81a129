//! Hall intervals: where `k` distinct views lie within `k` values, no other view can take one.
//!
//! In the order of their upper bounds, each view takes the least free value that it can. A run of
//! taken values that ends at the current upper bound is a Hall interval.
//!
//! Explanation, for the shortest such interval `[a, b]` that holds the view: the view is at least
//! `a`, and each member lies in `[a, b]`. O(n log n), plus the moves in a sorted list of runs.

use lacuna_core::{
    Bound, Bounds, Conflict, Context, Explanation, Priority, Propagator, Subscriptions, View,
};

/// Raises lower bounds. On its own, it fails whenever two fixed views are equal.
#[derive(Debug)]
pub struct HallIntervals {
    views: Vec<View>,
    priority: Priority,
    /// Upper bounds, lower bounds and indices, in the order of the last call.
    order: Vec<(i64, i64, usize)>,
    /// The runs of taken values, ascending.
    runs: Vec<(i64, i64)>,
    /// The widest Hall intervals so far, ascending.
    full: Vec<(i64, i64)>,
    /// The lower bounds and indices of an explanation's candidates.
    members: Vec<(i64, usize)>,
}

impl HallIntervals {
    /// The rule for these views.
    pub fn new(views: Vec<View>, priority: Priority) -> Self {
        let order = (0..views.len()).map(|index| (0, 0, index)).collect();
        Self { views, priority, order, runs: Vec::new(), full: Vec::new(), members: Vec::new() }
    }
}

/// Takes the least free value from `least` on. Returns the run that it is then in.
fn take(runs: &mut Vec<(i64, i64)>, least: i64) -> (i64, i64) {
    let place = runs.partition_point(|run| run.1 + 1 < least);
    match runs.get_mut(place) {
        Some(run) if run.0 <= least => run.1 += 1,
        _ => runs.insert(place, (least, least)),
    }
    if runs.get(place + 1).is_some_and(|next| next.0 == runs[place].1 + 1) {
        runs[place].1 = runs.remove(place + 1).1;
    }
    runs[place]
}

impl Propagator for HallIntervals {
    fn name(&self) -> &'static str {
        "hallIntervals"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        self.views.iter().for_each(|&view| subscriptions.bounds(view, None));
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        let Self { views, order, runs, full, .. } = self;
        context.spend(2 * views.len());
        for (most, least, index) in order.iter_mut() {
            (*most, *least) = (context.ub(views[*index]), context.lb(views[*index]));
        }
        order.sort_unstable_by_key(|entry| entry.0);
        runs.clear();
        full.clear();
        for &(most, mut least, index) in order.iter() {
            let interval = full.get(full.partition_point(|interval| interval.1 < least));
            if let Some(&(_, end)) = interval.filter(|interval| interval.0 <= least) {
                let hint = context.note([index as i64, end]);
                least = end + 1;
                context.infer(views[index].at_least(least), hint)?;
            }
            let run = take(runs, least);
            if run.1 == most {
                while full.pop_if(|interval| interval.0 >= run.0).is_some() {}
                full.push(run);
            }
        }
        Ok(())
    }

    fn explain(&mut self, hint: u32, _: Bound, why: &mut Explanation) {
        let [pruned, end] = why.recall(hint);
        let view = self.views[pruned as usize];
        let others = self.views.iter().enumerate().filter(|&(index, _)| index as i64 != pruned);
        let inside = others.filter(|&(_, &other)| why.holds(other.at_most(end)));
        self.members.clear();
        self.members.extend(inside.map(|(index, &other)| (why.lb(other), index)));
        self.members.sort_unstable_by(|a, b| b.cmp(a));

        let least = why.lb(view);
        let fill = |&count: &usize| {
            let start = end + 1 - count as i64;
            start <= least && start <= self.members[count - 1].0
        };
        let count = (1..=self.members.len()).find(fill).expect("the interval was full");
        let start = end + 1 - count as i64;
        why.add(view.at_least(start));
        for &(_, index) in &self.members[..count] {
            why.add(self.views[index].at_least(start));
            why.add(self.views[index].at_most(end));
        }
    }

    fn priority(&self) -> Priority {
        self.priority
    }
}
