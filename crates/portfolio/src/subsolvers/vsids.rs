//! The proof search: VSIDS over order literals, presences and learned bounds, with solution-phase saving.

use lacuna_params as params;
use lacuna_search::Prover;

use super::{Created, Given, Status, Subsolver};

/// Where a conflict takes more work than this, a proof is unlikely and gets a smaller share.
const SLOW_CONFLICT: f64 = 15_000.0;
/// The conflicts that are added to the count in judging their speed, so that the start is not
/// judged.
const SLOW_CONFLICT_GRACE: u64 = 100;
/// The least factor on the proof's share where conflicts are slow.
const SLOW_CONFLICT_FLOOR: f64 = 0.1;

struct Vsids;

pub(super) fn create<'a>(_: &mut Prover<'a>, _: Given<'a>) -> Created<'a> {
    Some(Box::new(Vsids))
}

/// A factor on the weight of a proof: less than 1 where conflicts are so slow that one is unlikely.
pub(crate) fn pace(prover: &Prover) -> f64 {
    let conflicts = prover.searcher().conflicts() + SLOW_CONFLICT_GRACE;
    let work = prover.searcher().work().max(1);
    let pace = SLOW_CONFLICT * conflicts as f64 / work as f64;
    pace.clamp(SLOW_CONFLICT_FLOOR, 1.0)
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
