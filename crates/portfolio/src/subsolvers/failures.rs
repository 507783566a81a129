//! Failure-directed search, on the prover's engine, from the root at each slice.

use lacuna_params as params;
use lacuna_search::{FailureDirected, Prover};

use super::vsids::pace;
use super::{Created, Given, Status, Subsolver};

pub(super) fn create<'a>(prover: &mut Prover<'a>, _: Given<'a>) -> Created<'a> {
    let brancher = FailureDirected::new(prover.searcher());
    if brancher.size() == 0 {
        return None;
    }
    Some(Box::new(brancher))
}

impl Subsolver<'_> for FailureDirected {
    fn run(&mut self, prover: &mut Prover, work: u64) -> Status {
        prover.searcher_mut().engine_mut().spend(self.size());
        let longer = prover.searcher().work() / params::ANNOTATIONS_GROWTH.get();
        prover.follow(self, work.max(longer));
        Status::Running
    }

    fn weight(&self, prover: &Prover) -> f64 {
        params::FAILURES_WEIGHT.get() * pace(prover)
    }
}
