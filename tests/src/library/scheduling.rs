//! Random calls of MiniZinc's six scheduling constraints, each with its definition.

use std::ops::Range;

use super::case::{ABSENT, Call, Case, Expr, Indices, Values, all};
use super::{Reach, Subject};

pub(super) const SUBJECTS: &[Subject] = &[
    Subject {
        name: "disjunctive",
        files: "fzn_disjunctive fzn_disjunctive_strict",
        call: |case| disjunctive(case, false),
        reach: Reach::Lacuna,
    },
    Subject {
        name: "optional disjunctive",
        files: "fzn_disjunctive_opt fzn_disjunctive_strict_opt fzn_disjunctive_opt_reif \
                fzn_disjunctive_strict_opt_reif lacuna_optional",
        call: |case| disjunctive(case, true),
        reach: Reach::Lacuna,
    },
    Subject {
        name: "cumulative",
        files: "fzn_cumulative fzn_cumulative_reif",
        call: |case| cumulative(case, false),
        reach: Reach::Lacuna,
    },
    Subject {
        name: "optional cumulative",
        files: "fzn_cumulative_opt fzn_cumulative_opt_reif",
        call: |case| cumulative(case, true),
        reach: Reach::Lacuna,
    },
    Subject {
        name: "cumulatives",
        files: "fzn_cumulatives",
        call: |case| cumulatives(case, false),
        reach: Reach::Current,
    },
    Subject {
        name: "optional cumulatives",
        files: "fzn_cumulatives_opt",
        call: |case| cumulatives(case, true),
        reach: Reach::Current,
    },
    Subject {
        name: "span",
        files: "fzn_span fzn_span_reif",
        call: |case| span(case, "span"),
        reach: Reach::Lacuna,
    },
    Subject {
        name: "alternative",
        files: "fzn_alternative fzn_alternative_reif",
        call: |case| span(case, "alternative"),
        reach: Reach::Lacuna,
    },
];

/// Every moment at which a task of these calls can run.
const MOMENTS: Range<i64> = -2..8;

struct Tasks {
    indices: Indices,
    starts: Vec<Expr>,
    durations: Vec<Expr>,
    /// The two arrays, as arguments.
    text: String,
}

impl Tasks {
    fn new(case: &mut Case, count: usize, is_optional: bool, shortest: i64) -> Self {
        let indices = case.indices(count);
        let starts =
            case.several(
                count,
                |case| if is_optional { case.optional(-1, 3) } else { case.int(-1, 3) },
            );
        let durations = case.several(count, |case| case.size(shortest, 3));
        let kind = if is_optional { "var opt int" } else { "var int" };
        let text = format!(
            "{}, {}",
            case.array(kind, &indices, &starts),
            case.array("var int", &indices, &durations)
        );
        Self { indices, starts, durations, text }
    }

    /// The place of each present task, with its time.
    fn present(&self, values: &Values) -> Vec<(usize, Range<i64>)> {
        let tasks =
            all(&self.starts, values).into_iter().zip(all(&self.durations, values)).enumerate();
        let present = tasks.filter(|(_, (start, _))| *start != ABSENT);
        present.map(|(place, (start, duration))| (place, start..start + duration)).collect()
    }

    /// The places of the tasks that run at a moment.
    fn running(&self, values: &Values, moment: i64) -> Vec<usize> {
        let present = self.present(values).into_iter();
        present.filter(|(_, time)| time.contains(&moment)).map(|(place, _)| place).collect()
    }
}

fn disjunctive(case: &mut Case, is_optional: bool) -> Call {
    let is_strict = case.rng.bool();
    // MiniZinc itself refuses a `disjunctive` of no tasks, for every solver.
    let (count, shortest) =
        (case.length(usize::from(!is_strict)), if case.chance(4) { -1 } else { 0 });
    let tasks = Tasks::new(case, count, is_optional, shortest);
    let text = format!("disjunctive{}({})", if is_strict { "_strict" } else { "" }, tasks.text);
    let includes = "disjunctive disjunctive_opt disjunctive_strict disjunctive_strict_opt";
    Call::new(includes, text, move |values| {
        let mut present = tasks.present(values);
        present.retain(|(_, time)| is_strict || !time.is_empty());
        let are_apart = |(i, a): &(usize, Range<i64>)| {
            present.iter().all(|(j, b)| i == j || a.end <= b.start || b.end <= a.start)
        };
        all(&tasks.durations, values).iter().all(|&duration| duration >= 0)
            && present.iter().all(are_apart)
    })
}

fn cumulative(case: &mut Case, is_optional: bool) -> Call {
    let count = case.length(0);
    let tasks = Tasks::new(case, count, is_optional, 0);
    let demands = case.several(count, |case| case.size(0, 3));
    let capacity = case.size(-1, 4);
    let mut text = format!(
        "cumulative({}, {}, {})",
        tasks.text,
        case.array("var int", &tasks.indices, &demands),
        capacity.text
    );
    if count > 0 {
        // Where MiniZinc itself turns the call into a `disjunctive`, it lets empty tasks have a negative capacity.
        let lengths: Vec<_> = tasks.durations.iter().map(|duration| &*duration.text).collect();
        text += &format!(" /\\ ({} >= 0 \\/ {} > 0)", capacity.text, lengths.join(" + "));
    }
    Call::new("cumulative cumulative_opt", text, move |values| {
        let load = |moment| {
            tasks.running(values, moment).iter().map(|&task| demands[task].of(values)).sum::<i64>()
        };
        count == 0 || MOMENTS.map(load).all(|load| load <= capacity.of(values))
    })
}

fn cumulatives(case: &mut Case, is_optional: bool) -> Call {
    let (count, is_upper) = (case.length(0), case.rng.bool());
    let tasks = Tasks::new(case, count, is_optional, 0);
    let numbers = case.range(2);
    let first = numbers.first;
    let machines = case.several(count, |case| case.size(first, first + 1));
    let demands = case.several(count, |case| case.size(-2, 3));
    let bounds = case.several(2, |case| case.size(-1, 3));
    let text = format!(
        "cumulatives({}, {}, {}, {}_bound: {})",
        tasks.text,
        case.array("var int", &tasks.indices, &demands),
        case.array("var int", &tasks.indices, &machines),
        if is_upper { "upper" } else { "lower" },
        case.array("var int", &numbers, &bounds),
    );
    Call::new("cumulatives cumulatives_opt", text, move |values| {
        let fits = |moment, machine: i64, bound: i64| {
            let mut running = tasks.running(values, moment);
            running.retain(|&task| machines[task].of(values) == machine);
            let load: i64 = running.iter().map(|&task| demands[task].of(values)).sum();
            running.is_empty() || if is_upper { load <= bound } else { load >= bound }
        };
        let mut limits = (first..).zip(all(&bounds, values));
        limits
            .all(|(machine, bound)| MOMENTS.into_iter().all(|moment| fits(moment, machine, bound)))
    })
}

fn span(case: &mut Case, name: &'static str) -> Call {
    let (start, duration) = (case.optional(-1, 2), case.int(-1, 3));
    let (count, shortest) = (case.length(0), if case.chance(4) { -1 } else { 0 });
    let children = Tasks::new(case, count, true, shortest);
    let text = format!("{name}({}, {}, {})", start.text, duration.text, children.text);
    Call::new(name, text, move |values| {
        let present = children.present(values);
        let first = present.iter().map(|(_, time)| time.start).min();
        let last = present.iter().map(|(_, time)| time.end).max();
        let whole = match (first, last) {
            (Some(first), Some(last)) => (first, last - first),
            _ => (ABSENT, 0),
        };
        (start.of(values), duration.of(values)) == whole && (name == "span" || present.len() <= 1)
    })
}
