//! Builds a first schedule through the propagators, if nothing else has found one.

use lacuna_params as params;
use lacuna_search::Prover;

use super::{Created, Given, Status, Subsolver};

/// The slices that the first greedy attempt may take. Each further one gets twice as many.
const GREEDY_SLICES: u64 = 8;

struct Greedy {
    /// How many slices the next attempt may take.
    slices: u64,
}

pub(super) fn create<'a>(prover: &mut Prover<'a>, _: Given<'a>) -> Created<'a> {
    if prover.searcher().lowered().resources().is_empty() {
        return None;
    }
    Some(Box::new(Greedy { slices: GREEDY_SLICES }))
}

impl Subsolver<'_> for Greedy {
    fn run(&mut self, prover: &mut Prover, work: u64) -> Status {
        if prover.searcher().solutions().best().is_some() {
            return Status::Finished;
        }
        let needs_more_work = prover.construct(self.slices * work);
        self.slices *= 2;
        Status::running_if(needs_more_work)
    }

    fn weight(&self, _: &Prover) -> f64 {
        params::GREEDY_WEIGHT.get()
    }
}
