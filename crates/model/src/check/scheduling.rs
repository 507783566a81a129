//! The direct checks of the scheduling constraints. Each takes O(n log n), whatever the horizon.

use crate::{Assignment, Cumulative, Cumulatives, Disjunctive, Span, Task};

impl Task {
    /// Its start and end, if it is present.
    pub(super) fn interval(&self, values: &Assignment) -> Option<(i64, i64)> {
        let start = values.value(self.start);
        values.holds(self.present).then(|| (start, start + values.value(self.duration)))
    }
}

pub(super) fn durations_are_valid(tasks: &[Task], values: &Assignment) -> bool {
    tasks.iter().all(|task| values.value(task.duration) >= 0)
}

/// The total height of each stretch of time in which some of the intervals run.
fn loads(intervals: impl Iterator<Item = ((i64, i64), i64)>) -> Vec<i128> {
    let running = intervals.filter(|((start, end), _)| start < end);
    let mut events: Vec<_> = running.flat_map(|((s, e), h)| [(s, 1, h), (e, -1, -h)]).collect();
    events.sort_unstable();
    let (mut count, mut load) = (0, 0);
    let after_moment = |moment: &[(i64, i64, i64)]| {
        count += moment.iter().map(|event| event.1).sum::<i64>();
        load += moment.iter().map(|event| i128::from(event.2)).sum::<i128>();
        (count > 0).then_some(load)
    };
    events.chunk_by(|a, b| a.0 == b.0).filter_map(after_moment).collect()
}

impl Cumulative {
    pub(super) fn holds(&self, values: &Assignment) -> bool {
        let capacity = values.value(self.capacity);
        let demands = self.demands.iter().map(|&demand| values.value(demand));
        let tasks = self.tasks.iter().zip(demands.clone());
        let loads =
            loads(tasks.filter_map(|(task, demand)| Some((task.interval(values)?, demand))));
        durations_are_valid(&self.tasks, values)
            && demands.clone().all(|demand| demand >= 0 && capacity >= 0)
            && loads.iter().all(|&load| load <= capacity.into())
    }
}

impl Disjunctive {
    pub(super) fn holds(&self, values: &Assignment) -> bool {
        let present = self.tasks.iter().filter_map(|task| task.interval(values));
        let mut intervals: Vec<_> = present.filter(|(s, e)| self.is_strict || s < e).collect();
        intervals.sort_unstable();
        durations_are_valid(&self.tasks, values)
            && intervals.windows(2).all(|pair| pair[0].1 <= pair[1].0)
    }
}

impl Cumulatives {
    pub(super) fn holds(&self, values: &Assignment) -> bool {
        let mut by_machine = vec![Vec::new(); self.bounds.len()];
        for ((task, &demand), &machine) in self.tasks.iter().zip(&self.demands).zip(&self.machines)
        {
            let place = usize::try_from(values.value(machine) - self.first_machine).ok();
            let Some(tasks) = place.and_then(|place| by_machine.get_mut(place)) else {
                return false;
            };
            tasks.extend(task.interval(values).map(|interval| (interval, values.value(demand))));
        }
        durations_are_valid(&self.tasks, values)
            && by_machine.into_iter().zip(&self.bounds).all(|(tasks, &bound)| {
                loads(tasks.into_iter()).iter().all(|&load| load <= values.value(bound).into())
            })
    }
}

impl Span {
    pub(super) fn holds(&self, values: &Assignment) -> bool {
        let children = self.children.iter().filter_map(|child| child.interval(values));
        let hull = children.clone().reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        self.parent.interval(values) == hull
            && (hull.is_some() || values.value(self.parent.duration) == 0)
            && (!self.is_alternative || children.count() <= 1)
    }
}
