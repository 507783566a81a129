//! Random calls of the constraints for the parts of a plant, each with its definition.

use super::case::{ABSENT, Call, Case, Expr, all, elements, set_text};
use super::catalogue::{MOMENTS, array};
use super::{Reach, Subject};

pub(super) const SUBJECTS: &[Subject] = &[
    Subject {
        name: "setup_sequence",
        files: "setup_sequence fzn_setup_sequence lacuna_plant_decompositions",
        call: setup_sequence,
        reach: Reach::Portable,
    },
    Subject {
        name: "reservoir",
        files: "reservoir fzn_reservoir",
        call: reservoir,
        reach: Reach::Portable,
    },
    Subject {
        name: "batches",
        files: "batches fzn_batches",
        call: batches,
        reach: Reach::Portable,
    },
    Subject {
        name: "end_after_work",
        files: "end_after_work fzn_end_after_work",
        call: end_after_work,
        reach: Reach::Portable,
    },
];

fn constants(case: &mut Case, count: usize, least: i64, most: i64) -> Vec<Expr> {
    case.several(count, |case| Expr::constant(case.rng.i64(least..=most)))
}

/// Each order of some tasks.
fn orders(tasks: &[usize]) -> Vec<Vec<usize>> {
    let beginning_with = |place: usize| {
        let others = [&tasks[..place], &tasks[place + 1..]].concat();
        orders(&others).into_iter().map(move |rest| [vec![tasks[place]], rest].concat())
    };
    if tasks.is_empty() {
        vec![Vec::new()]
    } else {
        (0..tasks.len()).flat_map(beginning_with).collect()
    }
}

fn setup_sequence(case: &mut Case) -> Call {
    let (count, kinds) = (case.length(0), case.range(3));
    let (indices, has_next, shortest) =
        (case.indices(count), case.chance(3), case.rng.i64(-1..=2).min(1));
    let first = indices.first;
    let next = case
        .several(if has_next { count } else { 0 }, |case| case.int(first, first + count as i64));
    let starts = case
        .several(count, |case| if case.chance(2) { case.int(-1, 7) } else { case.optional(-1, 7) });
    let durations = case.several(count, |case| case.size(shortest, shortest.max(0) + 1));
    let families = constants(case, count, kinds.first, kinds.first + 2);
    let setups = [(); 9].map(|()| [0, 0, 1, 4][case.rng.usize(..4)]);
    let next_text = if has_next {
        format!(", {}", case.array("var int", &indices, &next))
    } else {
        String::new()
    };
    let text = format!(
        "setup_sequence({}, {}, {}, array2d({range}, {range}, {setups:?}){next_text})",
        case.array("var opt int", &indices, &starts),
        case.array("var int", &indices, &durations),
        case.array("int", &indices, &families),
        range = kinds.text
    );
    let call = Call::new("setup_sequence", text, move |values| {
        let [starts, durations, families, next] =
            [&starts, &durations, &families, &next].map(|exprs| all(exprs, values));
        let setup = |a: usize, b: usize| {
            setups[(3 * (families[a] - kinds.first) + families[b] - kinds.first) as usize]
        };
        let fits = |order: &Vec<usize>| {
            let follower = |task: usize| {
                order.windows(2).find(|pair| pair[0] == task).map_or(task, |pair| pair[1])
            };
            order.is_sorted_by(|&a, &b| starts[a] + durations[a] + setup(a, b) <= starts[b])
                && (0..next.len()).all(|task| next[task] == first + follower(task) as i64)
        };
        let present: Vec<_> = (0..count).filter(|&task| starts[task] != ABSENT).collect();
        durations.iter().all(|&duration| duration >= 0) && orders(&present).iter().any(fits)
    });
    call.reifiable_if(has_next || shortest > 0)
}

fn reservoir(case: &mut Case) -> Call {
    let (count, initial) = (case.length(0), case.rng.i64(-1..=2));
    let (least, most) = (initial - case.rng.i64(-1..=12) / 3, initial + case.rng.i64(-3..=12) / 3);
    let times = case
        .several(count, |case| if case.chance(2) { case.int(-1, 3) } else { case.optional(-1, 3) });
    let changes = case.several(count, |case| case.size(-3, 3));
    let text = format!(
        "reservoir({}, {}, {initial}, {least}, {most})",
        array(case, "var opt int", &times),
        array(case, "var int", &changes)
    );
    Call::new("reservoir", text, move |values| {
        let (times, changes) = (all(&times, values), all(&changes, values));
        MOMENTS.into_iter().all(|now| {
            let past = (0..count).filter(|&event| times[event] != ABSENT && times[event] <= now);
            (least..=most).contains(&(initial + past.map(|event| changes[event]).sum::<i64>()))
        })
    })
}

fn batches(case: &mut Case) -> Call {
    let (count, capacity, shortest) =
        (case.length(0), case.rng.i64(0..=12).min(4), case.rng.i64(-1..=4).min(1));
    let starts = case
        .several(count, |case| if case.chance(2) { case.int(-1, 3) } else { case.optional(-1, 3) });
    let durations = case.several(count, |case| case.size(shortest, 2));
    let (families, sizes) = (constants(case, count, -1, 0), constants(case, count, 0, 3));
    let text = format!(
        "batches({}, {}, {}, {}, {capacity})",
        array(case, "var opt int", &starts),
        array(case, "var int", &durations),
        array(case, "int", &families),
        array(case, "int", &sizes)
    );
    Call::new("batches", text, move |values| {
        let [starts, durations, families, sizes] =
            [&starts, &durations, &families, &sizes].map(|exprs| all(exprs, values));
        let is_one_batch = |now: i64| {
            let runs = |&task: &usize| {
                starts[task] != ABSENT && (0..durations[task]).contains(&(now - starts[task]))
            };
            let running: Vec<_> = (0..count).filter(runs).collect();
            let batch = |task: usize| (starts[task], durations[task], families[task]);
            running.is_sorted_by(|&a, &b| batch(a) == batch(b))
                && running.iter().map(|&task| sizes[task]).sum::<i64>() <= capacity
        };
        durations.iter().all(|&duration| duration >= 0) && MOMENTS.into_iter().all(is_one_batch)
    })
}

fn end_after_work(case: &mut Case) -> Call {
    let numbers = case.range(2);
    let closed = [(); 2].map(|()| elements(case.rng.i64(0..128) & case.rng.i64(0..128)));
    let (machine, least) = (case.size(numbers.first, numbers.first + 2), case.rng.i64(-1..=1));
    let (start, work, end) = (case.int(-2, 3), case.int(least, 3), case.int(0, 6));
    let is_exact = case.rng.bool();
    let text = format!(
        "end_after_work({}, {}, {}, array1d({}, [{}, {}])) {} {}",
        machine.text,
        start.text,
        work.text,
        numbers.text,
        set_text(&closed[0]),
        set_text(&closed[1]),
        if is_exact { "=" } else { "<=" },
        end.text
    );
    Call::new("end_after_work", text, move |values| {
        let Some(closed) = closed.get((machine.of(values) - numbers.first) as usize) else {
            return false;
        };
        let (start, work) = (start.of(values), work.of(values));
        let moments =
            (start..).filter(|moment| !closed.contains(moment)).take(work.max(0) as usize);
        let done = moments.last().map_or(start, |last| last + 1);
        work >= 0
            && !closed.contains(&start)
            && if is_exact { done == end.of(values) } else { done <= end.of(values) }
    })
}
