//! Neighbourhoods of a schedule. The tasks that are not freed keep their modes and their order, but
//! not their times, so that they can close up around the others.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use lacuna_core::{Bounds, SignedVar, TRUE};
use lacuna_model::Map;
use lacuna_propagators::Task;
use lacuna_propagators::resource::Resource;

use super::neighbourhoods::{Kept, Kind};
use crate::searcher::Searcher;

/// The activities of a model. Tasks that share their start variable are one activity.
pub(super) struct Activities {
    /// By the number of a start or end variable.
    numbers: Map<usize, usize>,
    /// By activity.
    tasks: Vec<Vec<Task>>,
    /// By order literal: the two activities, if it is between two.
    pairs: Vec<Option<[usize; 2]>>,
}

/// A present activity in the guide: its start, its end and its number.
type Placed = (i64, i64, usize);

impl Activities {
    pub(super) fn new(searcher: &Searcher) -> Self {
        let (mut numbers, mut tasks) = (Map::default(), Vec::<Vec<Task>>::new());
        let all = searcher.resources.iter().flat_map(|posted| posted.resource.tasks.iter());
        for task in all.filter(|task| !task.start.is_constant()) {
            let number = *numbers.entry(task.start.var.variable()).or_insert_with(|| {
                tasks.push(Vec::new());
                tasks.len() - 1
            });
            if !tasks[number].contains(task) {
                tasks[number].push(*task);
            }
        }
        let number = |var: SignedVar| numbers.get(&var.variable()).copied();
        let pairs = searcher
            .orders
            .literals
            .chunks(2)
            .flat_map(|both| [number(both[0].2.var).zip(number(both[1].2.var)); 2]);
        let pairs = pairs.map(|pair| pair.map(Into::into)).collect();
        Self { numbers, tasks, pairs }
    }

    pub(super) fn len(&self) -> usize {
        self.tasks.len()
    }

    fn number(&self, task: &Task) -> Option<usize> {
        self.numbers.get(&task.start.var.variable()).copied()
    }

    /// The activities that are present in the guide, earliest first.
    fn placed(&self, Searcher { engine, guide, .. }: &Searcher) -> Vec<Placed> {
        let place = |(number, tasks): (usize, &Vec<Task>)| {
            let task = tasks.iter().find(|task| guide.has(engine, task.present))?;
            Some((guide.lb(task.start), guide.lb(task.end), number))
        };
        let mut placed: Vec<_> = self.tasks.iter().enumerate().filter_map(place).collect();
        placed.sort_unstable();
        placed
    }

    /// By activity: whether it is freed.
    pub(super) fn choose(&self, searcher: &mut Searcher, kind: Kind, size: f64) -> Vec<bool> {
        let (placed, mut rng) = (self.placed(searcher), searcher.rng.fork());
        let count = ((size * placed.len() as f64) as usize).max(2).min(placed.len());
        // An absent activity has no place in time, so only chance can free it.
        let mut is_free: Vec<_> = (0..self.len()).map(|_| rng.f64() < size).collect();
        placed
            .iter()
            .filter(|_| kind != Kind::RandomTasks)
            .for_each(|entry| is_free[entry.2] = false);
        match kind {
            Kind::TimeWindow => {
                let first =
                    rng.usize(..=placed.len()).saturating_sub(count / 2).min(placed.len() - count);
                placed[first..first + count].iter().for_each(|entry| is_free[entry.2] = true);
            }
            Kind::CriticalPath => free_around_critical_path(&placed, count, &mut is_free, &mut rng),
            Kind::Resources => {
                let mut resources: Vec<_> =
                    searcher.resources.iter().map(|posted| &posted.resource.tasks).collect();
                rng.shuffle(&mut resources);
                resources.sort_by_key(|tasks| tasks.len() <= 2);
                let tasks = resources.into_iter().flat_map(|tasks| {
                    tasks.iter().cycle().skip(rng.usize(..=tasks.len())).take(tasks.len())
                });
                let present =
                    tasks.filter(|task| searcher.guide.has(&searcher.engine, task.present));
                let freed = present
                    .filter_map(|task| self.number(task))
                    .filter(|&number| !std::mem::replace(&mut is_free[number], true));
                freed.take(count).for_each(drop);
            }
            _ => {}
        }
        is_free
    }

    pub(super) fn keep(&self, searcher: &mut Searcher, is_free: &[bool]) -> Kept {
        searcher.engine.spend(5 * self.len() + self.pairs.len() / 2);
        let Searcher { engine, guide, orders, resources, .. } = &*searcher;
        let mut kept = Kept::default();
        for task in
            self.tasks.iter().zip(is_free).filter(|entry| !entry.1).flat_map(|entry| entry.0)
        {
            if !guide.has(engine, task.present) {
                kept.bounds.push(engine.meaning(!task.present));
            } else if task.present != TRUE || !task.duration.is_constant() {
                kept.bounds.extend([
                    engine.meaning(task.present),
                    task.duration.at_most(guide.lb(task.duration)),
                ]);
            }
        }
        for (&(lit, ..), pair) in orders.literals.iter().zip(&self.pairs) {
            if pair.is_some_and(|[a, b]| !is_free[a] && !is_free[b])
                && guide.has(engine, lit)
                && !engine.is_true(lit)
            {
                kept.bounds.push(engine.meaning(lit));
            }
        }
        for posted in resources.iter().filter(|posted| !posted.has_literals) {
            self.chain(searcher, &posted.resource, is_free, &mut kept);
        }
        kept
    }

    /// Orders the kept tasks of a resource just enough that they cannot overload it: each task takes
    /// its demand from those that gave theirs back first.
    fn chain(
        &self,
        Searcher { engine, guide, .. }: &Searcher,
        resource: &Resource,
        is_free: &[bool],
        kept: &mut Kept,
    ) {
        let Resource { tasks, demands, capacity } = resource;
        let is_kept = |&index: &usize| {
            self.number(&tasks[index]).is_some_and(|number| !is_free[number])
                && guide.has(engine, tasks[index].present)
        };
        let mut order: Vec<_> = (0..tasks.len()).filter(is_kept).collect();
        order.sort_by_cached_key(|&index| {
            (guide.lb(tasks[index].start), guide.lb(tasks[index].end))
        });
        // The end of a task, the task, and how much of its demand has not been passed on.
        let mut returns =
            BinaryHeap::from([(Reverse(i64::MIN), None::<usize>, guide.lb(*capacity))]);
        for index in order {
            let demand = guide.lb(demands[index]);
            kept.bounds
                .extend((!demands[index].is_constant()).then(|| demands[index].at_most(demand)));
            let mut missing = demand;
            while missing > 0
                && let Some((end, giver, amount)) = returns.pop()
            {
                kept.precedences.extend(giver.map(|giver| (tasks[giver].end, tasks[index].start)));
                returns.extend((amount > missing).then_some((end, giver, amount - missing)));
                missing -= amount;
            }
            returns.extend((demand > 0).then_some((
                Reverse(guide.lb(tasks[index].end)),
                Some(index),
                demand,
            )));
        }
    }
}

/// Walks back from the last end through activities that start as another ends, and frees some of
/// those with their neighbours in time.
fn free_around_critical_path(placed: &[Placed], count: usize, is_free: &mut [bool], rng: &mut Rng) {
    let mut by_end: Vec<usize> = (0..placed.len()).collect();
    rng.shuffle(&mut by_end);
    by_end.sort_by_key(|&place| placed[place].1);
    let (mut path, mut rest) = (Vec::new(), &by_end[..]);
    while let [earlier @ .., last] = rest {
        path.push(*last);
        rest = &earlier[..earlier.partition_point(|&place| placed[place].1 <= placed[*last].0)];
    }
    let reach = 1 + 2 * placed.len() / path.len().max(1);
    rng.shuffle(&mut path);
    let centres = &path[..path.len().min(1 + count / 3)];
    centres.iter().for_each(|&place| is_free[placed[place].2] = true);
    for &centre in centres.iter().cycle().take(count.saturating_sub(centres.len())) {
        let place = (centre + rng.usize(..=2 * reach)).saturating_sub(reach).min(placed.len() - 1);
        is_free[placed[place].2] = true;
    }
}
