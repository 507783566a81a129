//! Follows each term of the cost back along precedences, to a task on each machine.

use std::collections::VecDeque;

use lacuna_model::{Constraint, Literal, Map, Reification, Term, Var};
use lacuna_params as params;

use super::{Charge, CompletionCost, SetupMachine, is_plain};
use crate::WeightedSum;
use crate::index::{Index, MAX_NUMBER};

/// By machine: its tasks that surely take place, each as a start and a least length.
fn machines(index: &Index, with_setups: &[SetupMachine]) -> Vec<Vec<(Term, i64)>> {
    let mut machines: Vec<Vec<_>> = Vec::new();
    for (_, constraint) in index.all() {
        if let Constraint::Disjunctive(own) = constraint
            && own.tasks.len() > 2
        {
            let present = own.tasks.iter().filter(|task| task.present == Literal::TRUE);
            machines.push(
                present.map(|task| (task.start, index.model.bounds(task.duration).0)).collect(),
            );
        }
    }
    for machine in with_setups {
        let task = |(own, row): (usize, &Vec<i64>)| {
            let others = row.iter().enumerate().filter(|entry| entry.0 != own);
            (machine.starts[own].into(), others.map(|entry| *entry.1).min().unwrap_or(0))
        };
        machines.push(machine.distances.iter().enumerate().map(task).collect());
    }
    for tasks in &mut machines {
        tasks.retain(|&(start, length)| {
            start.scale == 1 && is_plain(index, start) && (1..=MAX_NUMBER).contains(&length)
        });
    }
    machines
}

/// Each variable that this one is at least, with what is added to it.
fn sources(index: &Index, var: Var) -> Vec<(Var, i64)> {
    let mut found = Vec::new();
    for (_, constraint) in index.on(var) {
        match constraint {
            Constraint::Linear(linear) if linear.reification == Reification::ALWAYS => {
                // Of two variables that are added, the wider is the time.
                let leads_here = linear.precedences().filter(|own| own.to == var);
                let widest = leads_here.max_by_key(|own| index.width(own.from));
                found.extend(widest.map(|own| (own.from, index.model.bounds(own.lag).0)));
            }
            Constraint::Maximum(maximum)
                if (maximum.result.var, maximum.result.scale) == (var, 1) =>
            {
                let rising = maximum.terms.iter().filter(|term| term.scale == 1);
                found.extend(
                    rising
                        .map(|term| (term.var, term.offset.saturating_sub(maximum.result.offset))),
                );
            }
            _ => {}
        }
    }
    found.retain(|&(from, lag)| {
        from != Var::ZERO && !index.is_optional(from) && lag.unsigned_abs() < MAX_NUMBER as u64
    });
    found
}

pub(super) fn find(index: &Index, with_setups: &[SetupMachine]) -> Option<CompletionCost> {
    let machines = machines(index, with_setups);
    let sum = WeightedSum::of(index.model).filter(|_| !machines.is_empty())?;
    if machines.len() * sum.terms.len() > params::IMPLIED_CHARGES.get()
        || sum.terms.iter().any(|term| index.is_optional(term.1))
    {
        return None;
    }
    // By start: the machines and places of its tasks that have no charge yet.
    let mut uncharged = Map::<Var, Vec<(usize, usize)>>::default();
    for (machine, tasks) in machines.iter().enumerate() {
        for (place, task) in tasks.iter().enumerate() {
            uncharged.entry(task.0.var).or_default().push((machine, place));
        }
    }
    let mut known_sources = Map::default();
    let mut charges = vec![Vec::<Charge>::new(); machines.len()];
    for (term, &(_, cost)) in sum.terms.iter().enumerate().filter(|own| own.1.0 > 0) {
        let (mut open, mut seen) = (VecDeque::from([(cost, 0)]), Map::default());
        while let Some((var, lag)) = open.pop_front()
            && seen.len() < params::IMPLIED_REACH.get()
        {
            if seen.insert(var, ()).is_some() {
                continue;
            }
            uncharged.entry(var).or_default().retain(|&(machine, place)| {
                let is_charged = charges[machine].last().is_some_and(|last| last.term == term);
                if !is_charged {
                    let (start, length) = machines[machine][place];
                    charges[machine].push(Charge { term, start, length, lag: lag - start.offset });
                }
                is_charged
            });
            let earlier = known_sources.entry(var).or_insert_with(|| sources(index, var));
            let nearest = earlier.iter().take(params::IMPLIED_REACH.get());
            open.extend(nearest.map(|&(from, step)| (from, lag + step)));
        }
    }
    charges.retain(|own| (3..=params::IMPLIED_TASKS.get()).contains(&own.len()));
    (!charges.is_empty()).then_some(CompletionCost { sum, machines: charges })
}
