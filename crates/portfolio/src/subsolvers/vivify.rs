//! Shortens the prover's learned clauses, and drops those that others subsume.

use lacuna_params as params;
use lacuna_search::Prover;

use super::{Created, Given, Status, Subsolver};

struct Vivify {
    /// The prover's number of conflicts at which there should be new clauses.
    due: u64,
}

/// The conflicts between two rounds.
fn rest(prover: &Prover) -> u64 {
    if prover.searcher().options().checks().is_restless { 3 } else { params::VIVIFY_REST.get() }
}

pub(super) fn create<'a>(prover: &mut Prover<'a>, Given { parts, .. }: Given<'a>) -> Created<'a> {
    // On a schedule, it costs proofs more than it saves them.
    if parts.is_plant() && !prover.searcher().options().checks().is_restless {
        return None;
    }
    Some(Box::new(Vivify { due: rest(prover) }))
}

impl Subsolver<'_> for Vivify {
    fn run(&mut self, prover: &mut Prover, work: u64) -> Status {
        // If it gets a slice while it waits, no subsolver is left that could make clauses.
        if self.waits(prover, 0) {
            return Status::Finished;
        }
        if !prover.vivify(work) {
            self.due = prover.searcher().conflicts() + rest(prover);
        }
        Status::Running
    }

    fn weight(&self, prover: &Prover) -> f64 {
        params::VIVIFY_WEIGHT.get() * super::vsids::pace(prover)
    }

    fn waits(&self, prover: &Prover, _: u64) -> bool {
        prover.searcher().conflicts() < self.due
    }
}
