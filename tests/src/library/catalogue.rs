//! Random calls of the four catalogue constraints, each with its definition, moment by moment.

use std::collections::BTreeSet;
use std::ops::Range;

use super::case::{Call, Case, Expr, all, elements, set_text};
use super::{Reach, Subject};

pub(super) const SUBJECTS: &[Subject] = &[
    Subject {
        name: "calendar",
        files: "calendar fzn_calendar lacuna lacuna_decompositions",
        call: calendar,
        reach: Reach::Portable,
    },
    Subject { name: "track", files: "track fzn_track", call: track, reach: Reach::Portable },
    Subject {
        name: "sliding_time_window",
        files: "sliding_time_window fzn_sliding_time_window",
        call: sliding_time_window,
        reach: Reach::Portable,
    },
    Subject {
        name: "interval_and_sum",
        files: "interval_and_sum fzn_interval_and_sum",
        call: interval_and_sum,
        reach: Reach::Portable,
    },
];

/// Every moment that matters in these calls.
pub(super) const MOMENTS: Range<i64> = -6..9;

/// The text of an array with an index set of its own.
pub(super) fn array(case: &mut Case, kind: &str, entries: &[Expr]) -> String {
    let indices = case.indices(entries.len());
    case.array(kind, &indices, entries)
}

fn calendar(case: &mut Case) -> Call {
    let (count, machine_count) = (case.length(0).div_ceil(2), case.length(0).div_ceil(2));
    let numbers = case.range(machine_count);
    let mut ids: Vec<_> = (numbers.first..).take(machine_count).collect();
    let closed: Vec<_> =
        ids.iter().map(|_| elements(case.rng.i64(0..32) & case.rng.i64(0..32))).collect();
    let mut id_text = String::new();
    if case.rng.bool() {
        ids = [numbers.first + 2, numbers.first][..machine_count].to_vec();
        id_text =
            array(case, "int", &ids.iter().copied().map(Expr::constant).collect::<Vec<_>>()) + ", ";
    }
    let machines = case.several(count, |case| case.size(numbers.first, numbers.first + 2));
    let [virtual_times, real_times] = [(); 2].map(|()| case.several(count, |case| case.int(-1, 3)));
    let ends: Vec<_> = (0..count).map(|_| case.rng.bool()).collect();
    let sets: Vec<_> = closed.iter().map(|moments| set_text(moments)).collect();
    let text = format!(
        "calendar({}, {}, {}, {ends:?}, {id_text}array1d({}, [{}]))",
        array(case, "var int", &machines),
        array(case, "var int", &virtual_times),
        array(case, "var int", &real_times),
        numbers.text,
        sets.join(", "),
    );
    Call::new("lacuna", text, move |values| {
        (0..count).all(|instant| {
            let Some(place) = ids.iter().position(|&id| id == machines[instant].of(values)) else {
                return false;
            };
            let real = real_times[instant].of(values);
            let moment = real - i64::from(ends[instant]);
            let lost = closed[place].iter().filter(|&&other| other < moment).count() as i64;
            !closed[place].contains(&moment) && virtual_times[instant].of(values) == real - lost
        })
    })
}

fn track(case: &mut Case) -> Call {
    let (count, required) = (case.length(0), case.rng.usize(1..=2));
    let trails = case.several(count, |case| Expr::constant(case.rng.i64(-1..=1)));
    let origins = case.several(count, |case| case.size(-1, 2));
    let ends = case.several(count, |case| case.int(0, 3));
    let text = format!(
        "track({required}, {}, {}, {})",
        array(case, "int", &trails),
        array(case, "var int", &origins),
        array(case, "var int", &ends)
    );
    Call::new("track", text, move |values| {
        let [trails, origins, ends] = [&trails, &origins, &ends].map(|exprs| all(exprs, values));
        let running = |moment| {
            let tasks = (0..count).filter(|&task| origins[task] <= moment && moment < ends[task]);
            tasks.map(|task| trails[task]).collect::<BTreeSet<_>>().len()
        };
        (0..count).all(|task| origins[task] <= ends[task])
            && MOMENTS.map(running).all(|trails| trails == 0 || trails == required)
    })
}

fn sliding_time_window(case: &mut Case) -> Call {
    let (count, size, limit) = (case.length(0), case.rng.i64(1..=4), case.size(-1, 5));
    let origins = case.several(count, |case| case.int(-1, 4));
    let shortest = if case.chance(4) { -1 } else { 0 };
    let durations = case.several(count, |case| case.size(shortest, 3));
    let text = format!(
        "sliding_time_window({size}, {}, {}, {})",
        limit.text,
        array(case, "var int", &origins),
        array(case, "var int", &durations)
    );
    Call::new("sliding_time_window", text, move |values| {
        let (origins, durations) = (all(&origins, values), all(&durations, values));
        let running = |moment: i64| {
            (0..count)
                .filter(|&task| (0..durations[task]).contains(&(moment - origins[task])))
                .count() as i64
        };
        durations.iter().all(|&duration| duration >= 0)
            && MOMENTS
                .into_iter()
                .all(|from| (from..from + size).map(running).sum::<i64>() <= limit.of(values))
    })
}

fn interval_and_sum(case: &mut Case) -> Call {
    let (count, size, limit) = (case.length(0), case.rng.i64(1..=3), case.size(-1, 5));
    let least = if case.chance(3) { -2 } else { 0 };
    let origins = case.several(count, |case| case.int(least, 5));
    let heights = case.several(count, |case| case.size(least / 2, 3));
    let text = format!(
        "interval_and_sum({size}, {}, {}, {})",
        array(case, "var int", &origins),
        array(case, "var int", &heights),
        limit.text
    );
    Call::new("interval_and_sum", text, move |values| {
        let (origins, heights) = (all(&origins, values), all(&heights, values));
        let load = |interval: i64| {
            (0..count)
                .filter(|&task| origins[task] / size == interval)
                .map(|task| heights[task])
                .sum::<i64>()
        };
        origins.iter().chain(&heights).all(|&number| number >= 0)
            && MOMENTS.map(load).all(|load| load <= limit.of(values))
    })
}
