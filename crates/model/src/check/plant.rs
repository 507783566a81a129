//! The direct checks of set-ups, stocks and batches. None depends on the horizon.

use std::collections::{BTreeMap, BTreeSet};

use super::scheduling::durations_are_valid;
use crate::{Assignment, Batches, Reservoir, SetupSequence, Task};

/// The start, the end and the place of each present task, ascending.
fn in_order(tasks: &[Task], values: &Assignment) -> Vec<(i64, i64, usize)> {
    let placed = |(place, task): (usize, &Task)| {
        task.interval(values).map(|(start, end)| (start, end, place))
    };
    let mut intervals: Vec<_> = tasks.iter().enumerate().filter_map(placed).collect();
    intervals.sort_unstable();
    intervals
}

impl SetupSequence {
    pub(super) fn holds(&self, values: &Assignment) -> bool {
        let present = in_order(&self.tasks, values);
        let leaves_room = |earlier: &(i64, i64, usize), later: &(i64, i64, usize)| {
            earlier.1 + self.setup(earlier.2, later.2) <= later.0
        };
        if !durations_are_valid(&self.tasks, values) {
            false
        } else if self.next.is_empty() {
            present.is_sorted_by(leaves_room) || self.has_another_order(&present)
        } else {
            self.named_order(values).is_some_and(|order| {
                order.len() == present.len() && order.is_sorted_by(leaves_room)
            })
        }
    }

    /// The path that `next` gives, from the one present task that follows no other. `None` if it has some other arc.
    fn named_order(&self, values: &Assignment) -> Option<Vec<(i64, i64, usize)>> {
        let count = self.tasks.len();
        let place = |&term| {
            usize::try_from(values.value(term) - self.first).ok().filter(|&place| place < count)
        };
        let next: Vec<_> = self.next.iter().map(place).collect::<Option<_>>()?;
        let mut is_follower = vec![false; count];
        let arcs = (0..count)
            .filter(|&task| next[task] != task)
            .inspect(|&task| is_follower[next[task]] = true)
            .count();
        let first =
            (0..count).find(|&task| !is_follower[task] && values.holds(self.tasks[task].present));
        let path =
            std::iter::successors(first, |&task| Some(next[task]).filter(|&later| later != task));
        let placed =
            |task: usize| self.tasks[task].interval(values).map(|(start, end)| (start, end, task));
        let order: Vec<_> = path.take(count + 1).map(placed).collect::<Option<_>>()?;
        (arcs == order.len().saturating_sub(1) && order.len() <= count).then_some(order)
    }

    /// Whether the set-ups fit in any order of the empty tasks that share a moment. That is a Hamiltonian path on their
    /// families, so it takes a search.
    fn has_another_order(&self, present: &[(i64, i64, usize)]) -> bool {
        let groups: Vec<_> = present.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).collect();
        let families_in = |group: usize| {
            let tasks = groups.get(group).into_iter().copied().flatten();
            let mut families: Vec<_> = tasks.map(|task| self.families[task.2]).collect();
            families.sort_unstable();
            families
        };
        // A state has a group, the families that are left of it, and the end and the family of the last task.
        let (mut open, mut seen) =
            (vec![(0, families_in(0), None::<(i64, usize)>)], BTreeSet::new());
        while let Some((group, left, last)) = open.pop() {
            let Some(&[(start, end, _), ..]) = groups.get(group).copied() else { return true };
            for (place, &family) in left.iter().enumerate() {
                let is_repeat = place > 0 && left[place - 1] == family;
                if is_repeat
                    || last
                        .is_some_and(|(since, before)| since + self.setups[before][family] > start)
                {
                    continue;
                }
                let rest = [&left[..place], &left[place + 1..]].concat();
                let (group, rest) = if rest.is_empty() {
                    (group + 1, families_in(group + 1))
                } else {
                    (group, rest)
                };
                if seen.insert((group, rest.clone(), family)) {
                    open.push((group, rest, Some((end, family))));
                }
            }
        }
        false
    }
}

impl Reservoir {
    pub(super) fn holds(&self, values: &Assignment) -> bool {
        let mut by_moment = BTreeMap::<i64, i128>::new();
        for (event, &change) in self.events.iter().zip(&self.changes) {
            if values.holds(event.present) {
                *by_moment.entry(values.value(event.start)).or_default() +=
                    i128::from(values.value(change));
            }
        }
        let mut level = i128::from(self.initial);
        [0].into_iter().chain(by_moment.into_values()).all(|change| {
            level += change;
            (self.least.into()..=self.most.into()).contains(&level)
        })
    }
}

impl Batches {
    pub(super) fn holds(&self, values: &Assignment) -> bool {
        let mut running = in_order(&self.tasks, values);
        running.retain(|(start, end, _)| start < end);
        let batches: Vec<_> = running
            .chunk_by(|a, b| (a.0, a.1, self.families[a.2]) == (b.0, b.1, self.families[b.2]))
            .collect();
        let load = |batch: &[(i64, i64, usize)]| {
            batch.iter().map(|task| i128::from(self.sizes[task.2])).sum::<i128>()
        };
        durations_are_valid(&self.tasks, values)
            && batches.is_sorted_by(|earlier, later| earlier[0].1 <= later[0].0)
            && batches.iter().all(|batch| load(batch) <= self.capacity.into())
    }
}
