//! Tries both values of each Boolean once, and keeps what follows from both.

use lacuna_params as params;
use lacuna_search::{Probing, Prover};

use super::{Created, Given, Status, Subsolver};

pub(super) fn create<'a>(prover: &mut Prover<'a>, _: Given<'a>) -> Created<'a> {
    Some(Box::new(Probing::new(prover.searcher())))
}

impl Subsolver<'_> for Probing {
    fn run(&mut self, prover: &mut Prover, work: u64) -> Status {
        let work = work / params::PROBING_SLICE_SHARE.get();
        Status::running_if(prover.settle() && Probing::run(self, prover.searcher_mut(), work))
    }

    fn weight(&self, _: &Prover) -> f64 {
        params::PROBING_WEIGHT.get()
    }
}
