//! `calendar`, `track`, `sliding_time_window` and `interval_and_sum`.

use lacuna_core::{Bounds, FALSE, LIMIT, TRUE, View};
use lacuna_model::{self as model, Constraint, IntSet, Map, Relation, Term};
use lacuna_propagators::Task;
use lacuna_propagators::catalogue::{
    Calendar, Instant, IntervalAndSum, Load, SlidingTimeWindow, Supply, Track, WindowCheck,
};

use crate::Lowering;
use crate::Sum;
use crate::hints::least_lengths;

impl Lowering<'_> {
    pub(crate) fn calendar(&mut self, calendar: &model::Calendar) {
        let forward: Vec<_> =
            calendar.machines.iter().map(|(_, closed)| Calendar::new(closed.ranges())).collect();
        let backward: Vec<_> = forward.iter().map(Calendar::mirrored).collect();
        let ids = IntSet::from_values(calendar.machines.iter().map(|machine| machine.0));
        for instant in &calendar.instants {
            let (machine, var) =
                (self.view(instant.machine), self.view(instant.machine.var.into()));
            self.restrict(
                TRUE,
                var,
                self.model.domain(instant.machine.var),
                &ids.preimage(instant.machine),
            );
            let lits: Vec<_> = ids.values().map(|id| self.engine.equality(machine, id)).collect();
            let times = [instant.virtual_time, instant.real_time]
                .map(|time| self.view(time) + -i64::from(instant.is_end));
            for (times, calendars) in [(times, &forward), (times.map(|time| -time), &backward)] {
                let machines = lits
                    .iter()
                    .copied()
                    .zip(calendars.iter().cloned())
                    .filter(|entry| entry.0 != FALSE);
                self.post(Instant { times, machines: machines.collect() });
            }
        }
    }

    /// Where the model has the real length of work that pauses, lets each task of that length end at the calendar's own end, and
    /// bounds the length by the work. An end of its own would know only the bounds of the length.
    pub(crate) fn share_calendar_ends(&mut self) {
        let mut is_end = vec![false; self.model.domains.len()];
        for constraint in &self.model.constraints {
            let Constraint::Calendar(calendar) = constraint else { continue };
            calendar
                .instants
                .iter()
                .for_each(|instant| is_end[instant.real_time.var.index()] |= instant.is_end);
        }
        let mut sums = Vec::new();
        for constraint in &self.model.constraints {
            if let Constraint::Linear(linear) = constraint
                && linear.always(Relation::Eq)
                && (linear.terms.len(), linear.rhs) == (3, 0)
                && let Some(&(sign @ (1 | -1), end)) =
                    linear.terms.iter().find(|term| is_end[term.1.index()])
                && let [a, b] =
                    linear.terms.iter().filter(|term| term.0 == -sign).collect::<Vec<_>>()[..]
            {
                sums.extend([[a.1, b.1, end], [b.1, a.1, end]]);
            }
        }
        let lengths = least_lengths(self.model, sums.iter().map(|&[start, _, end]| (start, end)));
        for vars in sums {
            let [start, length, end] = vars.map(|var| self.view(var.into()));
            let is_plain = |view: &View| {
                (view.scale, view.offset, self.engine.presence(view.var)) == (1, 0, TRUE)
                    && !view.is_constant()
            };
            if [start, length, end].iter().all(is_plain) {
                self.ends.insert((start.var, 1, length.var), end.var);
                let least = lengths[&(vars[0], vars[2])];
                if least > 0 {
                    self.engine.add_fact(length.at_least(least));
                }
            }
        }
    }

    /// The task between two times, which is present if they differ.
    fn task_between(&mut self, origin: Term, end: Term, least: i64) -> Task {
        let least = if (origin.scale, end.scale) == (1, 1) {
            least + end.offset - origin.offset
        } else {
            0
        }
        .max(0);
        let [start, end] = [origin, end].map(|time| {
            let view = self.view(time);
            self.unscaled(view)
        });
        let most = if start.var == end.var {
            end.offset - start.offset
        } else {
            self.engine.ub(end) - self.engine.lb(start)
        };
        let least = if start.var == end.var { most.max(0) } else { least.min(2 * LIMIT) };
        let duration =
            if least < most { self.engine.new_var(least, most) } else { View::constant(least) };
        let equation = Sum::new([(1, start), (1, duration), (-1, end)], 0);
        self.define(TRUE, equation, duration.var);
        Task { start, duration, end, present: self.engine.literal(duration.at_least(1)) }
    }

    /// The first disjunctive constraint that has each task, if any does. Keyed by start and end.
    fn sequence_numbers(&self) -> Map<(View, View), usize> {
        let numbered = self
            .sequences
            .iter()
            .enumerate()
            .rev()
            .flat_map(|(number, tasks)| tasks.iter().map(move |task| (task, number)));
        numbered
            .filter(|(task, _)| task.present == TRUE)
            .map(|(task, number)| ((task.start, task.end), number))
            .collect()
    }

    pub(crate) fn track(&mut self, track: &model::Track) {
        let lengths = least_lengths(
            self.model,
            track.origins.iter().zip(&track.ends).map(|(origin, end)| (origin.var, end.var)),
        );
        let mut sequences = self.sequence_numbers();
        let (mut trails, mut groups) = (Map::default(), Map::default());
        let (mut tasks, mut loads) = (Vec::new(), Vec::new());
        for ((&origin, &end), &trail) in track.origins.iter().zip(&track.ends).zip(&track.trails) {
            let task = self.task_between(origin, end, lengths[&(origin.var, end.var)]);
            let count = trails.len();
            let trail = *trails.entry(trail).or_insert(count);
            // Tasks of one trail add up only if they are known not to overlap.
            let sequence = sequences.remove(&(task.start, task.end));
            let group = sequence.map_or(tasks.len(), |sequence| {
                *groups.entry((trail, sequence)).or_insert(tasks.len())
            });
            loads.push(Load {
                start: task.start,
                end: task.end,
                amount: task.duration,
                group,
                trail,
            });
            tasks.push(task);
        }
        let required = track.required.min(tasks.len() as i64 + 1);
        self.post(Track::new(
            required as usize,
            tasks,
            loads.iter().map(|load| load.trail).collect(),
        ));
        let supply = Supply::Sliding { size: 1, rate: required };
        self.post(WindowCheck::new("trackEnergy", loads, View::constant(required), supply));
    }

    pub(crate) fn sliding_time_window(&mut self, window: &model::SlidingTimeWindow) {
        self.not_negative(window.limit);
        let mut tasks = Vec::new();
        for (&origin, &duration) in window.origins.iter().zip(&window.durations) {
            self.not_negative(duration);
            let (start, duration) = (self.view(origin), self.view(duration));
            tasks.push(self.task_of(start, duration, TRUE));
        }
        let (limit, mut sequences) = (self.view(window.limit), self.sequence_numbers());
        let mut numbers: Vec<_> =
            tasks.iter().map(|task| sequences.remove(&(task.start, task.end))).collect();
        numbers.sort_unstable();
        numbers.dedup_by(|a, b| a.is_some() && a == b);
        let supply = Supply::Sliding { size: window.size, rate: numbers.len() as i64 };

        self.post(WindowCheck::new(
            "slidingTimeWindowEnergy",
            tasks.iter().map(Load::of_task).collect(),
            limit,
            supply,
        ));
        self.post(SlidingTimeWindow::new(
            window.size,
            limit,
            tasks.iter().map(|task| task.mirrored()).collect(),
        ));
        self.post(SlidingTimeWindow::new(window.size, limit, tasks));
    }

    pub(crate) fn interval_and_sum(&mut self, intervals: &model::IntervalAndSum) {
        let terms = intervals.origins.iter().chain(&intervals.heights).chain([&intervals.limit]);
        terms.for_each(|&term| self.not_negative(term));
        let (origins, heights, limit) = (
            self.views(&intervals.origins),
            self.views(&intervals.heights),
            self.view(intervals.limit),
        );
        heights.iter().for_each(|&height| self.less_or_equal(TRUE, height, limit));
        let tasks: Vec<_> = origins
            .into_iter()
            .zip(heights)
            .filter(|&(_, height)| self.engine.ub(height) > 0)
            .collect();

        let supply = Supply::Aligned(intervals.size);
        self.post(WindowCheck::new(
            "intervalAndSumEnergy",
            tasks.iter().map(Load::at_moment).collect(),
            limit,
            supply,
        ));
        let rule = IntervalAndSum::new(intervals.size, tasks, limit);
        self.post(rule.mirrored());
        self.post(rule);
    }
}
