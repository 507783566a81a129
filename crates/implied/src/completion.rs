//! Follows each term of the cost back along precedences, to a task on each machine.

use std::collections::VecDeque;

use lacuna_model::{
    Charge, CompletionCost, Constraint, Index, Literal, Map, Reification, SpacedStarts, Term, Var,
};
use lacuna_params as params;

use crate::{MAX_NUMBER, cost_as_sum, is_plain};

/// The most machines, times terms of the cost.
const MAX_CHARGES: usize = 20_000;
/// How many variables back from a term of the cost a task is looked for.
const REACH: usize = 100;

/// By machine: its tasks that surely take place, each as a start and a least length.
fn machines(index: &Index, with_setups: &[SpacedStarts]) -> Vec<Vec<(Term, i64)>> {
    let mut machines: Vec<Vec<_>> = Vec::new();
    for (_, constraint) in index.all() {
        if matches!(constraint, Constraint::Disjunctive(_) | Constraint::SetupSequence(_))
            && constraint.tasks().len() > 2
        {
            let present = constraint.tasks().iter().filter(|task| task.present == Literal::TRUE);
            machines.push(
                present.map(|task| (task.start, index.model.bounds(task.duration).0)).collect(),
            );
        }
    }
    for machine in with_setups {
        let task = |(task, &start): (usize, &Var)| (start.into(), machine.length(task));
        machines.push(machine.starts.iter().enumerate().map(task).collect());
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
                let leads_here = linear.precedences().filter(|precedence| precedence.to == var);
                let widest = leads_here.max_by_key(|precedence| index.width(precedence.from));
                found.extend(widest.map(|widest| (widest.from, index.model.bounds(widest.lag).0)));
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

pub(crate) fn find(index: &Index, with_setups: &[SpacedStarts]) -> Option<CompletionCost> {
    let machines = machines(index, with_setups);
    let sum = cost_as_sum(index.model).filter(|_| !machines.is_empty())?;
    if machines.len() * sum.terms.len() > MAX_CHARGES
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
    for (term, &(_, cost)) in sum.terms.iter().enumerate().filter(|&(_, &(weight, _))| weight > 0) {
        let (mut open, mut seen) = (VecDeque::from([(cost, 0)]), Map::default());
        while let Some((var, lag)) = open.pop_front()
            && seen.len() < REACH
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
            let nearest = earlier.iter().take(REACH);
            open.extend(nearest.map(|&(from, step)| (from, lag + step)));
        }
    }
    charges.retain(|tasks| (3..=params::IMPLIED_TASKS.get()).contains(&tasks.len()));
    let cost = index.model.goal.cost()?;
    (!charges.is_empty()).then_some(CompletionCost { cost, sum, machines: charges })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model_of;

    #[test]
    fn tardiness_is_charged_to_the_tasks_that_lead_to_it() {
        let model = model_of(
            "var 0..99: a; var 0..99: b; var 0..99: c; var 0..99: x; var 0..99: y; var 0..99: z;
             var 0..999: cost; constraint fzn_disjunctive([a,b,c],[2,3,4]);
             constraint int_lin_le([1,-1],[a,x],5); constraint int_lin_le([1,-1],[b,y],-1);
             constraint int_le(c,z); constraint int_lin_eq([1,2,3,-1],[x,y,z,cost],0);
             solve minimize cost;",
        );
        let charges = &find(&Index::new(&model), &[]).unwrap().machines[0];
        let mut lags: Vec<_> = charges.iter().map(|charge| (charge.length, charge.lag)).collect();
        lags.sort_unstable();
        assert_eq!(lags, [(2, -5), (3, 1), (4, 0)]);
    }
}
