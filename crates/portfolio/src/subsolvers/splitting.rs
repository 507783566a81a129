//! The proof search, within this worker's share of the tree, once better solutions have stopped coming.

use lacuna_params as params;
use lacuna_search::{Prover, Splitting};
use lacuna_structure::Parts;

use super::vsids::pace;
use super::{Created, Status, Subsolver};

pub(super) fn create<'a>(prover: &mut Prover<'a>, _: &Parts) -> Created<'a> {
    let searcher = prover.searcher();
    if searcher.board().seat().workers == 1 && searcher.options().subsolvers.is_empty() {
        return None;
    }
    Some(Box::new(Splitting::default()))
}

impl Subsolver<'_> for Splitting {
    fn run(&mut self, prover: &mut Prover, work: u64) -> Status {
        // Each slice starts from the root, so they must grow until one holds a whole descent.
        let longer = prover.searcher().work() / params::SPLIT_SLICE_GROWTH.get();
        Splitting::run(self, prover, work.max(longer));
        Status::Running
    }

    fn weight(&self, prover: &Prover) -> f64 {
        params::SPLIT_WEIGHT.get() * pace(prover)
    }

    fn least_stall(&self) -> f64 {
        params::SPLIT_STALL.get()
    }
}
