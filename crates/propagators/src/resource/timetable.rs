//! Timetable: a task surely runs between its latest start and its earliest end. These compulsory
//! parts add up to a profile. The capacity is at least the profile, and no task runs where it would
//! take the profile past the capacity.
//!
//! Explanation, for a stretch `[a, b)` that is too full for task `i`: enough other tasks cover it,
//! and `end(i) > a`; so `start(i) >= b`. The stretch is a single moment wherever that takes few
//! steps, since that asks least of the other tasks.
//!
//! A task that has hopped over many stretches in a row *leaps* over the rest, so that the trail stays
//! short. Explanation: every compulsory part that it has passed.
//!
//! The profile is kept across calls, and a call looks only at the tasks near what changed.

use lacuna_core::{
    Bound, Bounds, Conflict, Context, Explanation, Journal, Priority, Propagator, Subscriptions,
};
use lacuna_params as params;

use super::Resource;
use super::profile::{Part, Profile};
use crate::Task;

/// A note begins with four times the task's index, plus 1 if it is mirrored, plus this for a leap.
const LEAP: i64 = 2;
/// The tag of the capacity. Any other is the index of a task.
const CAPACITY: u32 = u32::MAX - 1;

/// The propagator, for both directions of time. A task that is present has a positive duration.
#[derive(Debug)]
pub struct Timetable {
    resource: Resource,
    /// By task: what the profile holds for it.
    parts: Vec<Part>,
    profile: Profile,
    journal: Journal<(u32, Part)>,
    is_new: bool,
    max_hops: usize,
    /// The tasks, largest demand first, with the greatest value of each demand.
    by_demand: Vec<(i64, u32)>,
    /// By task: whether it has changed since the last call.
    has_changed: Vec<bool>,
    covering: Vec<(u32, usize, i64)>,
}

/// The span of time in which the profile has risen, and its greatest height there.
struct Rise {
    from: i64,
    to: i64,
    peak: i64,
}

impl Timetable {
    /// The rule on this resource, whose capacity is at least 0.
    pub fn new(resource: Resource, root: &impl Bounds) -> Self {
        let count = resource.tasks.len();
        let mut by_demand: Vec<_> =
            resource.demands.iter().map(|&demand| root.ub(demand)).zip(0..).collect();
        by_demand.sort_by_key(|&(demand, _)| -demand);
        Self {
            resource,
            parts: vec![Part::default(); count],
            profile: Profile::default(),
            journal: Journal::default(),
            is_new: true,
            max_hops: params::TIMETABLE_HOPS.get(),
            by_demand,
            has_changed: vec![false; count],
            covering: Vec::new(),
        }
    }

    /// The same rule, with tasks that leap after this many hops.
    pub fn leaping_after(self, max_hops: usize) -> Self {
        Self { max_hops, ..self }
    }

    fn replace_part(&mut self, index: usize, part: Part) -> i64 {
        self.profile.remove(std::mem::replace(&mut self.parts[index], part));
        self.profile.add(part)
    }

    /// Brings a task's part up to date, and the capacity up to the profile.
    fn update(
        &mut self,
        context: &mut Context,
        index: usize,
        rise: &mut Rise,
    ) -> Result<(), Conflict> {
        let (task, old) = (self.resource.tasks[index], self.parts[index]);
        let height = context.lb(self.resource.demands[index]);
        let part = Part::new(context.ub(task.start), context.lb(task.end), height);
        if part == old || !context.is_true(task.present) {
            return Ok(());
        }
        context.spend(8 + self.profile.steps.len() / 16);
        self.journal.record(context, (index as u32, old));
        let peak = self.replace_part(index, part);
        *rise = Rise {
            from: rise.from.min(part.from),
            to: rise.to.max(part.to),
            peak: rise.peak.max(peak),
        };
        if peak <= context.lb(self.resource.capacity) {
            return Ok(());
        }
        let steps = &self.profile.steps[self.profile.place(part.from)..];
        let index =
            steps.iter().position(|step| step.height == peak).expect("it is under the part");
        // The last moment of a step keeps the explanation the same when all times are scaled.
        let moment = steps[index + 1].time - 1;
        let needed = peak.min(context.ub(self.resource.capacity) + 1);
        context.infer_because(self.resource.capacity.at_least(needed), |why| {
            self.cite_load(why, usize::MAX, moment, moment + 1, needed);
        })
    }

    /// The time of a step, and whether it is too full for a task that has this much room. With
    /// `MIRRORED`, time runs backwards, and the step ends where it would otherwise begin.
    #[inline]
    fn stretch<const MIRRORED: bool>(
        &self,
        place: usize,
        index: usize,
        room: i64,
    ) -> (i64, i64, bool) {
        let (step, next) = (self.profile.steps[place], self.profile.steps[place + 1]);
        let is_full = step.height > room && !self.parts[index].contains(step.time);
        if MIRRORED { (-next.time, -step.time, is_full) } else { (step.time, next.time, is_full) }
    }

    /// Whether a task whose end is a variable of its own has many hops ahead. It makes only one in a call.
    #[inline]
    fn faces_a_wall<const MIRRORED: bool>(&self, place: usize, index: usize, room: i64) -> bool {
        let is_full = |hop| {
            self.stretch::<MIRRORED>(if MIRRORED { place - hop } else { place + hop }, index, room)
                .2
        };
        !self.resource.tasks[index].duration.is_constant() && (0..self.max_hops).all(is_full)
    }

    /// Moves the task's start to the first gap that can hold it, in one inference.
    fn leap<const MIRRORED: bool>(
        &self,
        context: &mut Context,
        index: usize,
        room: i64,
    ) -> Result<(), Conflict> {
        let task = self.task(index, MIRRORED);
        let (origin, length) = (context.lb(task.start), context.lb(task.duration).max(1));
        let mut start = origin;
        let mut place = self.profile.place(if MIRRORED { -start - 1 } else { start });
        loop {
            context.spend(1);
            let (_, to, is_full) = self.stretch::<MIRRORED>(place, index, room);
            if is_full {
                start = to;
            }
            if to >= start + length || start > context.ub(task.start) {
                let code = 4 * index as i64 + LEAP + i64::from(MIRRORED);
                return task.guarded_start().raise(context, start, [code, origin, start]);
            }
            place = if MIRRORED { place - 1 } else { place + 1 };
        }
    }

    /// Premises for: the task cannot start in `[from, to)`, since it has leapt that far.
    fn cite_leap(
        &self,
        why: &mut Explanation,
        index: usize,
        is_mirrored: bool,
        from: i64,
        to: i64,
    ) {
        let task = self.task(index, is_mirrored);
        why.add(task.start.at_least(from));
        why.add_lb(task.duration);
        why.add_lb(self.resource.demands[index]);
        why.add_ub(self.resource.capacity);
        for other in (0..self.parts.len()).filter(|&other| other != index) {
            let passed = self.task(other, is_mirrored);
            let (first, last) = (why.ub(passed.start).max(from), why.lb(passed.end).min(to));
            if first < last && why.is_true(passed.present) {
                passed.cite_cover(why, first, last);
                why.add_lb(self.resource.demands[other]);
            }
        }
    }

    /// Moves the task's start past each stretch that is too full for it.
    fn push<const MIRRORED: bool>(
        &self,
        context: &mut Context,
        index: usize,
        room: i64,
    ) -> Result<(), Conflict> {
        let task = self.task(index, MIRRORED);
        let mut hops = 0;
        let (mut start, mut end) = (context.lb(task.start), context.lb(task.end));
        let length = context.lb(task.duration).max(1);
        let mut place = self.profile.place(if MIRRORED { -start - 1 } else { start });
        loop {
            let (from, to, is_full) = self.stretch::<MIRRORED>(place, index, room);
            if is_full {
                while start < to && from < end {
                    let is_far =
                        hops >= self.max_hops || self.faces_a_wall::<MIRRORED>(place, index, room);
                    if is_far && from < start + length {
                        return self.leap::<MIRRORED>(context, index, room);
                    }
                    hops += 1;
                    let is_near = (to - end) / length < params::TIMETABLE_STEPS.get()
                        && context.is_true(task.present);
                    start = if is_near { end.clamp(start + 1, to) } else { to };
                    let note = [4 * index as i64 + i64::from(MIRRORED), from, end.min(start) - 1];
                    task.guarded_start().raise(context, start, note)?;
                    // A start that cannot move ends the push. So does an end that is a variable of
                    // its own, until it has followed.
                    if context.lb(task.start) < start || context.lb(task.end) <= start {
                        return Ok(());
                    }
                    (start, end) = (context.lb(task.start), context.lb(task.end));
                }
            }
            context.spend(1);
            if to >= end {
                return Ok(());
            }
            place = if MIRRORED { place - 1 } else { place + 1 };
        }
    }

    /// Limits a task's demand to what the others leave under its compulsory part.
    fn limit_demand(&mut self, context: &mut Context, index: usize) -> Result<(), Conflict> {
        let (part, task) = (self.parts[index], self.resource.tasks[index]);
        let (from, to) = (context.ub(task.start), context.lb(task.end));
        if from >= to || !context.is_true(task.present) {
            return Ok(());
        }
        let steps =
            self.profile.steps[self.profile.place(from)..].iter().take_while(|step| step.time < to);
        let others =
            |time: i64, height: i64| height - if part.contains(time) { part.height } else { 0 };
        let loads = steps.map(|step| (others(step.time, step.height), step.time.max(from)));
        let (load, moment) = loads.max().expect("the part has a step");
        let capacity = context.ub(self.resource.capacity);
        context.infer_because(self.resource.demands[index].at_most(capacity - load), |why| {
            task.cite_cover(why, moment, moment + 1);
            why.add_ub(self.resource.capacity);
            self.cite_load(why, index, moment, moment + 1, load);
        })
    }

    fn filter(&mut self, context: &mut Context, index: usize) -> Result<(), Conflict> {
        let (task, demand) = (self.resource.tasks[index], self.resource.demands[index]);
        if context.is_false(task.present) {
            return Ok(());
        }
        context.spend(4);
        let room = context.ub(self.resource.capacity) - context.lb(demand);
        if room < 0 {
            return context.infer_because(context.meaning(!task.present), |why| {
                let capacity = why.add_ub(self.resource.capacity);
                why.add(demand.at_least(capacity + 1));
            });
        }
        if context.fixed(demand).is_none() {
            self.limit_demand(context, index)?;
        }
        let part = self.parts[index];
        if part.height == 0 || context.lb(task.start) < part.from {
            self.push::<false>(context, index, room)?;
        }
        if part.height == 0 || context.ub(task.end) > part.to {
            self.push::<true>(context, index, room)?;
        }
        Ok(())
    }

    #[inline]
    fn task(&self, index: usize, is_mirrored: bool) -> Task {
        let task = self.resource.tasks[index];
        if is_mirrored { task.mirrored() } else { task }
    }

    /// Premises for: tasks other than `except` take at least `load` throughout `[from, to)`.
    /// Of those that do, it leaves out the ones that came to do so last.
    fn cite_load(&mut self, why: &mut Explanation, except: usize, from: i64, to: i64, load: i64) {
        let Resource { tasks, demands, .. } = &self.resource;
        self.covering.clear();
        let mut spare = -load;
        for (index, task) in tasks.iter().enumerate() {
            if task.covers(why.domains(), from, to) && index != except && task.covers(why, from, to)
            {
                let age = why.age(task.start.at_most(from)).max(why.age(task.end.at_least(to)));
                let demand = why.lb(demands[index]);
                spare = spare.saturating_add(demand);
                self.covering.push((age, index, demand));
            }
        }
        if spare > 0 {
            self.covering.sort_unstable_by_key(|&(age, ..)| std::cmp::Reverse(age));
        }
        for &(_, index, demand) in &self.covering {
            if demand <= spare {
                spare -= demand;
            } else {
                tasks[index].cite_cover(why, from, to);
                why.add(demands[index].at_least(demand));
            }
        }
    }

    fn run(&mut self, context: &mut Context) -> Result<(), Conflict> {
        while let Some((index, part)) = self.journal.stale(context) {
            self.replace_part(index as usize, part);
        }
        let mut rise = Rise { from: i64::MAX, to: i64::MIN, peak: 0 };
        if std::mem::take(&mut self.is_new) || context.changes().contains(&CAPACITY) {
            let all = 0..self.parts.len();
            all.clone().try_for_each(|index| self.update(context, index, &mut rise))?;
            return all.into_iter().try_for_each(|index| self.filter(context, index));
        }
        for &index in context.changes() {
            if !std::mem::replace(&mut self.has_changed[index as usize], true) {
                self.update(context, index as usize, &mut rise)?;
            }
        }

        let room = context.ub(self.resource.capacity) - rise.peak;
        let large =
            if rise.peak > 0 { self.by_demand.partition_point(|entry| entry.0 > room) } else { 0 };
        context.spend(large / 2);
        for rank in 0..large {
            let index = self.by_demand[rank].1 as usize;
            let task = &self.resource.tasks[index];
            let (est, lst) = (context.lb(task.start), context.ub(task.start));
            let (ect, lct) = (context.lb(task.end), context.ub(task.end));
            let is_near = (est < rise.to && ect > rise.from) || (lst < rise.to && lct > rise.from);
            if is_near && !self.has_changed[index] {
                self.filter(context, index)?;
            }
        }
        for &index in context.changes() {
            if std::mem::take(&mut self.has_changed[index as usize]) {
                self.filter(context, index as usize)?;
            }
        }
        Ok(())
    }
}

impl Propagator for Timetable {
    fn name(&self) -> &'static str {
        "timetable"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        for (index, task) in (0..).zip(self.resource.tasks.iter()) {
            task.subscribe(subscriptions, Some(index));
            subscriptions.lower(self.resource.demands[index as usize], Some(index));
        }
        subscriptions.lower(-self.resource.capacity, Some(CAPACITY));
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        self.run(context).inspect_err(|_| self.has_changed.fill(false))
    }

    fn explain(&mut self, hint: u32, needed: Bound, why: &mut Explanation) {
        let [code, full_from, first] = why.recall(hint);
        let (index, is_mirrored) = (code as usize / 4, code % 2 == 1);
        let task = self.task(index, is_mirrored);
        let start = task.guarded_start().to_show(needed, why);
        if code & LEAP != 0 {
            return self.cite_leap(why, index, is_mirrored, full_from, first);
        }
        let from = first.min(start - 1).max(full_from);
        let to = start.max(from + 1);
        why.add(task.end.at_least(from + 1));
        let load =
            why.add_ub(self.resource.capacity) - why.add_lb(self.resource.demands[index]) + 1;
        let (from, to) = if is_mirrored { (-to, -from) } else { (from, to) };
        self.cite_load(why, index, from, to, load);
    }

    fn priority(&self) -> Priority {
        Priority::Moderate
    }
}
