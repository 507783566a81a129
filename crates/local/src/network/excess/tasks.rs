//! How far the rarer constraints on tasks are from holding. Each is worked out afresh.

use std::collections::BTreeMap;

use lacuna_model::{
    Assignment, Calendar, Cumulatives, IntervalAndSum, SlidingTimeWindow, Span, Track,
};

use super::loads::{Interval, area_above};

pub(super) fn total(amounts: impl Iterator<Item = i64>) -> i64 {
    amounts.fold(0, i64::saturating_add)
}

/// The area above the bound, on all machines.
pub(super) fn cumulatives(constraint: &Cumulatives, values: &Assignment) -> i64 {
    let mut events = BTreeMap::<i64, Vec<_>>::new();
    for (number, task) in constraint.tasks.iter().enumerate() {
        let Interval { start, end, height } =
            Interval::of(task, values.value(constraint.demands[number]), values);
        let machine = values.value(constraint.machines[number]) - constraint.first_machine;
        events.entry(machine).or_default().extend([(start, height), (end, -height)]);
    }
    total(events.into_iter().map(|(machine, mut events)| {
        match constraint.bounds.get(machine as usize) {
            Some(&bound) => area_above(&mut events, values.value(bound)),
            None => events.len() as i64,
        }
    }))
}

/// How far the parent's ends are from those of its children, and how many of those are present too many.
pub(super) fn span(Span { parent, children, is_alternative }: &Span, values: &Assignment) -> i64 {
    let ends = |task: &lacuna_model::Task| {
        (values.value(task.start), values.value(task.start) + values.value(task.duration))
    };
    let present = children.iter().filter(|child| values.holds(child.present)).map(ends);
    let surplus =
        if *is_alternative { present.clone().count().saturating_sub(1) as i64 } else { 0 };
    let hull = present.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    let (start, end) = ends(parent);
    surplus
        + hull
            .map_or((end - start).abs(), |(first, last)| (first - start).abs() + (last - end).abs())
}

/// How far each instant is from an open moment, and its virtual time from the right one.
pub(super) fn calendar(calendar: &Calendar, values: &Assignment) -> i64 {
    total(calendar.instants.iter().map(|instant| {
        let machine = calendar
            .machines
            .binary_search_by_key(&values.value(instant.machine), |machine| machine.0);
        let Ok(machine) = machine else { return 1 };
        let (closed, real) =
            (calendar.machines[machine].1.ranges(), values.value(instant.real_time));
        let moment = real - i64::from(instant.is_end);
        let (earlier, later) = closed.split_at(closed.partition_point(|range| range.1 < moment));
        let depth =
            later.first().map_or(0, |&(from, to)| (moment - from + 1).min(to - moment + 1).max(0));
        let lost = total(earlier.iter().map(|(from, to)| to - from + 1));
        depth + (real - lost - values.value(instant.virtual_time)).abs()
    }))
}

/// The trails that are too few or too many, times how long that lasts.
pub(super) fn track(track: &Track, values: &Assignment) -> i64 {
    let tasks = track.origins.iter().zip(&track.ends).zip(&track.trails);
    let edges = tasks.flat_map(|((&origin, &end), trail)| {
        [(values.value(origin), trail, 1), (values.value(end), trail, -1)]
    });
    let (mut edges, mut running): (Vec<_>, BTreeMap<_, i64>) = (edges.collect(), BTreeMap::new());
    edges.sort_unstable();
    total(edges.windows(2).map(|pair| {
        let (time, trail, change) = pair[0];
        *running.entry(trail).or_insert(0) += change;
        running.retain(|_, count| *count != 0);
        let count = running.len() as i64;
        count.min((count - track.required).abs()).saturating_mul(pair[1].0 - time)
    }))
}

/// The work above the limit, in each window in which the load is at a peak.
pub(super) fn sliding_time_window(constraint: &SlidingTimeWindow, values: &Assignment) -> i64 {
    let (size, limit) = (constraint.size, values.value(constraint.limit));
    let tasks = constraint
        .origins
        .iter()
        .zip(&constraint.durations)
        .map(|(&origin, &length)| (values.value(origin), values.value(length)));
    let turns = tasks.flat_map(|(from, length)| {
        [(from - size, 1), (from + length - size, -1), (from, -1), (from + length, 1)]
    });
    let (mut turns, mut slope, mut load): (Vec<(i64, i64)>, _, _) = (turns.collect(), 0, 0i64);
    turns.sort_unstable();
    total(turns.windows(2).map(|pair| {
        slope += pair[0].1;
        load = load.saturating_add(slope.saturating_mul(pair[1].0 - pair[0].0));
        if slope > 0 && slope + pair[1].1 <= 0 { load.saturating_sub(limit).max(0) } else { 0 }
    }))
}

/// The height above the limit, in all intervals.
pub(super) fn interval_and_sum(constraint: &IntervalAndSum, values: &Assignment) -> i64 {
    let mut loads = BTreeMap::<i64, i64>::new();
    for (&origin, &height) in constraint.origins.iter().zip(&constraint.heights) {
        let load = loads.entry(values.value(origin) / constraint.size).or_default();
        *load = load.saturating_add(values.value(height));
    }
    total(
        loads.into_values().map(|load| load.saturating_sub(values.value(constraint.limit)).max(0)),
    )
}
