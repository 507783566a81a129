//! Activities that pause while their machines are closed, as a `calendar` has them do.
//!
//! Such a one has up to four times: a start and an end, each real and virtual. Its start in the schedule is the real one.
//! The rest of the reader sees all four as if nothing were ever closed, and only notes which [`Axis`] a distance is on.

use std::sync::Arc;

use lacuna_model::{
    Calendar, Constraint, Index, Instant, Map, Reification, Relation, Sum, Term, Var,
};

use super::modes::Modes;
use super::times::{Times, as_equation};
use super::{Axis, Clock, Mode, Pause, Point, PointKind, Schedule};
use crate::standing::{Standing, tame};

/// What the calendars say of one activity.
#[derive(Clone, Debug)]
pub(super) struct Pausing {
    /// The place of its `calendar`.
    place: usize,
    pub(super) machine: Term,
    /// Its working time, which has no times in it.
    pub(super) work: Sum,
    pub(super) points: Vec<Point>,
}

fn calendars<'a>(index: &'a Index) -> impl Iterator<Item = (usize, &'a Calendar)> {
    index.all().filter_map(|(place, constraint)| match constraint {
        Constraint::Calendar(calendar) => Some((place, &**calendar)),
        _ => None,
    })
}

impl Times {
    fn is_unread(&self, term: Term) -> bool {
        term.var != Var::ZERO && term.scale == 1 && !self.is_time(term.var)
    }

    /// Has a term be one more time of an activity.
    fn add_point(&mut self, activity: usize, term: Term, kind: PointKind) {
        let pausing = self.pausing.get_mut(&activity).expect("it pauses");
        pausing.points.push(Point { var: term.var, kind, offset: -term.offset });
        let mut sum =
            if kind == PointKind::VirtualStart { Sum::default() } else { pausing.work.clone() };
        sum.add(1, Term { offset: -term.offset, ..self.starts()[activity].into() });
        self.add_end(
            term.var,
            sum,
            activity,
            if kind == PointKind::End { Axis::AfterEnd } else { Axis::Virtual },
        );
    }

    fn add_start_instant(&mut self, place: usize, instant: &Instant) -> bool {
        let Instant { machine, virtual_time, real_time, .. } = *instant;
        if !self.is_unread(virtual_time)
            || !self.is_unread(real_time)
            || real_time.offset != 0
            || virtual_time.var == real_time.var
        {
            return false;
        }
        let activity = self.starts().len();
        self.add(real_time);
        self.pausing
            .insert(activity, Pausing { place, machine, work: Sum::default(), points: Vec::new() });
        self.add_point(activity, virtual_time, PointKind::VirtualStart);
        true
    }

    /// The activity whose virtual start a term lies after, by how much, and the place of any equation that says so.
    fn work_until(&self, index: &Index, end: Term) -> Option<(usize, Sum, Option<usize>)> {
        let after_start = |mut sum: Sum| {
            let var = sum.vars().find(|&var| self.axis(var) == Axis::Virtual)?;
            let (activity, offset) = self.virtual_start(var).filter(|_| sum.remove(var) == 1)?;
            sum.constant += offset;
            let has_times = sum.vars().any(|var| self.is_time(var));
            (!has_times).then_some((activity, sum))
        };
        let mut sum = Sum::default();
        sum.add(1, end);
        if !self.is_unread(end) {
            return after_start(sum).map(|(activity, work)| (activity, work, None));
        }
        index.on(end.var).find_map(|(place, constraint)| {
            let mut sum = Sum::of(as_equation(constraint)?);
            let factor = Some(sum.remove(end.var)).filter(|factor| factor.abs() == 1)?;
            sum = sum.times(-factor);
            sum.constant += end.offset;
            after_start(sum).map(|(activity, work)| (activity, work, Some(place)))
        })
    }

    fn add_end_instant(
        &mut self,
        index: &Index,
        instant: &Instant,
        standings: &mut [Standing],
    ) -> bool {
        let Some((activity, work, equation)) = self.work_until(index, instant.virtual_time) else {
            return false;
        };
        let pausing = &self.pausing[&activity];
        if pausing.machine != instant.machine
            || pausing.points.len() > 1
            || !self.is_unread(instant.real_time)
            || instant.real_time.var == instant.virtual_time.var
        {
            return false;
        }
        self.pausing.entry(activity).and_modify(|pausing| pausing.work = work);
        if let Some(place) = equation {
            standings[place] = Standing::Placed;
            self.add_point(activity, instant.virtual_time, PointKind::VirtualEnd);
        }
        self.add_point(activity, instant.real_time, PointKind::End);
        self.add_elapsed(index, activity, instant.real_time, standings);
        true
    }

    /// Notes each variable that is the real time from an activity's start to its end.
    fn add_elapsed(
        &mut self,
        index: &Index,
        activity: usize,
        end: Term,
        standings: &mut [Standing],
    ) {
        let start = self.starts()[activity];
        for (place, constraint) in index.on(end.var) {
            let Some(mut sum) = as_equation(constraint).map(Sum::of) else { continue };
            let sign = sum.remove(end.var);
            sum = sum.times(-sign);
            if sign.abs() == 1
                && sum.remove(start) == 1
                && let [(1, length)] = sum.terms[..]
                && !self.is_time(length)
                && sum.constant + end.offset == 0
            {
                self.elapsed.insert(length, (activity, end));
                let longest = index.model.bounds(end).1 - index.model.domain(start).min();
                if longest <= index.model.domain(length).max() {
                    standings[place] = Standing::Dormant;
                }
            }
        }
    }

    /// Adds the activities that calendars speak of.
    pub(super) fn add_pausing(&mut self, index: &Index, standings: &mut [Standing]) {
        let mut unread = Map::<usize, usize>::default();
        for is_end in [false, true] {
            for (place, calendar) in calendars(index) {
                for instant in calendar.instants.iter().filter(|instant| instant.is_end == is_end) {
                    let is_fixed = [instant.machine, instant.virtual_time, instant.real_time]
                        .iter()
                        .all(|term| term.var == Var::ZERO);
                    let is_read = is_fixed
                        || if is_end {
                            self.add_end_instant(index, instant, standings)
                        } else {
                            self.add_start_instant(place, instant)
                        };
                    *unread.entry(place).or_default() += usize::from(!is_read);
                }
            }
        }
        unread
            .into_iter()
            .filter(|&(_, count)| count == 0)
            .for_each(|(place, _)| standings[place] = Standing::Placed);
    }
}

/// Narrows the window of a mode to the starts at which a time of its activity lies within these bounds.
fn narrow(mode: &mut Mode, point: Point, (least, most): (i64, i64)) {
    let Some(Pause { clock, work }) = &mode.pause else { return };
    let [least, most] = [least, most].map(|bound| tame(bound) - point.offset);
    let (earliest, latest) = match point.kind {
        PointKind::VirtualStart => (least, most),
        PointKind::VirtualEnd => (least - work, most - work),
        PointKind::End => {
            (clock.virtual_time(least - 1) + 1 - work, clock.virtual_time(most) - work)
        }
    };
    mode.earliest = mode.earliest.max(clock.real_start(earliest));
    mode.latest = mode.latest.min(clock.real_start(latest));
}

/// Places the inequalities between the times of one activity that hold in all its modes, such as `start + work <= end`.
fn place_own_distances(
    index: &Index,
    times: &Times,
    modes: &Modes,
    activity: usize,
    var: Var,
    standings: &mut [Standing],
) {
    for (place, constraint) in index.on(var) {
        if let Constraint::Linear(linear) = constraint
            && let (Relation::Le, Reification::If(guard)) = (linear.relation, linear.reification)
            && let Some(rest) = times.own_distance(activity, Sum::of(linear))
            && rest.vars().chain([guard.var]).all(|var| modes.settles(activity, var))
            && (0..modes.count(activity)).all(|mode| {
                modes.value(activity, mode, guard) == 0 || modes.total(activity, mode, &rest) <= 0
            })
        {
            standings[place] = Standing::Placed;
        }
    }
}

/// Gives each mode of the activities that pause its clock and its work. `None` if one is on no machine of its calendar.
pub(super) fn add(
    schedule: &mut Schedule,
    index: &Index,
    times: &Times,
    modes: &Modes,
    standings: &mut [Standing],
) -> Option<()> {
    let mut clocks = Map::default();
    for (number, activity) in schedule.activities.iter_mut().enumerate() {
        let Some(Pausing { place, machine, work, points }) = times.pausing.get(&number) else {
            continue;
        };
        let Constraint::Calendar(calendar) = &index.model.constraints[*place] else { continue };
        if !work.vars().chain([machine.var]).all(|var| modes.settles(number, var)) {
            return None;
        }
        for (option, mode) in activity.modes.iter_mut().enumerate() {
            let id = modes.value(number, option, *machine);
            let (_, closed) = &calendar.machines
                [calendar.machines.binary_search_by_key(&id, |machine| machine.0).ok()?];
            let clock: &Arc<_> =
                clocks.entry(closed.ranges()).or_insert_with(|| Arc::new(Clock::new(closed)));
            mode.pause =
                Some(Pause { clock: clock.clone(), work: modes.total(number, option, work) });
            points
                .iter()
                .for_each(|&point| narrow(mode, point, index.model.bounds(point.var.into())));
        }
        activity.points.clone_from(points);
        points.iter().for_each(|point| {
            place_own_distances(index, times, modes, number, point.var, standings);
        });
    }
    Some(())
}

impl Point {
    /// Its value, for a start in a mode that pauses like this.
    #[inline]
    pub fn value(self, start: i64, Pause { clock, work }: &Pause) -> i64 {
        self.offset
            + match self.kind {
                PointKind::VirtualStart => clock.virtual_time(start),
                PointKind::VirtualEnd => clock.virtual_time(start) + work,
                PointKind::End => clock.end_after(start, *work),
            }
    }
}
