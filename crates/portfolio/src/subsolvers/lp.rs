//! The proof search with the linear relaxation, on the prover's twin.
//!
//! Its share follows the part of the twin's conflicts that the relaxation finds. The relaxation runs
//! last, so those are conflicts that nothing else has seen.

use lacuna_params as params;
use lacuna_search::{Filtering, Prover, Searcher, Twin};
use lacuna_structure::Findings;

use super::{Created, Role, Status, Subsolver};

/// How much a model's relaxation is worth.
#[derive(Clone, Copy)]
pub(super) struct Worth {
    /// The share while nothing is known.
    trial: f64,
}

impl Worth {
    /// `None` if the user wants no costly rules.
    pub(super) fn new(prover: &Prover, findings: &Findings) -> Option<Self> {
        let trial =
            if findings.is_textbook { &params::LP_IDLE_WEIGHT } else { &params::LP_TRIAL_WEIGHT };
        (prover.searcher().options().filtering != Filtering::Basic)
            .then(|| Self { trial: trial.get() })
    }

    pub(super) fn weight(self, prover: &Prover) -> f64 {
        // A relaxation that is too slow for any conflict must lose its share too.
        let chances =
            |own: &Searcher| own.conflicts() + own.work() / params::LP_CONFLICT_WORK.get();
        let counts =
            |twin: &Twin| (twin.relaxed_conflicts() as f64, chances(twin.searcher()) as f64);
        let (found, all) = prover.twin().map_or((0.0, 0.0), counts);
        let grace = params::LP_TRIAL_CONFLICTS.get() as f64;
        let earned = (params::LP_WEIGHT.get() * found + self.trial * grace) / (all + grace);
        earned.max(params::LP_IDLE_WEIGHT.get())
    }
}

/// Whether the prover has yet to show that the model is worth a second engine.
pub(super) fn is_too_early(prover: &Prover) -> bool {
    let (searcher, model) = (prover.searcher(), prover.searcher().model());
    let size = (model.domains.len() + model.constraints.len()) as u64;
    let delay = params::LP_LEAST_DELAY.get().max(params::LP_DELAY.get() * size);
    !searcher.options().checks.is_restless && searcher.work() < delay
}

/// Whether there are rows, or may be.
pub(super) fn status(prover: &Prover) -> Status {
    Status::running_if(
        prover.twin().is_none_or(|twin| twin.searcher().lowered().relaxation().is_some()),
    )
}

struct Lp(Worth);

pub(super) fn create<'a>(prover: &mut Prover<'a>, findings: &Findings) -> Created<'a> {
    Some(Box::new(Lp(Worth::new(prover, findings)?)))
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

    fn weight(&self, role: Role, prover: &Prover) -> f64 {
        role.proving * self.0.weight(prover)
    }

    fn waits(&self, prover: &Prover) -> bool {
        is_too_early(prover)
    }

    fn works_on_the_bound(&self) -> bool {
        true
    }
}
