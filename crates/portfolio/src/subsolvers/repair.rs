//! Makes a first solution of the warm start, before anything else runs.

use lacuna_search::{Prover, repair};

use super::{Created, Given, Status, Subsolver};

struct Repair;

pub(super) fn create<'a>(prover: &mut Prover<'a>, _: Given<'a>) -> Created<'a> {
    let searcher = prover.searcher();
    if searcher.options().is_warm(searcher.model()) { Some(Box::new(Repair)) } else { None }
}

impl Subsolver<'_> for Repair {
    fn run(&mut self, prover: &mut Prover, _: u64) -> Status {
        repair(prover);
        Status::Finished
    }

    fn weight(&self, _: &Prover) -> f64 {
        1.0
    }
}
