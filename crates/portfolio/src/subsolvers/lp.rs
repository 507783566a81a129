//! The proof search with the linear relaxation, on the prover's twin.

use lacuna_model::Constraint;
use lacuna_params as params;
use lacuna_search::{Filtering, Prover, Twin};
use lacuna_structure::Parts;

use super::{Created, Given, Status, Subsolver};

/// On a textbook schedule the relaxation waits this many times as long.
const LP_TEXTBOOK_DELAY: u64 = 50;

/// A gap wider than this says little.
const WIDE_GAP: f64 = 0.1;
/// While the gap is wide, the share for solving the root and for the first dives grows by 1 with this much work of the provers, up to a limit.
const LONG_RUN: f64 = 5e7;
const LONG_RUN_WEIGHT: f64 = 10.0;
/// That share fades once the relaxation has taken this much work, which is about twenty seconds.
const ROOT_PATIENCE: f64 = 1.2e9;

/// How much a model's relaxation is worth.
#[derive(Clone, Copy)]
pub(super) struct Worth {
    is_textbook: bool,
    /// Whether the model has activities or a permutation.
    is_sequencing: bool,
    /// Whether it has activities or a circuit, for which the bound at the root is worth waiting for.
    has_strong_root: bool,
}

/// Whether a constraint limits a sum of several things.
fn adds_up(constraint: &Constraint) -> bool {
    matches!(constraint, Constraint::Linear(linear) if linear.terms.len() > 2)
        || !constraint.tasks().is_empty()
}

impl Worth {
    /// `None` if the user wants no costly rules, or the model has nothing for a relaxation to add up.
    pub(super) fn new(prover: &Prover, parts: &Parts) -> Option<Self> {
        let (model, options) = (prover.searcher().model(), prover.searcher().options());
        let is_forced = !options.subsolvers.is_empty() || options.checks().is_restless;
        if !is_forced && model.goal.cost().is_none() && !model.constraints.iter().any(adds_up) {
            return None;
        }
        let is_sequencing = parts.is_plant() || !parts.permutations.is_empty();
        let mut constraints = model.constraints.iter();
        let has_strong_root = parts.is_plant()
            || constraints.any(|constraint| matches!(constraint, Constraint::Circuit(_)));
        (options.filtering != Filtering::Basic).then_some(Self {
            is_textbook: parts.is_textbook(),
            is_sequencing,
            has_strong_root,
        })
    }

    /// Whether its values are worth rounding. They say little about orders, and must earn that.
    pub(super) fn guides(self, prover: &Prover) -> bool {
        let least = if self.is_sequencing { params::LP_TRIAL_CONFLICTS.get() } else { 0 };
        let is_restless = prover.searcher().options().checks().is_restless;
        prover.twin().is_some_and(|twin| {
            twin.is_ready() && (is_restless || twin.relaxed_conflicts() >= least)
        })
    }

    /// The share while nothing is known. On a plant, the bound at the root is all that it is likely to give.
    fn trial(self, prover: &Prover) -> f64 {
        let is_solved = prover.searcher().solutions().best().is_some();
        let is_ready = self.is_textbook || prover.twin().is_some_and(Twin::is_ready);
        match (self.is_sequencing, is_ready) {
            (true, true) => params::LP_IDLE_WEIGHT.get(),
            (true, false) if is_solved && self.has_strong_root => params::LP_PLANT_WEIGHT.get(),
            _ => params::LP_TRIAL_WEIGHT.get(),
        }
    }

    /// The share for getting a first bound and a first solution from it, in a long run whose bound says little so far.
    pub(super) fn long_run_weight(self, prover: &Prover) -> f64 {
        if self.has_strong_root || !has_wide_gap(prover) {
            return 0.0;
        }
        let spent = prover.twin().map_or(0, |twin| twin.searcher().work()) as f64;
        let fading = (spent / ROOT_PATIENCE).max(1.0).powi(4);
        (prover.work() as f64 / LONG_RUN).min(LONG_RUN_WEIGHT) / fading
    }

    pub(super) fn weight(self, prover: &Prover) -> f64 {
        let trial = self.trial(prover);
        prover.twin().map_or(trial, |twin| twin.weight(trial))
    }
}

/// Whether the other subsolvers have yet to show that the model is worth a second engine.
pub(super) fn is_too_early(prover: &Prover, spent: u64) -> bool {
    let searcher = prover.searcher();
    !searcher.options().checks().is_restless && spent < Twin::delay(searcher)
}

/// Whether there are rows, or may be.
pub(super) fn status(prover: &Prover) -> Status {
    Status::running_if(
        prover.twin().is_none_or(|twin| twin.searcher().lowered().relaxation().is_some()),
    )
}

/// Whether there is a solution, and a bound that says little about it.
pub(super) fn has_wide_gap(prover: &Prover) -> bool {
    let solutions = prover.searcher().solutions();
    let is_far = |(best, bound): (i64, i64)| {
        best.abs_diff(bound) as f64 > WIDE_GAP * best.abs().max(bound.abs()) as f64
    };
    solutions.best().map(|best| best.cost).zip(solutions.bound()).is_some_and(is_far)
}

struct Lp(Worth);

pub(super) fn create<'a>(prover: &mut Prover<'a>, Given { parts, .. }: Given<'a>) -> Created<'a> {
    Some(Box::new(Lp(Worth::new(prover, parts)?)))
}

impl Subsolver<'_> for Lp {
    fn run(&mut self, prover: &mut Prover, work: u64) -> Status {
        prover.with_twin(|twin| twin.prove(work));
        // With no rows, it is of use only if it is the one proof search.
        if prover.searcher().options().subsolvers == ["lp"] {
            Status::Running
        } else {
            status(prover)
        }
    }

    fn weight(&self, prover: &Prover) -> f64 {
        let is_ready = prover.twin().is_some_and(Twin::is_ready);
        self.0.weight(prover).max(if is_ready { 0.0 } else { self.0.long_run_weight(prover) })
    }

    fn waits(&self, prover: &Prover, spent: u64) -> bool {
        is_too_early(prover, if self.0.is_textbook { spent / LP_TEXTBOOK_DELAY } else { spent })
    }

    fn works_on_the_bound(&self) -> bool {
        true
    }
}
