//! The constraints for the parts of a plant, which Lacuna's MiniZinc library passes on whole.
//!
//! Users keep FlatZinc that names these predicates, so none may change or go. Each is declared in
//! the library, under `minizinc-lib/lacuna/`.

use lacuna_model::{
    Batches, Calendar, Constraint, Instant, IntSet, LIMIT, Linear, Literal, Map, Maximum, Member,
    Model, Reification, Relation, Reservoir, SetupSequence, Task, Term,
};

use super::arguments::{Arguments, same_length};
use super::scheduling::tasks;
use crate::syntax::Checked;

/// The constraint that a call stands for, or `None` if the name is not one of these.
pub(super) fn parse(name: &str, args: Arguments) -> Checked<Option<Constraint>> {
    Ok(Some(match name {
        "lacuna_setup_sequence" => setup_sequence(args)?.into(),
        "lacuna_reservoir" => reservoir(args)?.into(),
        "lacuna_batches" => batches(args)?.into(),
        _ => return Ok(None),
    }))
}

/// Numbers the families from 0, in the order in which they come up. Also returns the name of each.
fn numbered(names: &[i64]) -> (Vec<usize>, Vec<i64>) {
    let (mut numbers, mut distinct) = (Map::default(), Vec::new());
    let mut number = |&name: &i64| {
        *numbers.entry(name).or_insert_with(|| {
            distinct.push(name);
            distinct.len() - 1
        })
    };
    (names.iter().map(&mut number).collect(), distinct)
}

fn not_negative(what: &str, values: impl IntoIterator<Item = i64>) -> Checked<()> {
    match values.into_iter().find(|&value| value < 0) {
        Some(value) => Err(format!("{what} must be at least 0, and is {value}")),
        None => Ok(()),
    }
}

/// After the tasks come their families, counting from 1; the square table of set-ups, row by row; the number of the first
/// task; and `next`, which may be empty.
fn setup_sequence(args: Arguments) -> Checked<SetupSequence> {
    args.expect_count(7)?;
    let (tasks, names, cells) = (tasks(args, 0, true)?, args.constants(3)?, args.cells(4)?);
    let (first, next, side) = (args.constant(5)?, args.ints(6)?.to_vec(), cells.len().isqrt());
    same_length(&[
        tasks.len(),
        names.len(),
        if next.is_empty() { tasks.len() } else { next.len() },
    ])?;
    if side * side != cells.len() {
        return Err(format!("{} set-ups do not make a square table", cells.len()));
    }
    if let Some(name) = names.iter().find(|name| !(1..=side as i64).contains(name)) {
        return Err(format!("the family {name} has no set-ups"));
    }
    not_negative("a set-up", cells.iter().map(|cell| cell.offset))?;
    let (families, names) = numbered(&names);
    let cell = |from: i64, to: i64| cells[(from - 1) as usize * side + (to - 1) as usize].offset;
    let setups =
        names.iter().map(|&from| names.iter().map(|&to| cell(from, to)).collect()).collect();
    Ok(SetupSequence { tasks, families, setups, next, first })
}

fn reservoir(args: Arguments) -> Checked<Reservoir> {
    args.expect_count(6)?;
    let (presences, [times, changes]) = (args.bools(0)?, args.arrays(1)?);
    same_length(&[presences.len(), times.len()])?;
    let event = |(start, present)| Task { start, duration: Term::constant(0), present };
    let events = times.into_iter().zip(presences).map(event).collect();
    Ok(Reservoir {
        events,
        changes,
        initial: args.constant(3)?,
        least: args.constant(4)?,
        most: args.constant(5)?,
    })
}

fn batches(args: Arguments) -> Checked<Batches> {
    args.expect_count(6)?;
    let (tasks, names, sizes, capacity) =
        (tasks(args, 0, true)?, args.constants(3)?, args.constants(4)?, args.constant(5)?);
    same_length(&[tasks.len(), names.len(), sizes.len()])?;
    not_negative("a size", sizes.iter().copied())?;
    not_negative("the capacity", [capacity])?;
    Ok(Batches { tasks, families: numbered(&names).0, sizes, capacity })
}

/// The closed moments of each machine that a term can name. The table has the number of the first machine, and then for each
/// machine how many closed periods it has, and the first and the last moment of each.
fn closed_moments(table: &[Term], machine: Term, model: &Model) -> Checked<Vec<(i64, IntSet)>> {
    let misfit = || "the table of closed periods is cut short".to_owned();
    let (first, mut rest) = table.split_first().ok_or_else(misfit)?;
    let (mut id, mut machines) = (first.offset, Vec::new());
    while let Some((count, others)) = rest.split_first() {
        let split =
            usize::try_from(count.offset).ok().and_then(|count| others.split_at_checked(2 * count));
        let (edges, others) = split.ok_or_else(misfit)?;
        if model.source(machine, id).is_some() {
            machines.push((
                id,
                IntSet::from_ranges(
                    edges.chunks(2).map(|period| (period[0].offset, period[1].offset)),
                ),
            ));
        }
        (id, rest) = (id + 1, others);
    }
    Ok(machines)
}

/// Posts `lacuna_end_after_work(machine, start, work, table, end)` as a calendar on two new virtual times.
pub(super) fn post_end_after_work(args: Arguments, model: &mut Model) -> Checked<()> {
    args.expect_count(5)?;
    let [machine, start, work, end] = [args.int(0)?, args.int(1)?, args.int(2)?, args.int(4)?];
    let machines = closed_moments(&args.cells(3)?, machine, model)?;
    let pauses = machines.iter().map(|(_, closed)| closed.size()).max().unwrap_or(0);
    let ((earliest, latest), (least, most)) = (model.bounds(start), model.bounds(work));
    if latest == LIMIT && least <= 0 {
        return Err("a start must be below 2^60 where the work can be 0".into());
    }
    let most = most.max(1);
    // A virtual time lies between the first closed moment and its real time, so no solution has one out of range.
    let mut new = |from: i64, to: i64| {
        let [from, to] = [from, to].map(|bound| bound.clamp(-LIMIT, LIMIT));
        Term::from(model.new_var(IntSet::range(from, to)))
    };
    let (virtual_start, virtual_end) =
        (new(earliest - pauses, latest), new(earliest - pauses + 1, latest + most));
    let equation = |terms: &[(i64, Term)], guard: Literal| -> Checked<Constraint> {
        let linear = Linear::new(terms.iter().copied(), Relation::Eq, 0)
            .ok_or("a number is out of range")?;
        Ok(linear.reified(Reification::If(guard)).into())
    };
    // With no work, the end is the start. That is no end in the calendar's sense, which therefore gets one moment of work.
    let (some_work, its_end) = if least > 0 {
        (work, end)
    } else {
        let (some_work, its_end) = (new(1, most), new(earliest + 1, latest + most + pauses));
        let has_work = Literal::from(new(0, 1).var);
        model.constraints.extend([
            Member { term: work, set: IntSet::range(0, most), reification: Reification::ALWAYS }
                .into(),
            Member {
                term: work,
                set: IntSet::range(1, most),
                reification: Reification::Iff(has_work),
            }
            .into(),
            Maximum { terms: vec![work, Term::constant(1)], result: some_work }.into(),
            equation(&[(1, end), (-1, its_end)], has_work)?,
            equation(&[(1, end), (-1, start)], !has_work)?,
        ]);
        (some_work, its_end)
    };
    let instants = vec![
        Instant { machine, virtual_time: virtual_start, real_time: start, is_end: false },
        Instant { machine, virtual_time: virtual_end, real_time: its_end, is_end: true },
    ];
    model
        .constraints
        .push(equation(&[(1, virtual_start), (1, some_work), (-1, virtual_end)], Literal::TRUE)?);
    model.constraints.push(Calendar { instants, machines }.into());
    Ok(())
}
