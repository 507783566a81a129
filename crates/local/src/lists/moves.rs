//! Random moves. Many go to what is to blame for the cost, such as the activities on a critical path.

use fastrand::Rng;
use lacuna_model::Model;
use lacuna_params as params;
use lacuna_structure::plant::{Mode, Resource};

use super::decode::{EARLIEST, Entry};
use super::links::Links;
use super::workbench::Workbench;
use crate::reorder::{reorder, scale_free};

/// What the list is an order of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Level {
    /// The activities of each job stand together.
    Jobs,
    Activities,
}

/// Something that a move can change.
#[derive(Clone, Copy, Debug)]
enum Subject {
    Activity(usize),
    /// One that has no activity.
    Choice(usize),
    Permutation(usize),
}

pub(super) struct Mover {
    /// All subjects. A permutation is there once for each of its places.
    subjects: Vec<Subject>,
    /// By variable of the model: the subject that gives it its value.
    owners: Vec<Option<Subject>>,
    /// Subjects that have lately been to blame.
    suspects: Vec<Subject>,
    /// By activity: its job. A milestone has none.
    jobs: Vec<Option<usize>>,
    /// By activity and mode: a bit for each resource that it uses, and the same for machines only.
    masks: Vec<Vec<[u64; 2]>>,
    /// By choice: whether its activity always takes the mode that ends first.
    is_automatic: Vec<bool>,
    /// The choices that have taken the mode that ends first, for this move only.
    thawed: Vec<usize>,
    /// By activity, during one move.
    is_dragged: Vec<bool>,
    /// The share of an activity's shifts that take its whole job along.
    job_share: f64,
    links: Option<Links>,
    scratch: Vec<Entry>,
}

impl Mover {
    pub(super) fn new(model: &Model, bench: &Workbench) -> Self {
        let plant = bench.plant();
        let mut jobs = vec![None; plant.activities.len()];
        let (mut subjects, mut owners) = (Vec::new(), vec![None; model.domains.len()]);
        for (job, members) in plant.jobs.iter().enumerate() {
            for &own in members {
                jobs[own] = Some(job);
                subjects.push(Subject::Activity(own));
            }
        }
        for (number, activity) in plant.activities.iter().enumerate() {
            owners[activity.start.index()] = Some(Subject::Activity(number));
        }
        let mut is_automatic = Vec::new();
        for (number, choice) in bench.choices().iter().enumerate() {
            let subject = bench
                .members(number)
                .first()
                .map_or(Subject::Choice(number), |&own| Subject::Activity(own));
            choice.variables.iter().for_each(|var| owners[var.index()] = Some(subject));
            if bench.members(number).is_empty() && choice.options.len() > 1 {
                subjects.push(subject);
            }
            // Among machines that are all alike, the first that is free is nearly always the best.
            let are_alike = |modes: &[Mode]| {
                modes.len() > 1 && modes.iter().all(|own| own.length() == modes[0].length())
            };
            is_automatic.push(
                matches!(bench.members(number), &[only] if are_alike(&plant.activities[only].modes))
                    && !bench.is_visible(number),
            );
        }
        for (number, permutation) in bench.permutations().iter().enumerate() {
            subjects.extend(vec![Subject::Permutation(number); permutation.size()]);
        }
        let mask = |mode: &Mode| {
            let mut masks = [0; 2];
            for own in &mode.uses {
                masks[0] |= 1 << (own.resource % 64);
                masks[1] |=
                    u64::from(matches!(plant.resources[own.resource], Resource::Machine { .. }))
                        << (own.resource % 64);
            }
            masks
        };
        Self {
            masks: plant
                .activities
                .iter()
                .map(|own| own.modes.iter().map(mask).collect())
                .collect(),
            is_dragged: vec![false; jobs.len()],
            subjects,
            owners,
            suspects: Vec::new(),
            jobs,
            is_automatic,
            thawed: Vec::new(),
            job_share: params::MOVE_JOB.get(),
            links: Links::new(plant),
            scratch: Vec::new(),
        }
    }

    /// About how many things there are to change.
    pub(super) fn size(&self) -> usize {
        self.subjects.len()
    }

    /// For a search that has had no rounds on whole jobs, and so has yet to find a good order of them.
    pub(super) fn favour_whole_jobs(&mut self) {
        self.job_share = params::MOVE_WARM_JOB.get();
    }

    pub(super) fn is_automatic(&self, choice: usize) -> bool {
        self.is_automatic[choice]
    }

    /// Makes a trial. Returns `false` if it has found nothing to change.
    pub(super) fn propose(&mut self, bench: &mut Workbench, level: Level, rng: &mut Rng) -> bool {
        self.thawed.clear();
        bench.spend(4);
        match self.pick(rng) {
            Subject::Permutation(number) => bench.permute(number, |order| reorder(order, rng)),
            Subject::Choice(number) => self.change_choice(bench, number, rng),
            Subject::Activity(own) if self.jobs[own].is_none() => return false,
            Subject::Activity(own) => {
                let choice = bench.plant().activities[own].choice;
                let has_modes =
                    bench.choices()[choice].options.len() > 1 && !self.is_automatic[choice];
                if has_modes && rng.f64() < params::MOVE_MODE.get() {
                    self.change_mode(bench, own, level, rng);
                    if level == Level::Activities && rng.bool() {
                        self.shift_activity(bench, own, rng);
                    }
                } else if level == Level::Jobs {
                    return self.reorder_jobs(bench, rng);
                } else if bench.plant().jobs.len() > 2 && rng.f64() < self.job_share {
                    return self.shift_jobs(bench, own, rng);
                } else {
                    return self.shift_activity(bench, own, rng);
                }
            }
        }
        true
    }

    /// Hears that the last trial has become the current state.
    pub(super) fn after_accepting(&mut self, bench: &mut Workbench, rng: &mut Rng) {
        self.thawed.drain(..).for_each(|choice| bench.freeze(choice));
        if rng.f64() < params::BLAME_RATE.get() {
            self.blame(bench, rng);
        }
    }

    fn pick(&self, rng: &mut Rng) -> Subject {
        let is_aimed = !self.suspects.is_empty() && rng.f64() < params::MOVE_AIMED.get();
        let among = if is_aimed { &self.suspects } else { &self.subjects };
        among[rng.usize(..among.len())]
    }

    /// Finds new suspects. The network's values must be those of the current state.
    pub(super) fn blame(&mut self, bench: &mut Workbench, rng: &mut Rng) {
        self.suspects.clear();
        for _ in 0..params::BLAME_WALKS.get() {
            let late = bench.current().list.iter().filter(|entry| entry.excess > 0);
            let subject = match rng.choice(late.collect::<Vec<_>>()) {
                Some(entry) => Some(Subject::Activity(entry.activity as usize)),
                None => {
                    bench.evaluator().culprit(rng).and_then(|var| *self.owners.get(var.index())?)
                }
            };
            match subject {
                Some(Subject::Activity(last)) => self.follow_critical_path(bench, last),
                other => self.suspects.extend(other),
            }
            if self.suspects.len() > params::BLAME_WALKS.get() {
                break;
            }
        }
    }

    /// Suspects an activity, the one that it waits for, and so on.
    fn follow_critical_path(&mut self, bench: &mut Workbench, last: usize) {
        let (list, activities) = (&bench.current().list, &bench.plant().activities);
        let mut next = Some(list[bench.place(last)]);
        let mut work = 0;
        while let Some(entry) = next {
            let (own, mode) = (entry.activity as usize, entry.mode as usize);
            self.suspects.push(Subject::Activity(own));
            let mut predecessors =
                activities[own].predecessors.iter().map(|lag| (lag, list[bench.place(lag.from)]));
            let tight = predecessors.find(|(lag, other)| {
                other.start + lag.between(other.mode as usize, mode) == entry.start
            });
            next = tight.map(|own| own.1);
            if next.is_none() && entry.start > activities[own].modes[mode].earliest {
                // On a resource, it waits for the rival that has ended last.
                let mut latest = i64::MIN;
                for other in
                    list[..bench.place(own)].iter().rev().take(params::BLAME_LOOK_BACK.get())
                {
                    work += 1;
                    if other.start < entry.start && self.mask(other, 0) & self.mask(&entry, 0) != 0
                    {
                        let end = other.start
                            + activities[other.activity as usize].modes[other.mode as usize]
                                .length();
                        let is_on_its_machine = self.mask(other, 1) & self.mask(&entry, 1) != 0;
                        if end == entry.start || (is_on_its_machine && end > latest) {
                            (latest, next) = (end, Some(*other));
                        }
                        if end == entry.start {
                            break;
                        }
                    }
                }
            }
        }
        bench.spend(work / 4 + 4);
    }

    #[inline]
    fn mask(&self, entry: &Entry, kind: usize) -> u64 {
        self.masks[entry.activity as usize][entry.mode as usize][kind]
    }

    fn other_option(bench: &Workbench, choice: usize, current: u32, rng: &mut Rng) -> u32 {
        let count = bench.choices()[choice].options.len() as u32;
        (current + rng.u32(1..count.max(2))) % count
    }

    /// Gives a choice another option. Often a second choice gets the option that it had.
    fn change_choice(&mut self, bench: &mut Workbench, choice: usize, rng: &mut Rng) {
        let old = bench.current().options[choice];
        let mut new = Self::other_option(bench, choice, old, rng);
        if rng.f64() < params::MOVE_PAIR.get()
            && let Subject::Choice(other) = self.subjects[rng.usize(..self.subjects.len())]
            && other != choice
        {
            let theirs = bench.current().options[other];
            let is_alike =
                bench.choices()[other].options.len() == bench.choices()[choice].options.len();
            if is_alike && theirs != old {
                new = theirs;
                bench.choose(other, old);
            } else {
                bench.choose(other, Self::other_option(bench, other, theirs, rng));
            }
        }
        bench.choose(choice, new);
    }

    /// Gives an activity another mode. Where modes draw on a budget, a second one often changes too.
    fn change_mode(&mut self, bench: &mut Workbench, own: usize, level: Level, rng: &mut Rng) {
        let choice = bench.plant().activities[own].choice;
        if bench.members(choice).len() == 1 && rng.f64() < params::MOVE_EARLIEST.get() {
            if level == Level::Activities
                || bench.choices()[choice].options.len() > params::MOVE_OPEN_MODES.get()
            {
                self.thawed.push(choice);
            }
            return bench.choose(choice, EARLIEST);
        }
        let mode = |own: usize| bench.current().list[bench.place(own)].mode;
        let mut changes = vec![(choice, mode(own))];
        if bench.is_visible(choice)
            && rng.f64() < params::MOVE_PAIR.get()
            && let Subject::Activity(other) = self.subjects[rng.usize(..self.subjects.len())]
            && !self.is_automatic[bench.plant().activities[other].choice]
        {
            changes.push((bench.plant().activities[other].choice, mode(other)));
        }
        for (choice, mode) in changes {
            bench.choose(choice, Self::other_option(bench, choice, mode, rng));
        }
    }

    fn reorder_jobs(&mut self, bench: &mut Workbench, rng: &mut Rng) -> bool {
        let (jobs, list) = (&bench.plant().jobs, &bench.current().list);
        if jobs.len() < 2 {
            return false;
        }
        if let Some(links) = &self.links
            && rng.f64() < params::MOVE_LINK.get()
        {
            let job_at = |place: usize| {
                self.jobs[list[place].activity as usize].expect("milestones come last")
            };
            let Some((places, middle)) =
                links.exchange(|job| bench.place(jobs[job][0]), job_at, rng)
            else {
                return false;
            };
            bench.rearrange(places.clone()).rotate_left(middle - places.start);
            return true;
        }
        let mut blocks = Vec::with_capacity(jobs.len());
        let mut place = 0;
        while let Some(job) = list.get(place).and_then(|entry| self.jobs[entry.activity as usize]) {
            blocks.push(place..place + jobs[job].len());
            place += jobs[job].len();
        }
        let changed = reorder(&mut blocks, rng);
        self.scratch.clear();
        blocks[changed.clone()].iter().for_each(|block| self.scratch.extend(&list[block.clone()]));
        let first =
            blocks[changed].iter().map(|block| block.start).min().expect("something has changed");
        bench.spend(blocks.len() / 4);
        bench.rearrange(first..first + self.scratch.len()).copy_from_slice(&self.scratch);
        true
    }

    /// Moves an activity past a few of its rivals, with the activities that must then go along.
    fn shift_activity(&mut self, bench: &mut Workbench, own: usize, rng: &mut Rng) -> bool {
        let (list, activities) = (&bench.current().list, &bench.plant().activities);
        let (place, end) = (bench.place(own), list.len() - bench.plant().milestones.len());
        let kind = usize::from(
            self.mask(&list[place], 1) != 0 && rng.f64() < params::MOVE_ON_MACHINE.get(),
        );
        let mask = self.mask(&list[place], kind);
        let is_rival = |&other: &usize| self.mask(&list[other], kind) & mask != 0;
        let count = scale_free(params::MOVE_DISTANCE.get(), rng);
        let is_earlier = rng.bool();
        let places = if is_earlier {
            (0..place).rev().filter(is_rival).take(count).last().map(|first| first..place + 1)
        } else {
            (place + 1..end).filter(is_rival).take(count).last().map(|last| place..last + 1)
        };
        let Some(places) = places else { return false };

        self.scratch.clear();
        self.scratch.extend(&list[places.clone()]);
        self.is_dragged[own] = true;
        if is_earlier {
            for entry in self.scratch.iter().rev() {
                if self.is_dragged[entry.activity as usize] {
                    for lag in activities[entry.activity as usize]
                        .predecessors
                        .iter()
                        .filter(|lag| bench.place(lag.from) >= places.start)
                    {
                        self.is_dragged[lag.from] = true;
                    }
                }
            }
        } else {
            for entry in &self.scratch {
                if activities[entry.activity as usize]
                    .predecessors
                    .iter()
                    .any(|lag| self.is_dragged[lag.from])
                {
                    self.is_dragged[entry.activity as usize] = true;
                }
            }
        }
        bench.spend(places.len() / 2);
        let goes_first = |entry: &&Entry| self.is_dragged[entry.activity as usize] == is_earlier;
        let order = self
            .scratch
            .iter()
            .filter(goes_first)
            .chain(self.scratch.iter().filter(|entry| !goes_first(entry)));
        bench.rearrange(places).iter_mut().zip(order).for_each(|(slot, entry)| *slot = *entry);
        self.scratch.iter().for_each(|entry| self.is_dragged[entry.activity as usize] = false);
        true
    }

    /// Moves a whole job through the list to where another is. Often that one moves the other way.
    fn shift_jobs(&mut self, bench: &mut Workbench, own: usize, rng: &mut Rng) -> bool {
        let (list, jobs) = (&bench.current().list, &bench.plant().jobs);
        let end = list.len() - bench.plant().milestones.len();
        let distance = scale_free(end, rng);
        let target = if rng.bool() {
            bench.place(own).saturating_sub(distance)
        } else {
            (bench.place(own) + distance).min(end - 1)
        };
        let (Some(job), Some(other)) = (self.jobs[own], self.jobs[list[target].activity as usize])
        else {
            return false;
        };
        if job == other {
            return false;
        }
        // Keys are twice the places, so that an activity can go between two others.
        let mut keyed: Vec<_> =
            list[..end].iter().copied().zip((0..).step_by(2)).collect::<Vec<(Entry, i64)>>();
        let shift = 2 * (target as i64 - bench.place(own) as i64);
        if rng.bool() && jobs[job].len() == jobs[other].len() {
            let places = |job: usize| {
                let mut places: Vec<_> = jobs[job].iter().map(|&own| bench.place(own)).collect();
                places.sort_unstable();
                places
            };
            for (a, b) in places(job).into_iter().zip(places(other)) {
                (keyed[a].1, keyed[b].1) = (2 * b as i64, 2 * a as i64);
            }
        } else {
            jobs[job]
                .iter()
                .for_each(|&member| keyed[bench.place(member)].1 += shift + shift.signum());
        }
        keyed.sort_by_key(|own| own.1);
        let Some(first) =
            keyed.iter().zip(list).position(|(new, old)| new.0.activity != old.activity)
        else {
            return false;
        };
        bench.spend(end / 2);
        bench
            .rearrange(first..end)
            .iter_mut()
            .zip(&keyed[first..])
            .for_each(|(slot, own)| *slot = own.0);
        true
    }
}
