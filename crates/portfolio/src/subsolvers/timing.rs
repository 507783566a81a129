//! Keeps the modes and the order of the best schedule, and has the relaxation choose its times.
//!
//! Other searches start each task as early as they can, which is wrong where earliness costs.

use lacuna_model::{Assignment, Constraint, Linear, Map, Model, Reification, Relation, Task};
use lacuna_params as params;
use lacuna_search::{Filtering, Prover};
use lacuna_structure::{Parts, rewards_waiting};

use super::{Created, Given, Status, Subsolver, lp};
use crate::submodel::{better_than, narrow, solve_submodel};

/// `timing` stops if this many orders gain nothing before any has.
const TIMING_FAILURES: u32 = 2;
/// The most tasks that a resource may have for the subsolver `timing`.
const TIMING_TASKS: usize = 2000;

struct Timing<'a> {
    parts: &'a Parts,
    /// The cost of the last solution that it has timed or found.
    timed: Option<i64>,
    /// How many more orders may gain nothing, unless one has gained.
    patience: Option<u32>,
    work: u64,
}

pub(super) fn create<'a>(prover: &mut Prover<'a>, Given { parts, .. }: Given<'a>) -> Created<'a> {
    let searcher = prover.searcher();
    if !parts.is_plant()
        || searcher.options().filtering == Filtering::Basic
        || !rewards_waiting(searcher.model(), parts)
    {
        return None;
    }
    Some(Box::new(Timing { parts, timed: None, patience: Some(TIMING_FAILURES), work: 0 }))
}

/// Precedences that keep apart the tasks that a solution keeps apart.
fn precedences(tasks: &[Task], solution: &Assignment) -> Vec<Constraint> {
    let start = |task: &Task| i128::from(solution.value(task.start));
    let end = |task: &Task| start(task) + i128::from(solution.value(task.duration));
    let tasks: Vec<_> = tasks
        .iter()
        .filter(|task| solution.holds(task.present) && start(task) < end(task))
        .collect();
    let mut precedences = Vec::new();
    for later in tasks.iter().take_while(|_| tasks.len() <= TIMING_TASKS) {
        let before = tasks.iter().filter(|task| end(task) <= start(later));
        let Some(last_start) = before.clone().map(|task| start(task)).max() else { continue };
        // The others come before one of these.
        for earlier in before.filter(|task| end(task) > last_start) {
            let terms = [(1, earlier.start), (1, earlier.duration), (-1, later.start)];
            precedences.extend(Linear::new(terms, Relation::Le, 0).map(Constraint::from));
        }
    }
    precedences
}

impl Timing<'_> {
    /// Fixes all that the modes, the other choices and the orders of a solution decide.
    fn keep_order(&self, sub: &mut Model, model: &Model, solution: &Assignment) {
        let mut kept: Vec<_> = model.optional.iter().map(|optional| optional.1.var).collect();
        let modes = self
            .parts
            .schedule
            .activities
            .iter()
            .map(|activity| &self.parts.choices[activity.choice]);
        kept.extend(modes.flat_map(|choice| &choice.variables));
        for constraint in &model.constraints {
            match constraint {
                Constraint::Cumulative(pool) => {
                    sub.constraints.extend(precedences(&pool.tasks, solution));
                }
                Constraint::Disjunctive(machine) => {
                    sub.constraints.extend(precedences(&machine.tasks, solution));
                }
                Constraint::Circuit(circuit) => {
                    kept.extend(circuit.successors.terms.iter().map(|term| term.var));
                }
                Constraint::AllDifferent(distinct) => {
                    kept.extend(distinct.terms.iter().map(|term| term.var));
                }
                Constraint::Linear(linear)
                    if linear.terms.len() > 1 && linear.reification != Reification::ALWAYS =>
                {
                    kept.push(linear.reification.enforcer().var);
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
        let (model, solutions) = (searcher.model(), searcher.solutions());
        let Some(best) = solutions.best().filter(|best| Some(best.cost) != self.timed) else {
            prover.prove(work);
            return Status::Running;
        };
        let mut sub = better_than(model, Some(best.cost));
        self.keep_order(&mut sub, model, &best.values);
        let budget = if searcher.options().checks().is_restless {
            10 * work
        } else {
            params::TIMING_WORK.get()
        };
        let solved = solve_submodel(sub, searcher, &["lp"], budget);
        self.work += solved.work;
        self.timed = solutions.best().map(|best| best.cost);
        self.patience = self.patience.filter(|_| !solved.has_solution).map(|left| left - 1);
        Status::running_if(self.patience != Some(0))
    }

    fn weight(&self, _: &Prover) -> f64 {
        params::TIMING_WEIGHT.get()
    }

    fn waits(&self, prover: &Prover, spent: u64) -> bool {
        let best = prover.searcher().solutions().best();
        lp::is_too_early(prover, spent) || best.is_none_or(|best| Some(best.cost) == self.timed)
    }

    fn separate_work(&self) -> u64 {
        self.work
    }
}
