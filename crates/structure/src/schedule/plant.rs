//! The resources that `setup_sequence`, `reservoir` and `batches` state.

use lacuna_model::{
    Batches, Constraint, Index, Literal, Reservoir, SetupSequence, Task, Term, Var,
};

use super::modes::Modes;
use super::resources::{Claim, Draft, merged};
use super::times::Times;
use super::{Axis, FOREVER, NO_LAG, Naming, ResourceKind, Schedule, Sequence, Setups, Use};
use crate::standing::{Standing, tame};

struct Reader<'a> {
    schedule: &'a mut Schedule,
    index: &'a Index<'a>,
    times: &'a Times,
    modes: &'a Modes<'a>,
}

/// Adds each of these constraints whose tasks can be read.
pub(super) fn add(
    schedule: &mut Schedule,
    index: &Index,
    times: &Times,
    modes: &Modes,
    standings: &mut [Standing],
) {
    let mut reader = Reader { schedule, index, times, modes };
    for (place, constraint) in index.all() {
        let is_always_met = match constraint {
            Constraint::SetupSequence(sequence) => reader.setup_sequence(sequence),
            Constraint::Reservoir(reservoir) => reader.reservoir(reservoir),
            Constraint::Batches(batches) => reader.batches(batches),
            _ => None,
        };
        if is_always_met == Some(true) {
            standings[place] = Standing::Placed;
        }
    }
}

/// The start, the end and the place of each task that is fixed and present, ascending.
fn fixed(tasks: &[Task]) -> Vec<(i64, i64, usize)> {
    let interval = |(place, task): (usize, &Task)| {
        let (start, length) = (tame(task.start.as_constant()?), tame(task.duration.as_constant()?));
        (task.present == Literal::TRUE).then_some((start, start + length, place))
    };
    let mut intervals: Vec<_> = tasks.iter().enumerate().filter_map(interval).collect();
    intervals.sort_unstable();
    intervals
}

/// Each method returns whether every plan then meets its constraint, or `None` if it has added nothing.
impl Reader<'_> {
    /// The uses of some tasks, each with the slot and the demand that `label` gives the task in its place.
    fn draft(&self, tasks: &[Task], label: impl Fn(usize) -> (usize, i64)) -> Option<Draft> {
        let mut draft = Draft::default();
        for (place, &task) in
            tasks.iter().enumerate().filter(|(_, task)| task.present != Literal::FALSE)
        {
            let known = draft.uses.len();
            draft.add(
                &Claim::plain(task, Term::constant(1)),
                self.index,
                self.times,
                self.modes,
            )?;
            for (_, _, used) in &mut draft.uses[known..] {
                (used.slot, used.demand) = label(place);
            }
        }
        let are_finite =
            draft.uses.iter().all(|(_, _, used)| used.length < FOREVER && !used.is_held);
        (are_finite && !draft.uses.is_empty()).then_some(draft)
    }

    /// Whether a task that can move has no duration in some mode in which it is present. It then has no use.
    fn may_be_empty(&self, task: &Task) -> bool {
        let Some(activity) =
            self.times.owner(task.start.var).filter(|_| task.present != Literal::FALSE)
        else {
            return false;
        };
        let value = |mode: usize, term: Term| self.modes.value(activity, mode, term);
        self.modes.settles(activity, task.duration.var)
            && (0..self.modes.count(activity)).any(|mode| {
                value(mode, task.present.into()) == 1 && value(mode, task.duration) <= 0
            })
    }

    fn setup_sequence(&mut self, sequence: &SetupSequence) -> Option<bool> {
        let SetupSequence { tasks, families, setups, .. } = sequence;
        let (draft, fixed) = (self.draft(tasks, |task| (families[task], 1))?, fixed(tasks));
        let mode_of = |&(activity, mode, _): &(usize, usize, Use)| {
            &self.schedule.activities[activity].modes[mode]
        };
        let pause = draft
            .uses
            .iter()
            .find_map(|used| mode_of(used).pause.as_ref())
            .filter(|_| draft.is_virtual);
        let clock = pause.map(|pause| pause.clock.clone());
        let real = |time: i64| clock.as_ref().map_or(time, |clock| clock.real_start(time));

        // Fixed work that comes before all else tells when each family can begin. Other fixed work closes the machine, with room
        // for any set-up.
        let opening = draft.uses.iter().map(|used| mode_of(used).earliest + used.2.offset).min()?;
        let (past, future) = fixed.split_at(fixed.partition_point(|task| real(task.0) <= opening));
        let first_start = |family: usize| {
            past.last()
                .map_or(NO_LAG, |&(_, end, task)| real(end + tame(setups[families[task]][family])))
        };
        let closure = |&(start, end, task): &(i64, i64, usize)| {
            let before = setups.iter().map(|row| row[families[task]]).max().unwrap_or(0);
            let after = setups[families[task]].iter().copied().max().unwrap_or(0);
            (real(start - tame(before)), real(end + tame(after)))
        };
        let (closed, first) =
            (merged(future.iter().map(closure)), (0..setups.len()).map(first_start).collect());
        let (times, machine) = (
            setups.iter().flatten().map(|&time| tame(time)).collect(),
            self.schedule.resources.len(),
        );
        draft.add_uses(self.schedule, machine);
        self.schedule.resources.push(ResourceKind::Machine {
            closed,
            setups: Some(Setups { times, first, is_pairwise: false, clock }),
        });

        let is_named = sequence.next.is_empty() || self.name_followers(sequence, machine).is_some();
        let do_fixed_fit = fixed.is_sorted_by(|a, b| a.1 + sequence.setup(a.2, b.2) <= b.0);
        Some(is_named && do_fixed_fit && !tasks.iter().any(|task| self.may_be_empty(task)))
    }

    /// Has `next` follow the order on a machine, if each task is an activity of its own and each entry a variable of its own.
    fn name_followers(
        &mut self,
        SetupSequence { tasks, next, first, .. }: &SetupSequence,
        machine: usize,
    ) -> Option<()> {
        let (mut nodes, mut vars) = (vec![None; self.schedule.activities.len()], Vec::new());
        for (node, (task, term)) in tasks.iter().zip(next).enumerate() {
            if task.present == Literal::FALSE && *term == Term::constant(first + node as i64) {
                continue;
            }
            let is_new = nodes[self.times.owner(task.start.var)?].replace(node).is_none();
            vars.push(Some(term.var).filter(|&var| {
                is_new && var != Var::ZERO && term.scale.abs() == 1 && !self.times.is_time(var)
            })?);
        }
        vars.sort_unstable();
        let sequence = Sequence {
            machine,
            naming: Naming::Followers,
            terms: next.clone(),
            first: *first,
            nodes,
        };
        vars.is_sorted_by(|a, b| a < b).then(|| self.schedule.sequences.push(sequence))
    }

    /// Fixed tasks close the machine, so no other joins them.
    fn batches(&mut self, Batches { tasks, families, sizes, capacity }: &Batches) -> Option<bool> {
        let draft = self.draft(tasks, |task| (families[task], tame(sizes[task])))?;
        let (fixed, is_real) =
            (fixed(tasks), draft.uses.iter().all(|(_, _, used)| !used.is_paused));
        draft.add_uses(self.schedule, self.schedule.resources.len());
        let closed = merged(fixed.iter().map(|&(start, end, _)| (start, end)));
        self.schedule.resources.push(ResourceKind::Batches { capacity: tame(*capacity), closed });
        let is_valid = |task: &Task| self.index.model.bounds(task.duration).0 >= 0;
        Some(is_real && fixed.is_empty() && tasks.iter().all(is_valid))
    }

    /// Each limit that can be passed becomes a stock: of what is above the least level, and of the room below the greatest.
    fn reservoir(&mut self, reservoir: &Reservoir) -> Option<bool> {
        let (mut uses, mut booked, mut is_exact) = (Vec::new(), Vec::new(), true);
        for (event, &change) in reservoir
            .events
            .iter()
            .zip(&reservoir.changes)
            .filter(|(event, _)| event.present != Literal::FALSE)
        {
            if let Some(time) = event.start.as_constant() {
                booked.push((
                    tame(time),
                    FOREVER,
                    tame(change.as_constant().filter(|_| event.present == Literal::TRUE)?),
                ));
                continue;
            }
            let (activity, offset, axis) = self.times.after_start(event.start)?;
            if !offset
                .vars()
                .chain([change.var, event.present.var])
                .all(|var| self.modes.settles(activity, var))
            {
                return None;
            }
            let pauses = self.times.pausing.contains_key(&activity);
            is_exact &= !pauses || (axis != Axis::Virtual && event.start.offset == 0);
            for mode in (0..self.modes.count(activity))
                .filter(|&mode| self.modes.value(activity, mode, event.present) == 1)
            {
                let (offset, demand) = (
                    self.modes.total(activity, mode, &offset),
                    self.modes.value(activity, mode, change),
                );
                let used = Use {
                    resource: 0,
                    offset,
                    length: FOREVER,
                    demand,
                    slot: 0,
                    is_held: false,
                    is_paused: pauses,
                };
                uses.extend((demand != 0).then_some((activity, mode, used)));
            }
        }
        for (sign, room) in
            [(-1, reservoir.initial - reservoir.least), (1, reservoir.most - reservoir.initial)]
        {
            let greatest = |&change: &Term| {
                i128::from(
                    self.index.model.bounds(if sign < 0 { -change } else { change }).1.max(0),
                )
            };
            if reservoir.changes.iter().map(greatest).sum::<i128>() <= room.into() {
                continue;
            }
            let resource = self.schedule.resources.len();
            for &(activity, mode, used) in &uses {
                self.schedule.activities[activity].modes[mode].uses.push(Use {
                    resource,
                    demand: sign * used.demand,
                    ..used
                });
            }
            let booked: Vec<_> =
                booked.iter().map(|&(from, to, change)| (from, to, sign * change)).collect();
            // The decoder has no activity wait for a fixed event that would pass the limit.
            is_exact &= room >= 0 && booked.iter().all(|booking| booking.2 <= 0);
            self.schedule.resources.push(ResourceKind::Pool { capacity: tame(room), booked });
        }
        Some(is_exact)
    }
}
