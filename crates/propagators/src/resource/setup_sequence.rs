//! A machine whose set-ups bind only neighbours.
//!
//! A task that cannot come before a present one starts after that, by at least their [gap](Changeovers::gap). It also
//! waits for their whole set-up, or else for some third task that can come between them.
//!
//! Empty tasks that share a moment have no order by their times. Once all is fixed, a search looks for one that fits.
//!
//! Explanation: bounds of the two tasks; for a whole set-up, also why each third task is no short cut.
//! O(n log n), and O(n) for each set-up that is pushed.

use std::collections::BTreeSet;

use lacuna_core::{Bounds, Conflict, Context, Explanation, Priority, Propagator, Subscriptions};

use super::Changeovers;
use super::leaders::{Leader, Leaders};
use crate::Task;

/// The rule, which raises starts.
#[derive(Debug)]
pub struct SetupSequence {
    tasks: Vec<Task>,
    changeovers: Changeovers,
    has_short_cuts: bool,
    leaders: Leaders,
}

impl SetupSequence {
    /// No duration is negative.
    pub fn new(tasks: Vec<Task>, changeovers: Changeovers) -> Self {
        Self {
            tasks,
            has_short_cuts: changeovers.has_short_cuts(),
            changeovers,
            leaders: Leaders::default(),
        }
    }

    /// Moves a task after a leader, if it cannot come before that.
    fn follow(&self, context: &mut Context, leader: Leader, pushed: usize) -> Result<(), Conflict> {
        let (first, task, changeovers) =
            (self.tasks[leader.task], self.tasks[pushed], &self.changeovers);
        let too_late = leader.latest_start + 1 - changeovers.gap(pushed, leader.task);
        let whole = leader.earliest_end + changeovers.setup(leader.task, pushed);
        if context.lb(task.end) < too_late || context.lb(task.start) >= whole {
            return Ok(());
        }
        let cite_order = |why: &mut Explanation| {
            why.add_literal(first.present);
            why.add(first.start.at_most(leader.latest_start));
            why.add(task.end.at_least(too_late));
            why.add(first.end.at_least(leader.earliest_end));
        };
        let least = leader.earliest_end + changeovers.gap(leader.task, pushed);
        task.guarded_start().raise_because(context, least, cite_order)?;
        if least == whole {
            return Ok(());
        }
        context.spend(self.tasks.len());
        let thirds = self
            .tasks
            .iter()
            .enumerate()
            .filter(|&(third, _)| third != leader.task && third != pushed);
        let between = thirds.clone().filter(|(_, third)| {
            !context.is_false(third.present) && context.ub(third.start) >= leader.earliest_end
        });
        let start = between
            .map(|(number, third)| context.lb(third.end) + changeovers.setup(number, pushed))
            .fold(whole, i64::min);
        task.guarded_start().raise_because(context, start, |why| {
            cite_order(why);
            for (number, third) in thirds {
                let is_earlier = third.start.at_most(leader.earliest_end - 1);
                let is_too_late = third.end.at_least(start - changeovers.setup(number, pushed));
                let reasons = [why.domains().meaning(!third.present), is_earlier, is_too_late];
                let oldest = reasons
                    .into_iter()
                    .filter(|&reason| why.holds(reason))
                    .min_by_key(|&reason| why.age(reason));
                why.add(oldest.expect("the third task is no short cut"));
            }
        })
    }

    /// The start, the end and the number of each present task, ascending, if nothing is left to decide.
    fn schedule(&self, bounds: &impl Bounds) -> Option<Vec<(i64, i64, usize)>> {
        let mut schedule = Vec::new();
        for (number, task) in
            self.tasks.iter().enumerate().filter(|(_, task)| !bounds.is_false(task.present))
        {
            let (start, end) = bounds
                .fixed(task.start)
                .zip(bounds.fixed(task.end))
                .filter(|_| bounds.is_true(task.present))?;
            schedule.push((start, end, number));
        }
        schedule.sort_unstable_by_key(|&(start, end, task)| {
            (start, end, self.changeovers.family(task))
        });
        Some(schedule)
    }

    /// Whether the tasks with equal times have an order in which all set-ups fit.
    fn can_order(&self, schedule: &[(i64, i64, usize)]) -> bool {
        // A state has the last place taken, the places that are left among equal times, and the first place after those.
        let (mut open, mut seen) = (vec![(None::<usize>, Vec::<usize>::new(), 0)], BTreeSet::new());
        let times = |place: usize| (schedule[place].0, schedule[place].1);
        let family = |&place: &usize| self.changeovers.family(schedule[place].2);
        while let Some((last, mut left, mut later)) = open.pop() {
            if left.is_empty() {
                left.extend(
                    (later..schedule.len()).take_while(|&place| times(place) == times(later)),
                );
                later += left.len();
                if left.is_empty() {
                    return true;
                }
            }
            for alike in left.chunk_by(|a, b| family(a) == family(b)) {
                let (start, _, task) = schedule[alike[0]];
                let fits = |last: usize| {
                    schedule[last].1 + self.changeovers.setup(schedule[last].2, task) <= start
                };
                let state = (
                    Some(alike[0]),
                    left.iter().copied().filter(|&place| place != alike[0]).collect(),
                    later,
                );
                if last.is_none_or(fits) && seen.insert(state.clone()) {
                    open.push(state);
                }
            }
        }
        false
    }

    fn check_ties(&self, context: &mut Context) -> Result<(), Conflict> {
        let has_tie = |schedule: &Vec<(i64, i64, usize)>| {
            !schedule.is_sorted_by(|a, b| (a.0, a.1) != (b.0, b.1))
        };
        if self.schedule(context).filter(has_tie).is_none_or(|schedule| self.can_order(&schedule)) {
            return Ok(());
        }
        context.fail(|why| {
            for task in &self.tasks {
                if why.is_true(task.present) {
                    why.add_literal(task.present);
                    why.add_value(task.start);
                    why.add_value(task.end);
                } else {
                    why.add_literal(!task.present);
                }
            }
        })
    }
}

impl Propagator for SetupSequence {
    fn name(&self) -> &'static str {
        "setupSequence"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        for task in &self.tasks {
            task.subscribe(subscriptions, None);
            if self.has_short_cuts {
                subscriptions.literal(!task.present, None);
            }
        }
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        self.leaders.update(&self.tasks, context);
        context.spend(4 * self.tasks.len());
        let longest = self.changeovers.longest();
        for (pushed, task) in self.tasks.iter().enumerate() {
            if context.is_false(task.present) {
                continue;
            }
            for leader in self
                .leaders
                .spanning(context.lb(task.end) + longest, context.lb(task.start) - longest)
            {
                context.spend(1);
                if leader.task != pushed {
                    self.follow(context, leader, pushed)?;
                }
            }
        }
        if self.has_short_cuts { self.check_ties(context) } else { Ok(()) }
    }

    fn priority(&self) -> Priority {
        Priority::Moderate
    }
}
