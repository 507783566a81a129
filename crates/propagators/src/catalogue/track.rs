//! Track: whenever a task runs, the running tasks are on exactly `n` trails. A sweep counts, for each
//! stretch of time, the trails that must run throughout it and those that may run in it.
//! - If `n` must, the tasks of the other trails keep out. Explanation: a covering task for each.
//! - If fewer than `n` may, all tasks keep out. Explanation: the tasks of the rest miss the stretch.
//! - If one must and just `n` may, the only task that can supply a trail covers the stretch.
//!
//! It sweeps only the time in which the changed tasks could ever run. O(n log n), plus the number of
//! tasks that may run in each stretch.

use std::cmp::Reverse;

use lacuna_core::{Bounds, Conflict, Context, Explanation, Priority, Propagator, Subscriptions};

use crate::Task;
use crate::task::{Stretch, find_edges, stretches};

const ALWAYS: Stretch = Stretch { from: i64::MIN, to: i64::MAX };

/// What one trail does in a stretch.
#[derive(Clone, Copy, Debug)]
enum State {
    /// None of its tasks can run.
    Idle,
    /// Only this task can.
    Only(usize),
    /// Several can.
    Open,
    /// This task runs throughout.
    Covered(usize),
}

/// The propagator, for both directions of time. A task is present if it has a positive duration.
#[derive(Debug)]
pub struct Track {
    required: usize,
    tasks: Vec<Task>,
    /// By task: its trail, counting from 0.
    trails: Vec<usize>,
    /// By task: a time that holds every window that it has had since the root last settled.
    reaches: Vec<Stretch>,
    /// By trail.
    states: Vec<State>,
    /// The tasks that the sweep has yet to reach, with their earliest starts, latest first.
    ahead: Vec<(i64, usize)>,
    /// Those that may run in its stretch.
    near: Vec<usize>,
    edges: Vec<i64>,
}

impl Track {
    /// The constraint that `required` trails run, or none.
    pub fn new(required: usize, tasks: Vec<Task>, trails: Vec<usize>) -> Self {
        let states = vec![State::Idle; trails.iter().max().map_or(0, |last| last + 1)];
        let (reaches, (ahead, near, edges)) = (vec![ALWAYS; tasks.len()], Default::default());
        Self { required, tasks, trails, reaches, states, ahead, near, edges }
    }

    /// The time outside which nothing has changed since the last call. It takes in what a task has
    /// just given up at the root, where others may now lack its trail.
    fn changed_time(&mut self, context: &Context) -> Stretch {
        let reach = |&tag: &u32| {
            let Task { start, end, .. } = self.tasks[tag as usize];
            let now = Stretch { from: context.root_lb(start), to: -context.root_lb(-end) };
            std::mem::replace(&mut self.reaches[tag as usize], now)
        };
        let hull =
            |a: Stretch, b: Stretch| Stretch { from: a.from.min(b.from), to: a.to.max(b.to) };
        context.changes().iter().map(reach).reduce(hull).unwrap_or(ALWAYS)
    }

    /// Moves the sweep on to a stretch, and finds what each trail does in it.
    fn survey(&mut self, context: &mut Context, Stretch { from, to }: Stretch) {
        while let Some((_, index)) = self.ahead.pop_if(|entry| entry.0 < to) {
            self.near.push(index);
        }
        self.near.retain(|&index| context.ub(self.tasks[index].end) > from);
        context.spend(1 + (self.near.len() + self.states.len()) / 2);
        self.states.fill(State::Idle);
        for &index in &self.near {
            let task = self.tasks[index];
            if task.may_meet(context, from, to) {
                let state = &mut self.states[self.trails[index]];
                *state = match *state {
                    _ if task.covers(context, from, to) => State::Covered(index),
                    State::Idle => State::Only(index),
                    State::Only(_) => State::Open,
                    other => other,
                };
            }
        }
    }

    /// One covering task for each trail that has any.
    fn runners(&self) -> impl Iterator<Item = usize> {
        self.states
            .iter()
            .filter_map(|state| if let State::Covered(index) = state { Some(*index) } else { None })
    }

    /// Premises for: at most this many trails can run, by citing enough of those that are idle.
    fn cite_idle(&self, why: &mut Explanation, Stretch { from, to }: Stretch, at_most: usize) {
        let is_idle = |&trail: &usize| matches!(self.states[trail], State::Idle);
        let cited =
            (0..self.states.len()).filter(is_idle).take(self.states.len().saturating_sub(at_most));
        let Some(last) = cited.last() else { return };
        let tasks = self
            .tasks
            .iter()
            .zip(&self.trails)
            .filter(|(_, trail)| **trail <= last && is_idle(trail));
        tasks.for_each(|(task, _)| task.cite_miss(why, from, to));
    }

    fn filter(&self, context: &mut Context, stretch: Stretch) -> Result<(), Conflict> {
        let Stretch { from, to } = stretch;
        let must = self.runners().count();
        let may = self.states.iter().filter(|state| !matches!(state, State::Idle)).count();
        if may >= self.required && must < self.required && (must == 0 || may > self.required) {
            return Ok(());
        }
        for &index in &self.near {
            let (task, trail) = (self.tasks[index], self.trails[index]);
            let others = || self.runners().filter(|&runner| self.trails[runner] != trail);
            let covered_by_trail = usize::from(matches!(self.states[trail], State::Covered(_)));
            if !task.may_meet(context, from, to) {
                continue;
            } else if may < self.required {
                task.keep_out(context, from, to, |why| {
                    self.cite_idle(why, stretch, self.required - 1);
                })?;
            } else if must - covered_by_trail >= self.required {
                task.keep_out(context, from, to, |why| {
                    let runners = others().take(self.required);
                    runners.for_each(|runner| self.tasks[runner].cite_cover(why, from, to));
                })?;
            } else if may == self.required
                && matches!(self.states[trail], State::Only(only) if only == index)
            {
                task.force_over(context, from, to, |why| {
                    others()
                        .take(1)
                        .for_each(|runner| self.tasks[runner].cite_cover(why, from, to));
                    self.cite_idle(why, stretch, self.required);
                    let mates = (0..self.tasks.len())
                        .filter(|&mate| mate != index && self.trails[mate] == trail);
                    mates.for_each(|mate| self.tasks[mate].cite_miss(why, from, to));
                })?;
            }
        }
        Ok(())
    }
}

impl Propagator for Track {
    fn name(&self) -> &'static str {
        "track"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        for (task, tag) in self.tasks.iter().zip(0..) {
            task.subscribe(subscriptions, Some(tag));
            subscriptions.literal(!task.present, Some(tag));
        }
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        let Stretch { from, to } = self.changed_time(context);
        context.spend(self.tasks.len() / 2);
        let meeting =
            self.tasks.iter().zip(0..).filter(|(task, _)| task.may_meet(context, from, to));
        self.near.clear();
        self.ahead.clear();
        self.ahead.extend(meeting.map(|(task, index)| (context.lb(task.start), index)));
        self.ahead.sort_unstable_by_key(|entry| Reverse(entry.0));

        let mut edges = std::mem::take(&mut self.edges);
        find_edges(self.ahead.iter().map(|entry| self.tasks[entry.1]), context, &mut edges);
        let outcome = stretches(&edges)
            .map(|stretch| Stretch { from: stretch.from.max(from), to: stretch.to.min(to) })
            .filter(|stretch| stretch.from < stretch.to)
            .try_for_each(|stretch| {
                self.survey(context, stretch);
                self.filter(context, stretch)
            });
        self.edges = edges;
        outcome
    }

    fn priority(&self) -> Priority {
        Priority::Moderate
    }
}
