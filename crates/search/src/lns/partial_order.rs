//! Neighbourhoods of a schedule. The tasks that are not freed keep their modes and their order, but
//! not their times, so that they can close up around the others.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lacuna_core::{Bounds, TRUE};
use lacuna_lower::Order;
use lacuna_propagators::resource::Resource;

use super::belongings::Belongings;
use super::neighbourhoods::Kept;
use crate::Searcher;

pub(super) struct PartialOrder<'a> {
    /// How many activities there are.
    count: usize,
    /// By order literal: the two activities, if it is between two.
    pairs: Vec<Option<[usize; 2]>>,
    /// `None` if the engine's tasks say all.
    belongings: Option<Belongings<'a>>,
}

/// An activity that is present in the saved solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Placed {
    pub(super) start: i64,
    pub(super) end: i64,
    pub(super) number: usize,
}

impl<'a> PartialOrder<'a> {
    pub(super) fn new(searcher: &mut Searcher<'a>) -> Self {
        let parts = searcher.parts().filter(|parts| parts.is_plant() && !parts.is_textbook());
        let belongings = parts.map(|parts| Belongings::new(searcher, parts));
        let lowered = searcher.lowered();
        let number = |order: &Order| lowered.task_groups().starting_at(order.start.var);
        let pair = |both: &[Order]| Some([number(&both[0])?, number(&both[1])?]);
        let pairs = lowered.orders().chunks(2).flat_map(|both| [pair(both); 2]).collect();
        let count = belongings.as_ref().map_or(lowered.task_groups().all().len(), Belongings::len);
        Self { count, pairs, belongings }
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    pub(super) fn belongings(&self) -> Option<&Belongings<'a>> {
        self.belongings.as_ref()
    }

    /// The activities that are present in the saved solution, earliest first.
    pub(super) fn placed(&self, searcher: &Searcher) -> Vec<Placed> {
        let (engine, phases) = (searcher.engine(), searcher.phases());
        let mut placed = Vec::new();
        for (number, activity) in searcher.lowered().task_groups().all().iter().enumerate() {
            if let Some(task) =
                activity.tasks().iter().find(|task| phases.has(engine, task.present))
            {
                placed.push(Placed {
                    start: phases.lb(task.start),
                    end: phases.lb(task.end),
                    number,
                });
            }
        }
        if let Some(belongings) = &self.belongings {
            belongings.add_placed(searcher, &mut placed);
        }
        placed.sort_unstable();
        placed
    }

    /// By resource: the activities that use it in the saved solution.
    pub(super) fn users(&self, searcher: &Searcher) -> Vec<Vec<usize>> {
        let mut users =
            self.belongings.as_ref().map_or_else(Vec::new, |belongings| belongings.users(searcher));
        if users.is_empty() {
            let (lowered, phases) = (searcher.lowered(), searcher.phases());
            for posted in lowered.resources() {
                let tasks = posted.resource.tasks.iter();
                let present = tasks.filter(|task| phases.has(lowered.engine(), task.present));
                users.push(
                    present
                        .filter_map(|task| lowered.task_groups().starting_at(task.start.var))
                        .collect(),
                );
            }
        }
        users
    }

    pub(super) fn keep(&self, searcher: &mut Searcher, is_free: &[bool]) -> Kept {
        searcher.engine_mut().spend(5 * self.len() + self.pairs.len() / 2);
        let (lowered, engine, phases) = (searcher.lowered(), searcher.engine(), searcher.phases());
        let mut kept = Kept::default();
        for (number, activity) in lowered.task_groups().all().iter().enumerate() {
            // Where the modes are known, a length that is no part of them may stretch.
            let has_modes =
                self.belongings.as_ref().is_some_and(|belongings| belongings.knows(number));
            for task in activity.tasks().iter().filter(|_| !is_free[number]) {
                if !phases.has(engine, task.present) {
                    kept.bounds.push(engine.meaning(!task.present));
                } else if task.present != TRUE || !task.duration.is_constant() {
                    kept.bounds.push(engine.meaning(task.present));
                    if !has_modes {
                        kept.bounds.push(task.duration.at_most(phases.lb(task.duration)));
                    }
                }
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
        if let Some(belongings) = &self.belongings {
            belongings.keep(searcher, is_free, &mut kept);
        }
        kept
    }

    /// Orders the kept tasks of a resource just enough that they cannot overload it: each task takes
    /// its demand from those that gave theirs back first.
    fn chain(searcher: &Searcher, resource: &Resource, is_free: &[bool], kept: &mut Kept) {
        let (engine, phases) = (searcher.engine(), searcher.phases());
        let activities = searcher.lowered().task_groups();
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
