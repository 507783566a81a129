//! Refutes small values of the objective, and shaves the tasks' starts and ends.

use lacuna_params as params;
use lacuna_search::{Prover, Shaving};

use super::vsids::pace;
use super::{Created, Given, Status, Subsolver};

pub(super) fn create<'a>(prover: &mut Prover<'a>, _: Given<'a>) -> Created<'a> {
    prover.searcher().cost()?;
    Some(Box::new(Shaving::new(prover.searcher())))
}

impl Subsolver<'_> for Shaving {
    fn run(&mut self, prover: &mut Prover, work: u64) -> Status {
        Shaving::run(self, prover, work);
        Status::Running
    }

    fn weight(&self, prover: &Prover) -> f64 {
        params::SHAVING_WEIGHT.get() * pace(prover)
    }

    fn waits(&self, prover: &Prover, _: u64) -> bool {
        prover.searcher().solutions().best().is_none()
    }
}
