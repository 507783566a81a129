//! Keeps the modes and the order of the best schedule, and has the relaxation choose its times.
//!
//! Other searches start each task as early as they can, which is wrong where earliness costs.

use lacuna_model::{Assignment, Constraint, Linear, Map, Model, Reification, Relation, Task};
use lacuna_params as params;
use lacuna_search::{Filtering, Prover};
use lacuna_structure::{Parts, rewards_waiting};

use super::{Created, Status, Subsolver, lp};
use crate::submodel::{better_than, narrow, solve_submodel};

struct Timing<'a> {
    parts: &'a Parts,
    /// The cost of the last solution that it has timed or found.
    timed: Option<i64>,
    /// How many more orders may gain nothing, unless one has gained.
    patience: Option<u32>,
    work: u64,
}

pub(super) fn create<'a>(prover: &mut Prover<'a>, parts: &'a Parts) -> Created<'a> {
    let searcher = prover.searcher();
    if !parts.is_plant()
        || searcher.options().filtering == Filtering::Basic
        || !rewards_waiting(searcher.model(), parts)
    {
        return None;
    }
    Some(Box::new(Timing {
        parts,
        timed: None,
        patience: Some(params::TIMING_FAILURES.get()),
        work: 0,
    }))
}

/// Precedences that keep apart the tasks that a solution keeps apart.
fn precedences(tasks: &[Task], solution: &Assignment) -> Vec<Constraint> {
    let start = |task: &Task| i128::from(solution.value(task.start));
    let end = |task: &Task| start(task) + i128::from(solution.value(task.duration));
    let tasks: Vec<_> =
        tasks.iter().filter(|own| solution.holds(own.present) && start(own) < end(own)).collect();
    let mut precedences = Vec::new();
    for later in tasks.iter().take_while(|_| tasks.len() <= params::TIMING_TASKS.get()) {
        let before = tasks.iter().filter(|own| end(own) <= start(later));
        let Some(last_start) = before.clone().map(|own| start(own)).max() else { continue };
        // The others come before one of these.
        for earlier in before.filter(|own| end(own) > last_start) {
            let terms = [(1, earlier.start), (1, earlier.duration), (-1, later.start)];
            precedences.extend(Linear::new(terms, Relation::Le, 0).map(Constraint::from));
        }
    }
    precedences
}

impl Timing<'_> {
    /// Fixes all that the modes, the other choices and the orders of a solution decide.
    fn keep_order(&self, sub: &mut Model, model: &Model, solution: &Assignment) {
        let mut kept: Vec<_> = model.optional.iter().map(|own| own.1.var).collect();
        let modes =
            self.parts.schedule.activities.iter().map(|own| &self.parts.choices[own.choice]);
        kept.extend(modes.flat_map(|choice| &choice.variables));
        for constraint in &model.constraints {
            match constraint {
                Constraint::Cumulative(own) => {
                    sub.constraints.extend(precedences(&own.tasks, solution));
                }
                Constraint::Disjunctive(own) => {
                    sub.constraints.extend(precedences(&own.tasks, solution));
                }
                Constraint::Circuit(own) => {
                    kept.extend(own.successors.terms.iter().map(|term| term.var));
                }
                Constraint::AllDifferent(own) => kept.extend(own.terms.iter().map(|term| term.var)),
                Constraint::Linear(own)
                    if own.terms.len() > 1 && own.reification != Reification::ALWAYS =>
                {
                    kept.push(own.reification.enforcer().var);
                }
                _ => {}
            }
        }
        // An absent start has no value to keep.
        let optional: Map<_, _> = model.optional.iter().copied().collect();
        kept.retain(|var| !optional.contains_key(var));
        kept.into_iter().for_each(|var| narrow(sub, var, solution.value(var), solution.value(var)));
    }
}

impl<'a> Subsolver<'a> for Timing<'a> {
    fn run(&mut self, prover: &mut Prover<'a>, work: u64) -> Status {
        let searcher = prover.searcher_mut();
        let (model, board) = (searcher.model(), searcher.board());
        let Some(best) = board.best().filter(|best| Some(best.cost) != self.timed) else {
            prover.prove(work);
            return Status::Running;
        };
        let mut sub = better_than(model, Some(best.cost));
        self.keep_order(&mut sub, model, &best.values);
        let budget = if searcher.options().checks.is_restless {
            10 * work
        } else {
            params::TIMING_WORK.get()
        };
        let solved = solve_submodel(sub, searcher, &["lp"], budget);
        self.work += solved.work;
        self.timed = board.best().map(|best| best.cost);
        self.patience = self.patience.filter(|_| !solved.has_solution).map(|left| left - 1);
        Status::running_if(self.patience != Some(0))
    }

    fn weight(&self, _: &Prover) -> f64 {
        params::TIMING_WEIGHT.get()
    }

    fn waits(&self, prover: &Prover, spent: u64) -> bool {
        let best = prover.searcher().board().best();
        lp::is_too_early(prover, spent) || best.is_none_or(|best| Some(best.cost) == self.timed)
    }

    fn own_work(&self) -> u64 {
        self.work
    }
}
