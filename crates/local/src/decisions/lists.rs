//! Lists of activities, from priorities.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lacuna_structure::schedule::Schedule;

use crate::decoder::Entry;

/// The activities of the jobs whose predecessors have all been taken, by ascending key.
#[derive(Debug, Default)]
pub(crate) struct Eligible {
    /// By activity: how many predecessors it still waits for.
    missing: Vec<usize>,
    queue: BinaryHeap<Reverse<(i64, usize)>>,
}

impl Eligible {
    /// Starts afresh, with the activities that have no predecessor.
    pub(crate) fn reset(&mut self, schedule: &Schedule, key: impl Fn(usize) -> i64) {
        self.missing.clear();
        self.missing.extend(schedule.activities.iter().map(|activity| activity.predecessors.len()));
        schedule.milestones.iter().for_each(|&milestone| self.missing[milestone] = usize::MAX);
        let sources = (0..self.missing.len()).filter(|&activity| self.missing[activity] == 0);
        self.queue.extend(sources.map(|activity| Reverse((key(activity), activity))));
    }

    /// Takes the one with the least key. Its successors must be [released](Self::release) next.
    #[inline]
    pub(crate) fn pop(&mut self) -> Option<usize> {
        self.queue.pop().map(|Reverse((_, activity))| activity)
    }

    /// Puts the one that it has just given back with a new key, if another then comes first.
    #[inline]
    pub(crate) fn defer(&mut self, activity: usize, key: i64) -> bool {
        let is_outdone = self.queue.peek().is_some_and(|Reverse((least, _))| *least < key);
        if is_outdone {
            self.queue.push(Reverse((key, activity)));
        }
        is_outdone
    }

    #[inline]
    pub(crate) fn release(&mut self, successors: &[usize], key: impl Fn(usize) -> i64) {
        for &next in successors {
            self.missing[next] -= 1;
            if self.missing[next] == 0 {
                self.queue.push(Reverse((key(next), next)));
            }
        }
    }
}

/// The jobs one after another, in this order, and then the milestones.
pub(crate) fn by_jobs(schedule: &Schedule, order: impl IntoIterator<Item = usize>) -> Vec<Entry> {
    let activities =
        order.into_iter().flat_map(|job| &schedule.jobs[job]).chain(&schedule.milestones);
    activities.copied().map(Entry::of).collect()
}

/// The jobs by the least key of their activities. Those that use no resource count only if all do.
pub(crate) fn job_order(schedule: &Schedule, key: impl Fn(usize) -> i64) -> Vec<usize> {
    let is_idle = |activity: usize| {
        schedule.activities[activity].modes.iter().all(|mode| mode.uses.is_empty())
    };
    let mut order: Vec<_> = (0..schedule.jobs.len()).collect();
    order.sort_by_cached_key(|&job| {
        schedule.jobs[job].iter().map(|&member| (is_idle(member), key(member))).min()
    });
    order
}

/// The activities by ascending key, as far as their predecessors allow, and then the milestones.
pub(crate) fn by_keys(schedule: &Schedule, key: impl Fn(usize) -> i64) -> Vec<Entry> {
    let (mut eligible, mut list) = (Eligible::default(), Vec::new());
    eligible.reset(schedule, &key);
    while let Some(activity) = eligible.pop() {
        list.push(Entry::of(activity));
        eligible.release(&schedule.activities[activity].successors, &key);
    }
    list.extend(schedule.milestones.iter().copied().map(Entry::of));
    list
}

/// By activity: its earliest start if no resource were short, in its first mode.
pub(crate) fn heads(schedule: &Schedule) -> Vec<i64> {
    let mut heads: Vec<_> =
        schedule.activities.iter().map(|activity| activity.modes[0].earliest).collect();
    for activity in schedule.in_order() {
        for lag in &schedule.activities[activity].predecessors {
            heads[activity] = heads[activity].max(heads[lag.from] + lag.between(0, 0));
        }
    }
    heads
}
