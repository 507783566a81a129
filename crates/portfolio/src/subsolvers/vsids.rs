//! The proof search: VSIDS over order literals, presences and learned bounds, with solution-phase saving.

use lacuna_params as params;
use lacuna_search::Prover;
use lacuna_structure::Parts;

use super::{Created, Status, Subsolver};

struct Vsids;

pub(super) fn create<'a>(_: &mut Prover<'a>, _: &Parts) -> Created<'a> {
    Some(Box::new(Vsids))
}

/// A factor on the weight of a proof: less than 1 where conflicts are so slow that one is unlikely.
pub(crate) fn pace(prover: &Prover) -> f64 {
    let conflicts = prover.searcher().conflicts() + params::SLOW_CONFLICT_GRACE.get();
    let work = prover.searcher().work().max(1);
    let pace = params::SLOW_CONFLICT.get() * conflicts as f64 / work as f64;
    pace.clamp(params::SLOW_CONFLICT_FLOOR.get(), 1.0)
}

impl Subsolver<'_> for Vsids {
    fn run(&mut self, prover: &mut Prover, work: u64) -> Status {
        prover.prove(work);
        Status::Running
    }

    fn weight(&self, prover: &Prover) -> f64 {
        params::VSIDS_WEIGHT.get() * pace(prover)
    }
}
