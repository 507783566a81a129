//! Lists of activities, from priorities.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lacuna_structure::plant::Plant;

use super::decode::Entry;

fn entry(activity: usize) -> Entry {
    Entry { activity: activity as u32, mode: 0, start: 0, excess: 0 }
}

/// The jobs one after another, in this order, and then the milestones.
pub(super) fn list_by_jobs(plant: &Plant, order: impl IntoIterator<Item = usize>) -> Vec<Entry> {
    let activities = order.into_iter().flat_map(|job| &plant.jobs[job]).chain(&plant.milestones);
    activities.copied().map(entry).collect()
}

/// The jobs one after another, in the order in which they begin in a list.
pub(super) fn keep_jobs_together(plant: &Plant, list: &[Entry]) -> Vec<Entry> {
    let mut places = vec![0; list.len()];
    list.iter().enumerate().for_each(|(place, own)| places[own.activity as usize] = place);
    let mut order: Vec<_> = (0..plant.jobs.len()).collect();
    order.sort_by_cached_key(|&job| plant.jobs[job].iter().map(|&own| places[own]).min());
    list_by_jobs(plant, order)
}

/// The activities by ascending key, as far as their predecessors allow, and then the milestones. Where
/// the jobs have one order, each job goes by the key of its first activity that uses something.
pub(super) fn list_by_keys(plant: &Plant, key: impl Fn(usize) -> i64) -> Vec<Entry> {
    if plant.has_one_order {
        let is_work =
            |&&own: &&usize| plant.activities[own].modes.iter().any(|mode| !mode.uses.is_empty());
        let mut order: Vec<_> = (0..plant.jobs.len()).collect();
        order.sort_by_cached_key(|&job| plant.jobs[job].iter().find(is_work).map(|&own| key(own)));
        return list_by_jobs(plant, order);
    }
    let mut successors = vec![Vec::new(); plant.activities.len()];
    let mut missing = vec![0; plant.activities.len()];
    let mut ready = BinaryHeap::new();
    for &own in plant.jobs.iter().flatten() {
        let predecessors = &plant.activities[own].predecessors;
        predecessors.iter().for_each(|lag| successors[lag.from].push(own));
        missing[own] = predecessors.len();
        if predecessors.is_empty() {
            ready.push(Reverse((key(own), own)));
        }
    }
    let mut list = Vec::new();
    while let Some(Reverse((_, own))) = ready.pop() {
        list.push(entry(own));
        for &next in &successors[own] {
            missing[next] -= 1;
            if missing[next] == 0 {
                ready.push(Reverse((key(next), next)));
            }
        }
    }
    list.extend(plant.milestones.iter().copied().map(entry));
    list
}

/// The activities by their starts, which are given job by job.
pub(super) fn list_by_starts(plant: &Plant, starts: &[i64]) -> Vec<Entry> {
    let mut keys = vec![0; plant.activities.len()];
    plant.jobs.iter().flatten().zip(starts).for_each(|(&own, &start)| keys[own] = start);
    list_by_keys(plant, |own| keys[own])
}

/// By activity: its earliest start if no resource were short, in its first mode.
pub(super) fn heads(plant: &Plant) -> Vec<i64> {
    let mut heads: Vec<_> = plant.activities.iter().map(|own| own.modes[0].earliest).collect();
    for &own in plant.jobs.iter().flatten() {
        for lag in &plant.activities[own].predecessors {
            heads[own] = heads[own].max(heads[lag.from] + lag.between(0, 0));
        }
    }
    heads
}
