//! The global constraints that Lacuna's MiniZinc library passes on whole.
//!
//! Users keep FlatZinc that names these predicates, so none may change or go.

use lacuna_model::{Constraint, Cumulative, Disjunctive, Literal, Task};

use super::arguments::{Arguments, same_length};
use crate::syntax::Checked;

/// The constraint that a call stands for, or `None` if the name is not a global's.
pub(super) fn parse(name: &str, args: Arguments) -> Checked<Option<Constraint>> {
    Ok(Some(match name {
        "fzn_cumulative" => {
            args.expect_count(4)?;
            let (tasks, demands) = (tasks(args, 0)?, args.ints(2)?.to_vec());
            same_length(&[tasks.len(), demands.len()])?;
            Cumulative { tasks, demands, capacity: args.int(3)? }.into()
        }
        "fzn_disjunctive" | "fzn_disjunctive_strict" => {
            args.expect_count(2)?;
            Disjunctive { tasks: tasks(args, 0)?, is_strict: name.contains("strict") }.into()
        }
        _ => return Ok(None),
    }))
}

/// Tasks from two arrays, of starts and of durations.
fn tasks(args: Arguments, first: usize) -> Checked<Vec<Task>> {
    let (starts, durations) = (args.ints(first)?, args.ints(first + 1)?);
    same_length(&[starts.len(), durations.len()])?;
    let task = |(&start, &duration)| Task { start, duration, present: Literal::TRUE };
    Ok(starts.iter().zip(durations.iter()).map(task).collect())
}
