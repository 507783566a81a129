//! Diving: rounds one fractional value of the relaxation after another, until all are whole.

use lacuna_params as params;
use lacuna_search::Prover;

use super::lp::{self, Worth};
use super::{Created, Given, Status, Subsolver};

struct Diving {
    worth: Worth,
    /// All the work that it has been given.
    given: u64,
}

pub(super) fn create<'a>(prover: &mut Prover<'a>, Given { parts, .. }: Given<'a>) -> Created<'a> {
    Some(Box::new(Diving { worth: Worth::new(prover, parts)?, given: 0 }))
}

impl Subsolver<'_> for Diving {
    fn run(&mut self, prover: &mut Prover, work: u64) -> Status {
        // Each slice starts afresh, so they must grow until one holds a whole dive.
        let longer = work.max(self.given / 4);
        self.given += longer;
        prover.with_twin(|twin| twin.dive(longer));
        lp::status(prover)
    }

    fn weight(&self, prover: &Prover) -> f64 {
        params::DIVING_WEIGHT.get() * self.worth.weight(prover)
    }

    fn waits(&self, prover: &Prover, _: u64) -> bool {
        !self.worth.guides(prover)
    }
}
