//! Search on the schedule alone, outside the engine, where a move costs microseconds.
//!
//! It sees only tasks, resources and precedences. So what it finds is a proposal, which an engine
//! must extend to a solution of the whole model. After a few refusals it gives up.

mod evolution;
mod generate;
mod recover;
mod shop;
mod tabu;

use evolution::Evolution;
use fastrand::Rng;
use lacuna_model::{Literal, Model, Term, Var};

use crate::board::Solution;

/// How many more proposals may be refused than accepted.
const PATIENCE: i32 = 3;

/// One way to carry out an activity.
#[derive(Clone, Debug)]
struct Mode {
    present: Literal,
    duration: i64,
    /// Resources, and the demand on each.
    uses: Vec<(usize, i64)>,
}

/// A task, or a mere point in time, which has one mode with no duration.
#[derive(Clone, Debug)]
struct Activity {
    start: Term,
    /// Its earliest start.
    release: i64,
    /// The least time from its end to the end of the schedule.
    delivery: i64,
    modes: Vec<Mode>,
    /// Activities, each with the least time from the earlier one's end to the later one's start.
    predecessors: Vec<(usize, i64)>,
    successors: Vec<(usize, i64)>,
}

/// The scheduling problem in a model.
#[derive(Debug)]
struct Project {
    /// Each comes after its predecessors.
    activities: Vec<Activity>,
    /// By resource.
    capacities: Vec<i64>,
    /// The cost, if it rises with the end of the schedule: the factor, and the constant added.
    cost: Option<(i64, i64)>,
}

/// A start and a mode for each activity.
#[derive(Clone, Debug, Default)]
struct Plan {
    starts: Vec<i64>,
    modes: Vec<usize>,
    makespan: i64,
}

/// Values for some variables, and the name of what found them.
type Proposal = (Vec<(Var, i64)>, &'static str);

pub(crate) struct LocalSearch {
    project: Project,
    evolution: Evolution,
    /// The makespan of the best plan that has been proposed or taken in.
    best: i64,
    /// The cost of the best solution that has been seen.
    known: Option<i64>,
    credit: i32,
}

impl LocalSearch {
    /// The search for a model in which a schedule can be found.
    pub(crate) fn new(model: &Model, rng: Rng) -> Option<Self> {
        let project = recover::project(model)?;
        log::info!(
            "Local search has {} activities on {} resources.",
            project.activities.len(),
            project.capacities.len()
        );
        Some(Self {
            evolution: Evolution::new(&project, rng),
            project,
            best: i64::MAX,
            known: None,
            credit: PATIENCE,
        })
    }

    /// Its share of the effort, against 1 for the proof search.
    pub(crate) fn promise(&self) -> f64 {
        if self.evolution.has_tabu_search() { 1.0 } else { 0.4 }
    }

    pub(crate) fn work(&self) -> u64 {
        self.evolution.work
    }

    pub(crate) fn is_useful(&self) -> bool {
        self.credit > 0 && self.project.cost.is_some()
    }

    /// Takes the verdict on the last proposal.
    pub(crate) fn hear(&mut self, is_accepted: bool) {
        self.credit = PATIENCE.min(self.credit + if is_accepted { 1 } else { -1 });
    }

    /// Searches for about this much work, or until the first plan. Returns one that beats `best`.
    pub(crate) fn run(&mut self, work: u64, best: Option<&Solution>) -> Option<Proposal> {
        if let (Some(best), Some((factor, constant))) =
            (best.filter(|best| self.known != Some(best.cost)), self.project.cost)
        {
            self.known = Some(best.cost);
            let makespan = (best.cost - constant) / factor;
            if makespan < self.best {
                self.best = makespan;
                self.evolution.take_in(&self.project, self.project.plan_of(best));
            }
        }
        let is_first = self.evolution.work == 0;
        let plan = self.evolution.run(&self.project, if is_first { 1 } else { work });
        if plan.makespan >= self.best {
            return None;
        }
        self.best = plan.makespan;
        let values = self.project.values_of(plan);
        Some((values, if is_first { "greedy" } else { self.evolution.name() }))
    }
}

impl Project {
    fn values_of(&self, plan: &Plan) -> Vec<(Var, i64)> {
        let mut values = Vec::new();
        for (index, activity) in self.activities.iter().enumerate() {
            let Mode { present, uses, .. } = &activity.modes[plan.modes[index]];
            values.extend(
                (!uses.is_empty())
                    .then_some((activity.start.var, plan.starts[index] - activity.start.offset)),
            );
            values.push((present.var, (!present.negated).into()));
        }
        values.retain(|entry| entry.0 != Var::ZERO);
        values
    }

    /// The starts and modes of a solution. Its makespan is left open.
    fn plan_of(&self, Solution { values, .. }: &Solution) -> Plan {
        let mode = |activity: &Activity| {
            activity.modes.iter().position(|mode| values.holds(mode.present)).unwrap_or(0)
        };
        let starts = self.activities.iter().map(|activity| values.value(activity.start)).collect();
        Plan { starts, modes: self.activities.iter().map(mode).collect(), makespan: i64::MAX }
    }
}
