//! The four catalogue constraints, stated with atoms.

use std::collections::BTreeMap;

use lacuna_core::{Bounds, FALSE, Lit, TRUE, View};
use lacuna_model::{Calendar, IntervalAndSum, SlidingTimeWindow, Term, Track};

use super::Restating;
use super::atoms::Expr;
use super::tasks::Interval;

impl Restating<'_> {
    /// In each open stretch of a machine, the two times differ by a constant.
    pub(super) fn calendar(&mut self, calendar: &Calendar) {
        for (part, instant) in calendar.instants.iter().enumerate() {
            let terms = [instant.machine, instant.virtual_time, instant.real_time];
            if !self.is_due_for(part, &terms) {
                continue;
            }
            let atoms = &mut self.atoms;
            let [machine, virtual_time, real_time] = terms.map(|term| atoms.view(term));
            let moment = real_time + -i64::from(instant.is_end);
            for (id, closed) in &calendar.machines {
                let is_on = atoms.engine.equality(machine, *id);
                if is_on == FALSE {
                    continue;
                }
                let (mut is_past, mut lost) = (TRUE, 0);
                for &(first, last) in closed.ranges() {
                    let conditions = [is_on, is_past, atoms.less(moment, first)];
                    let is_here = atoms.all(&conditions);
                    atoms.equate(is_here, Expr::from(virtual_time) + lost, real_time);
                    (is_past, lost) = (atoms.less(last, moment), lost + last - first + 1);
                }
                let is_here = atoms.all(&[is_on, is_past]);
                atoms.equate(is_here, Expr::from(virtual_time) + lost, real_time);
            }
        }
    }

    /// The running trails change only where a task begins or ends.
    pub(super) fn track(&mut self, Track { required, trails, origins, ends }: &Track) {
        for part in 0..trails.len() {
            if !self.is_due_for(part, &[origins[part], ends[part]]) {
                continue;
            }
            let atoms = &mut self.atoms;
            let [origin, end] = [origins[part], ends[part]].map(|term| atoms.view(term));
            atoms.require(TRUE, origin, end);
            for moment in [origin, end] {
                let mut by_trail = BTreeMap::<i64, Vec<Lit>>::new();
                for (task, &trail) in trails.iter().enumerate() {
                    let [start, end] =
                        [origins[task], ends[task]].map(|term| atoms.view(term).into());
                    let runs = atoms.runs(&Interval { start, end, present: TRUE }, &moment.into());
                    by_trail.entry(trail).or_default().push(runs);
                }
                let used: Vec<_> = by_trail.values().map(|running| atoms.any(running)).collect();
                let count = Expr(
                    used.iter().map(|&lit| (1, atoms.share(lit, View::constant(1)))).collect(),
                );
                let is_busy = atoms.any(&used);
                atoms.equate(is_busy, count, *required);
            }
        }
    }

    /// The load peaks where the window begins with a task, or ends with one.
    pub(super) fn sliding_time_window(&mut self, window: &SlidingTimeWindow) {
        let SlidingTimeWindow { size, limit, origins, durations } = window;
        for part in 0..origins.len() {
            if !self.is_due_for(part, &[origins[part], durations[part], *limit]) {
                continue;
            }
            let Interval { start, end, .. } = self.atoms.interval(origins[part], durations[part]);
            for from in [start, end - *size] {
                let mut load = Expr::default();
                for (&origin, &duration) in origins.iter().zip(durations) {
                    load = load + self.overlap(origin, duration, &from, *size);
                }
                let limit = self.atoms.view(*limit);
                self.atoms.require(TRUE, load, limit);
            }
        }
    }

    /// A view that is no less than a task's overlap with a window.
    fn overlap(&mut self, origin: Term, duration: Term, from: &Expr, size: i64) -> View {
        let atoms = &mut self.atoms;
        let (Interval { start, end, .. }, to) =
            (atoms.interval(origin, duration), from.clone() + size);
        let duration = atoms.view(duration);
        let overlap = atoms.new_var(0, atoms.engine.ub(duration).min(size));
        let (starts_before, ends_after) = (atoms.at_most(&start, from), atoms.at_most(&to, &end));
        for (one, first) in [(starts_before, from), (!starts_before, &start)] {
            for (other, last) in [(ends_after, &to), (!ends_after, &end)] {
                let is_so = atoms.all(&[one, other]);
                atoms.require(is_so, last.clone() - first, overlap);
            }
        }
        overlap
    }

    /// The tasks in the same interval as one of them stay within the limit.
    pub(super) fn interval_and_sum(&mut self, intervals: &IntervalAndSum) {
        let IntervalAndSum { size, limit, origins, heights } = intervals;
        let mut numbers = Vec::new();
        for part in 0..origins.len() {
            if !self.is_due_for(part, &[origins[part], heights[part], *limit]) {
                continue;
            }
            if numbers.is_empty() {
                numbers.extend(origins.iter().map(|&origin| self.interval_number(origin, *size)));
            }
            let is_beside: Vec<_> =
                numbers.iter().map(|&number| self.atoms.equal(number, numbers[part])).collect();
            self.atoms.limit_load(&is_beside, heights, *limit);
        }
    }

    fn interval_number(&mut self, origin: Term, size: i64) -> View {
        let atoms = &mut self.atoms;
        let origin = atoms.view(origin);
        let [least, most] =
            [atoms.engine.lb(origin), atoms.engine.ub(origin)].map(|time| time.div_euclid(size));
        let number = atoms.new_var(least, most);
        let first = Expr(vec![(size, number)]);
        atoms.require(TRUE, &first, origin);
        atoms.require(TRUE, origin + 1, first + size);
        number
    }
}
