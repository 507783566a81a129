//! The scheduling constraints, which Lacuna's MiniZinc library passes on whole.
//!
//! Users keep FlatZinc that names these predicates, so none may change or go. Each is declared in
//! the library, under `minizinc-lib/lacuna/`.

use lacuna_model::{
    Calendar, Constraint, Cumulative, Cumulatives, Disjunctive, Instant, IntSet, IntervalAndSum,
    Literal, SlidingTimeWindow, Span, Task, Track,
};

use super::arguments::{Arguments, same_length};
use crate::syntax::Checked;

/// The constraint that a call stands for, or `None` if the name is not one of these.
pub(super) fn parse(name: &str, args: Arguments) -> Checked<Option<Constraint>> {
    // An optional form has one more array, first: whether each task is present.
    let is_optional = name.ends_with("_opt");
    let shift = usize::from(is_optional);
    Ok(Some(match name {
        "fzn_cumulative" | "lacuna_cumulative_opt" => {
            args.expect_count(shift + 4)?;
            let (tasks, demands) = (tasks(args, 0, is_optional)?, args.ints(shift + 2)?.to_vec());
            same_length(&[tasks.len(), demands.len()])?;
            Cumulative { tasks, demands, capacity: args.int(shift + 3)? }.into()
        }
        "fzn_disjunctive"
        | "fzn_disjunctive_strict"
        | "lacuna_disjunctive_opt"
        | "lacuna_disjunctive_strict_opt" => {
            args.expect_count(shift + 2)?;
            let (tasks, is_strict) = (tasks(args, 0, is_optional)?, name.contains("strict"));
            Disjunctive { tasks, is_strict, is_implied: false }.into()
        }
        "fzn_cumulatives" | "lacuna_cumulatives_opt" => cumulatives(args, is_optional)?.into(),
        "lacuna_span" | "lacuna_alternative" => {
            args.expect_count(6)?;
            let parent =
                Task { present: args.bool(0)?, start: args.int(1)?, duration: args.int(2)? };
            Span { parent, children: tasks(args, 3, true)?, is_alternative: name != "lacuna_span" }
                .into()
        }
        "lacuna_calendar" => calendar(args)?.into(),
        "lacuna_track" => {
            args.expect_count(4)?;
            let (trails, [origins, ends]) = (args.constants(1)?, args.arrays(2)?);
            same_length(&[trails.len(), origins.len()])?;
            Track { required: args.positive(0, "n_trails")?, trails, origins, ends }.into()
        }
        "lacuna_sliding_time_window" => {
            args.expect_count(4)?;
            let (size, [origins, durations]) = (args.positive(0, "window_size")?, args.arrays(2)?);
            SlidingTimeWindow { size, limit: args.int(1)?, origins, durations }.into()
        }
        "lacuna_interval_and_sum" => {
            args.expect_count(4)?;
            let (size, [origins, heights]) = (args.positive(0, "interval_size")?, args.arrays(1)?);
            IntervalAndSum { size, limit: args.int(3)?, origins, heights }.into()
        }
        _ => return Ok(None),
    }))
}

/// Tasks from arrays of starts and of durations, after one of presences if they are optional.
pub(super) fn tasks(args: Arguments, first: usize, is_optional: bool) -> Checked<Vec<Task>> {
    let [starts, durations] = args.arrays(first + usize::from(is_optional))?;
    let presences =
        if is_optional { args.bools(first)? } else { vec![Literal::TRUE; starts.len()] };
    same_length(&[presences.len(), starts.len()])?;
    let task = |((start, duration), present)| Task { start, duration, present };
    Ok(starts.into_iter().zip(durations).zip(presences).map(task).collect())
}

fn cumulatives(args: Arguments, is_optional: bool) -> Checked<Cumulatives> {
    let shift = usize::from(is_optional);
    args.expect_count(shift + 7)?;
    let (tasks, [mut demands, machines]) = (tasks(args, 0, is_optional)?, args.arrays(shift + 2)?);
    same_length(&[tasks.len(), demands.len()])?;
    let mut bounds = args.ints(shift + 4)?.to_vec();
    if !args.flag(shift + 5)? {
        demands.iter_mut().chain(&mut bounds).for_each(|term| *term = -*term);
    }
    Ok(Cumulatives { tasks, demands, machines, bounds, first_machine: args.constant(shift + 6)? })
}

/// The last three arguments are the machines' ids, how many closed periods each has, and the first
/// and last moment of each period in turn.
fn calendar(args: Arguments) -> Checked<Calendar> {
    args.expect_count(7)?;
    let ([machine, virtual_time, real_time], is_end) = (args.arrays(0)?, args.flags(3)?);
    same_length(&[machine.len(), is_end.len()])?;
    let instant = |i: usize| Instant {
        machine: machine[i],
        virtual_time: virtual_time[i],
        real_time: real_time[i],
        is_end: is_end[i],
    };

    let (ids, counts, edges) = (args.constants(4)?, args.constants(5)?, args.constants(6)?);
    same_length(&[ids.len(), counts.len()])?;
    let total: i128 = counts.iter().map(|&count| 2 * i128::from(count)).sum();
    if counts.iter().any(|&count| count < 0) || total != edges.len() as i128 {
        return Err(format!("the counts of periods do not fit the {} moments given", edges.len()));
    }
    let mut periods = edges.chunks(2).map(|period| (period[0], period[1]));
    let closed =
        counts.iter().map(|&count| IntSet::from_ranges(periods.by_ref().take(count as usize)));
    let mut machines: Vec<_> = ids.into_iter().zip(closed).collect();
    machines.sort_by_key(|machine| machine.0);
    if let Some(pair) = machines.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(format!("the machine id {} is repeated", pair[0].0));
    }
    Ok(Calendar { instants: (0..is_end.len()).map(instant).collect(), machines })
}
