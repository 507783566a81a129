//! The proof search, within this worker's share of the tree, once better solutions have stopped coming.

use lacuna_params as params;
use lacuna_search::{Prover, Splitting};

use super::vsids::pace;
use super::{Created, Given, Status, Subsolver};

/// The stall from which on the subsolver `splitting` runs.
const SPLIT_STALL: f64 = 1.0;
/// A slice of `splitting` is at least one part in this many of the prover's work so far.
const SPLIT_SLICE_GROWTH: u64 = 100;

pub(super) fn create<'a>(prover: &mut Prover<'a>, _: Given<'a>) -> Created<'a> {
    let searcher = prover.searcher();
    if searcher.peers().worker_id().workers == 1 && searcher.options().subsolvers.is_empty() {
        return None;
    }
    Some(Box::new(Splitting::default()))
}

impl Subsolver<'_> for Splitting {
    fn run(&mut self, prover: &mut Prover, work: u64) -> Status {
        // Each slice starts from the root, so they must grow until one holds a whole descent.
        let longer = prover.searcher().work() / SPLIT_SLICE_GROWTH;
        Splitting::run(self, prover, work.max(longer));
        Status::Running
    }

    fn weight(&self, prover: &Prover) -> f64 {
        params::SPLIT_WEIGHT.get() * pace(prover)
    }

    fn least_stall(&self) -> f64 {
        SPLIT_STALL
    }
}
