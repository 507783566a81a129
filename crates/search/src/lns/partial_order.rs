//! Neighbourhoods of a schedule. The tasks that are not freed keep their modes and their order, but
//! not their times, so that they can close up around the others.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use lacuna_core::{Bounds, TRUE};
use lacuna_lower::{Lowered, Order};
use lacuna_params as params;
use lacuna_propagators::resource::Resource;

use super::neighbourhoods::{Kept, Kind};
use crate::Searcher;

pub(super) struct PartialOrder {
    /// How many activities there are.
    count: usize,
    /// By order literal: the two activities, if it is between two.
    pairs: Vec<Option<[usize; 2]>>,
}

/// An activity that is present in the saved solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Placed {
    start: i64,
    end: i64,
    number: usize,
}

/// The activities that are present in the saved solution, earliest first.
fn placed(searcher: &Searcher) -> Vec<Placed> {
    let (engine, phases) = (searcher.engine(), searcher.phases());
    let mut placed = Vec::new();
    for (number, activity) in searcher.lowered().activities().all().iter().enumerate() {
        if let Some(task) = activity.tasks().iter().find(|task| phases.has(engine, task.present)) {
            placed.push(Placed { start: phases.lb(task.start), end: phases.lb(task.end), number });
        }
    }
    placed.sort_unstable();
    placed
}

impl PartialOrder {
    pub(super) fn new(lowered: &Lowered) -> Self {
        let number = |order: &Order| lowered.activities().starting_at(order.start.var);
        let pair = |both: &[Order]| Some([number(&both[0])?, number(&both[1])?]);
        let pairs = lowered.orders().chunks(2).flat_map(|both| [pair(both); 2]).collect();
        Self { count: lowered.activities().all().len(), pairs }
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    /// By activity: whether it is freed.
    pub(super) fn choose(&self, searcher: &mut Searcher, kind: Kind, size: f64) -> Vec<bool> {
        let (placed, mut rng) = (placed(searcher), searcher.rng().fork());
        let count = ((size * placed.len() as f64) as usize).max(2).min(placed.len());
        // An absent activity has no place in time, so only chance can free it.
        let mut is_free: Vec<_> = (0..self.len()).map(|_| rng.f64() < size).collect();
        if kind != Kind::RandomTasks {
            placed.iter().for_each(|entry| is_free[entry.number] = false);
        }
        match kind {
            Kind::TimeWindow => {
                let first =
                    rng.usize(..=placed.len()).saturating_sub(count / 2).min(placed.len() - count);
                placed[first..first + count].iter().for_each(|entry| is_free[entry.number] = true);
            }
            Kind::CriticalPath => free_around_critical_path(&placed, count, &mut is_free, &mut rng),
            Kind::Resources => {
                let mut resources: Vec<_> = searcher
                    .lowered()
                    .resources()
                    .iter()
                    .map(|posted| &posted.resource.tasks)
                    .collect();
                rng.shuffle(&mut resources);
                resources.sort_by_key(|tasks| tasks.len() <= 2);
                let tasks = resources.into_iter().flat_map(|tasks| {
                    tasks.iter().cycle().skip(rng.usize(..=tasks.len())).take(tasks.len())
                });
                let present =
                    tasks.filter(|task| searcher.phases().has(searcher.engine(), task.present));
                let freed = present
                    .filter_map(|task| searcher.lowered().activities().starting_at(task.start.var))
                    .filter(|&number| !std::mem::replace(&mut is_free[number], true));
                freed.take(count).for_each(drop);
            }
            _ => {}
        }
        is_free
    }

    pub(super) fn keep(&self, searcher: &mut Searcher, is_free: &[bool]) -> Kept {
        searcher.engine_mut().spend(5 * self.len() + self.pairs.len() / 2);
        let (lowered, engine, phases) = (searcher.lowered(), searcher.engine(), searcher.phases());
        let mut kept = Kept::default();
        let activities = lowered.activities().all().iter().zip(is_free);
        for task in activities.filter(|entry| !entry.1).flat_map(|entry| entry.0.tasks()) {
            if !phases.has(engine, task.present) {
                kept.bounds.push(engine.meaning(!task.present));
            } else if task.present != TRUE || !task.duration.is_constant() {
                kept.bounds.extend([
                    engine.meaning(task.present),
                    task.duration.at_most(phases.lb(task.duration)),
                ]);
            }
        }
        for (&Order { lit, .. }, pair) in lowered.orders().iter().zip(&self.pairs) {
            if pair.is_some_and(|[a, b]| !is_free[a] && !is_free[b])
                && phases.has(engine, lit)
                && !engine.is_true(lit)
            {
                kept.bounds.push(engine.meaning(lit));
            }
        }
        for posted in lowered.resources().iter().filter(|posted| !posted.has_literals) {
            Self::chain(searcher, &posted.resource, is_free, &mut kept);
        }
        kept
    }

    /// Orders the kept tasks of a resource just enough that they cannot overload it: each task takes
    /// its demand from those that gave theirs back first.
    fn chain(searcher: &Searcher, resource: &Resource, is_free: &[bool], kept: &mut Kept) {
        let (engine, phases) = (searcher.engine(), searcher.phases());
        let activities = searcher.lowered().activities();
        let Resource { tasks, demands, capacity, .. } = resource;
        let is_kept = |&index: &usize| {
            activities.starting_at(tasks[index].start.var).is_some_and(|number| !is_free[number])
                && phases.has(engine, tasks[index].present)
        };
        let mut order: Vec<_> = (0..tasks.len()).filter(is_kept).collect();
        order.sort_by_cached_key(|&index| {
            (phases.lb(tasks[index].start), phases.lb(tasks[index].end))
        });
        // The end of a task, the task, and how much of its demand has not been passed on.
        let mut returns =
            BinaryHeap::from([(Reverse(i64::MIN), None::<usize>, phases.lb(*capacity))]);
        for index in order {
            let demand = phases.lb(demands[index]);
            if !demands[index].is_constant() {
                kept.bounds.push(demands[index].at_most(demand));
            }
            let mut missing = demand;
            while missing > 0
                && let Some((end, giver, amount)) = returns.pop()
            {
                if let Some(giver) = giver {
                    kept.precedences.push((tasks[giver].end, tasks[index].start));
                }
                if amount > missing {
                    returns.push((end, giver, amount - missing));
                }
                missing -= amount;
            }
            if demand > 0 {
                returns.push((Reverse(phases.lb(tasks[index].end)), Some(index), demand));
            }
        }
    }
}

/// Walks back from the last end through activities that start as another ends, and frees some of
/// those with their neighbours in time.
fn free_around_critical_path(placed: &[Placed], count: usize, is_free: &mut [bool], rng: &mut Rng) {
    let mut by_end: Vec<usize> = (0..placed.len()).collect();
    rng.shuffle(&mut by_end);
    by_end.sort_by_key(|&place| placed[place].end);
    let (mut path, mut rest) = (Vec::new(), &by_end[..]);
    while let [earlier @ .., last] = rest {
        path.push(*last);
        rest =
            &earlier[..earlier.partition_point(|&place| placed[place].end <= placed[*last].start)];
    }
    let reach = 1 + 2 * placed.len() / path.len().max(1);
    rng.shuffle(&mut path);
    let centres = &path[..path.len().min(1 + count / params::LNS_CRITICAL_SPREAD.get())];
    centres.iter().for_each(|&place| is_free[placed[place].number] = true);
    for &centre in centres.iter().cycle().take(count.saturating_sub(centres.len())) {
        let place = (centre + rng.usize(..=2 * reach)).saturating_sub(reach).min(placed.len() - 1);
        is_free[placed[place].number] = true;
    }
}
