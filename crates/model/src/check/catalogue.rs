//! The direct checks of the catalogue constraints. None depends on the horizon.

use std::collections::BTreeMap;

use crate::{Assignment, Calendar, IntSet, IntervalAndSum, SlidingTimeWindow, Term, Track};

fn pairs<'a>(
    a: &'a [Term],
    b: &'a [Term],
    values: &'a Assignment,
) -> impl Iterator<Item = (i64, i64)> + Clone {
    a.iter().zip(b).map(|(&a, &b)| (values.value(a), values.value(b)))
}

impl Calendar {
    pub(super) fn holds(&self, values: &Assignment) -> bool {
        self.instants.iter().all(|instant| {
            let id = values.value(instant.machine);
            let Ok(place) = self.machines.binary_search_by_key(&id, |machine| machine.0) else {
                return false;
            };
            let (closed, real): (&IntSet, _) =
                (&self.machines[place].1, values.value(instant.real_time));
            let moment = real - i64::from(instant.is_end);
            let earlier = closed.ranges().iter().take_while(|range| range.1 < moment);
            let lost: i64 = earlier.map(|(from, to)| to - from + 1).sum();
            !closed.contains(moment) && values.value(instant.virtual_time) == real - lost
        })
    }
}

impl Track {
    pub(super) fn holds(&self, values: &Assignment) -> bool {
        let tasks = pairs(&self.origins, &self.ends, values);
        let edges = tasks
            .clone()
            .zip(&self.trails)
            .flat_map(|((from, to), trail)| [(from, trail, 1), (to, trail, -1)]);
        let mut edges: Vec<_> = edges.collect();
        edges.sort_unstable();
        let mut running = BTreeMap::new();
        tasks.into_iter().all(|(from, to)| from <= to)
            && edges.chunk_by(|a, b| a.0 == b.0).all(|moment| {
                moment
                    .iter()
                    .for_each(|&(_, trail, change)| *running.entry(trail).or_insert(0) += change);
                running.retain(|_, count| *count != 0);
                [0, self.required].contains(&(running.len() as i64))
            })
    }
}

impl SlidingTimeWindow {
    pub(super) fn holds(&self, values: &Assignment) -> bool {
        // As the window slides, the load changes its slope wherever an edge of it meets one of a task.
        let tasks = pairs(&self.origins, &self.durations, values);
        let turns = tasks.clone().flat_map(|(from, length)| {
            [(from - self.size, 1), (from + length - self.size, -1), (from, -1), (from + length, 1)]
        });
        let mut turns: Vec<(i64, i128)> = turns.collect();
        turns.sort_unstable();
        let (mut slope, mut load, mut peak) = (0, 0, 0);
        for pair in turns.windows(2) {
            slope += pair[0].1;
            load += slope * i128::from(pair[1].0 - pair[0].0);
            peak = load.max(peak);
        }
        tasks.into_iter().all(|(_, length)| length >= 0) && peak <= values.value(self.limit).into()
    }
}

impl IntervalAndSum {
    pub(super) fn holds(&self, values: &Assignment) -> bool {
        let mut tasks = pairs(&self.origins, &self.heights, values);
        let mut loads = BTreeMap::from([(0, 0)]);
        for (origin, height) in tasks.clone() {
            *loads.entry(origin / self.size).or_insert(0) += i128::from(height);
        }
        tasks.all(|(origin, height)| origin >= 0 && height >= 0)
            && loads.values().all(|&load| load <= values.value(self.limit).into())
    }
}
