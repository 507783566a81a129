//! A machine with set-up times: overload check and detectable precedences, with a bound on the total
//! of the set-ups (after Van Cauwelaert and others 2020).
//!
//! A task's *length* is its least distance to any next task, and the rest of a distance is set-up.
//! Tasks with no set-up between them form a *family*, whose *entry* is the least set-up into it from
//! outside. Some tasks take at least their lengths, and the entries of all their families but the first.
//! That holds without the triangle inequality.
//!
//! Explanation: the tasks start no earlier than a window, and end in it or must precede the task
//! that is pushed. O(n²).

use lacuna_core::{Bounds, Conflict, Context, Priority, Propagator, Subscriptions, View};

#[derive(Clone, Copy, Debug)]
struct Job {
    start: View,
    length: i64,
    family: usize,
}

/// The least time that a growing set of tasks takes.
#[derive(Debug, Default)]
struct Load {
    /// Their lengths, and the entries of their families.
    total: i64,
    largest_entry: i64,
    /// By family: whether it has a task in the set.
    is_entered: Vec<bool>,
}

impl Load {
    fn clear(&mut self, families: usize) {
        (self.total, self.largest_entry) = (0, 0);
        self.is_entered.clear();
        self.is_entered.resize(families, false);
    }

    fn add(&mut self, job: Job, entries: &[i64]) {
        self.total += job.length;
        if !std::mem::replace(&mut self.is_entered[job.family], true) {
            self.total += entries[job.family];
            self.largest_entry = self.largest_entry.max(entries[job.family]);
        }
    }

    fn time(&self) -> i64 {
        self.total - self.largest_entry
    }
}

/// The rule, which raises starts.
#[derive(Debug)]
pub struct SetupTimes {
    jobs: Vec<Job>,
    /// By family.
    entries: Vec<i64>,
    /// Each task's least and greatest start and its number, the latest release first.
    windows: Vec<(i64, i64, usize)>,
    load: Load,
}

impl SetupTimes {
    /// If task `j` comes next after task `i`, it starts at least `distance(i, j)` later, which is
    /// positive. There are at least two tasks, and none is optional.
    pub fn new(starts: &[View], distance: impl Fn(usize, usize) -> i64) -> Self {
        let others = |index: usize| (0..starts.len()).filter(move |&other| other != index);
        let mut jobs: Vec<Job> = Vec::new();
        let mut families = 0;
        for (index, &start) in starts.iter().enumerate() {
            let length =
                others(index).map(|next| distance(index, next)).min().expect("there are two");
            let is_alike = |&other: &usize| {
                distance(index, other) == length && distance(other, index) == jobs[other].length
            };
            let family = (0..index).find(is_alike).map_or(families, |other| jobs[other].family);
            families = families.max(family + 1);
            jobs.push(Job { start, length, family });
        }
        let mut entries = vec![None; families];
        for (index, job) in jobs.iter().enumerate() {
            for before in others(index).filter(|&before| jobs[before].family != job.family) {
                let setup = distance(before, index) - jobs[before].length;
                entries[job.family] = Some(entries[job.family].map_or(setup, |old| setup.min(old)));
            }
        }
        let entries = entries.into_iter().map(|entry| entry.unwrap_or(0)).collect();
        Self { jobs, entries, windows: Vec::new(), load: Load::default() }
    }

    /// Fails if the tasks that must end by `deadline` do not fit after some release.
    fn check_overload(&mut self, context: &mut Context, deadline: i64) -> Result<(), Conflict> {
        self.load.clear(self.entries.len());
        let jobs = &self.jobs;
        let due = self.windows.iter().filter(|window| window.1 + jobs[window.2].length <= deadline);
        for (count, &(release, _, index)) in due.clone().enumerate() {
            self.load.add(jobs[index], &self.entries);
            let end = release + self.load.time();
            if end > deadline {
                return context.fail(|why| {
                    for job in due.take(count + 1).map(|window| jobs[window.2]) {
                        why.add(job.start.at_least(release));
                        why.add(job.start.at_most(end - 1 - job.length));
                    }
                });
            }
        }
        Ok(())
    }

    /// Starts a task after those that cannot wait for its end.
    fn push(&mut self, context: &mut Context, pushed: usize) -> Result<(), Conflict> {
        self.load.clear(self.entries.len());
        let (jobs, job) = (&self.jobs, self.jobs[pushed]);
        let earliest = context.lb(job.start);
        let earlier = self
            .windows
            .iter()
            .filter(|window| window.2 != pushed && window.1 < earliest + job.length);
        let (mut start, mut needed) = (earliest, 0);
        for (count, &(release, _, index)) in earlier.clone().enumerate() {
            self.load.add(jobs[index], &self.entries);
            let entry = if self.load.is_entered[job.family] { 0 } else { self.entries[job.family] };
            if release + self.load.time() + entry > start {
                (start, needed) = (release + self.load.time() + entry, count + 1);
            }
        }
        let cited = earlier.take(needed);
        let (Some(release), Some(latest)) = (
            cited.clone().map(|&(release, ..)| release).min(),
            cited.clone().map(|&(_, latest, _)| latest).max(),
        ) else {
            return Ok(());
        };
        context.infer_because(job.start.at_least(start), |why| {
            why.add(job.start.at_least(latest + 1 - job.length));
            for other in cited.map(|window| jobs[window.2]) {
                why.add(other.start.at_least(release));
                why.add(other.start.at_most(latest));
            }
        })
    }
}

impl Propagator for SetupTimes {
    fn name(&self) -> &'static str {
        "setupTimes"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        self.jobs.iter().for_each(|job| subscriptions.bounds(job.start, None));
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        self.windows.clear();
        for (index, job) in self.jobs.iter().enumerate() {
            self.windows.push((context.lb(job.start), context.ub(job.start), index));
        }
        self.windows.sort_unstable_by(|a, b| b.cmp(a));
        context.spend(self.jobs.len() * (4 + self.jobs.len()) / 2);
        for place in 0..self.windows.len() {
            let (_, latest, index) = self.windows[place];
            self.check_overload(context, latest + self.jobs[index].length)?;
            self.push(context, index)?;
        }
        Ok(())
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }
}
