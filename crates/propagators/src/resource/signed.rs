//! A timetable for demands of either sign, under a capacity that binds only while some task runs.
//!
//! The lowest possible load counts a positive demand over its compulsory part, and a negative one
//! wherever its task may run. On each stretch of that profile:
//! - if a task surely runs, the capacity is at least the load, that task's demand is limited by the
//!   others' load, and a task whose negative demand is indispensable covers the stretch;
//! - a task that would take the load past the capacity keeps out.
//!
//! Explanation: for each other task, why it adds no less than was counted. O(n²).

use lacuna_core::{
    Bound, Bounds, Conflict, Context, Explanation, Priority, Propagator, Subscriptions,
};

use super::Resource;
use crate::task::{Stretch, find_edges, stretches};

/// The propagator, for both directions of time. A task that is present has a positive duration.
#[derive(Debug)]
pub struct SignedTimetable {
    resource: Resource,
    edges: Vec<i64>,
}

impl SignedTimetable {
    /// The rule on this resource.
    pub fn new(resource: Resource) -> Self {
        Self { resource, edges: Vec::new() }
    }

    /// The least that a task adds to the load at any moment of the stretch.
    fn share(&self, bounds: &impl Bounds, index: usize, Stretch { from, to }: Stretch) -> i128 {
        let (task, demand) = (self.resource.tasks[index], bounds.lb(self.resource.demands[index]));
        let counts = if demand > 0 {
            task.covers(bounds, from, to)
        } else {
            task.may_meet(bounds, from, to)
        };
        if counts { demand.into() } else { 0 }
    }

    /// Premises for the shares of all tasks but one.
    fn cite_load(&self, why: &mut Explanation, except: usize, stretch: Stretch) {
        let Resource { tasks, demands, .. } = &self.resource;
        for (index, task) in tasks.iter().enumerate().filter(|&(index, _)| index != except) {
            let share = self.share(why, index, stretch) as i64;
            if share > 0 {
                task.cite_cover(why, stretch.from, stretch.to);
            }
            if why.lb(demands[index]) >= share {
                why.add(demands[index].at_least(share));
            } else {
                task.cite_miss(why, stretch.from, stretch.to);
            }
        }
    }

    fn filter(&self, context: &mut Context, stretch: Stretch) -> Result<(), Conflict> {
        let Resource { tasks, demands, capacity, .. } = &self.resource;
        let Stretch { from, to } = stretch;
        context.spend(2 * tasks.len());
        let load: i128 = (0..tasks.len()).map(|index| self.share(context, index, stretch)).sum();
        let runner = tasks.iter().find(|task| task.covers(context, from, to));
        if let Some(runner) = runner {
            context.infer_because(capacity.at_least_wide(load), |why| {
                runner.cite_cover(why, from, to);
                self.cite_load(why, usize::MAX, stretch);
            })?;
        }

        let events = context.events();
        for (index, (task, &demand)) in tasks.iter().zip(demands.iter()).enumerate() {
            // Any inference may have changed the load. The next call goes on from there.
            if context.events() != events || !task.may_meet(context, from, to) {
                continue;
            }
            let room =
                i128::from(context.ub(*capacity)) - (load - self.share(context, index, stretch));
            let cite_room = |why: &mut Explanation| {
                why.add_ub(*capacity);
                self.cite_load(why, index, stretch);
            };
            if task.covers(context, from, to) {
                let limit: Bound = (-demand).at_least_wide(-room);
                context.infer_because(limit, |why| {
                    task.cite_cover(why, from, to);
                    cite_room(why);
                })?;
            } else if i128::from(context.lb(demand)) > room {
                task.keep_out(context, from, to, |why| {
                    why.add_lb(demand);
                    cite_room(why);
                })?;
            } else if let Some(runner) = runner.filter(|_| room < 0) {
                task.force_over(context, from, to, |why| {
                    runner.cite_cover(why, from, to);
                    cite_room(why);
                })?;
            }
        }
        Ok(())
    }
}

impl Propagator for SignedTimetable {
    fn name(&self) -> &'static str {
        "signedTimetable"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        self.resource.subscribe(subscriptions);
        self.resource.tasks.iter().for_each(|task| subscriptions.literal(!task.present, None));
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        let mut edges = std::mem::take(&mut self.edges);
        find_edges(self.resource.tasks.iter().copied(), context, &mut edges);
        let outcome = stretches(&edges).try_for_each(|stretch| self.filter(context, stretch));
        self.edges = edges;
        outcome
    }

    fn priority(&self) -> Priority {
        Priority::Moderate
    }
}
