//! Follows the model's search annotations, from the root at each slice.

use lacuna_params as params;
use lacuna_search::{Annotated, Prover};

use super::{Created, Given, Status, Subsolver};

/// The slices of the subsolver `annotations` double until one has met this many conflicts.
const ANNOTATIONS_CONFLICTS: u64 = 30;

struct Annotations<'a> {
    brancher: Annotated<'a>,
    /// On a schedule, other subsolvers do much better.
    is_on_a_schedule: bool,
    /// The work that a slice needs to get anywhere.
    least_work: u64,
}

pub(super) fn create<'a>(prover: &mut Prover<'a>, Given { parts, .. }: Given<'a>) -> Created<'a> {
    if prover.searcher().model().search.strategies.is_empty() {
        return None;
    }
    let brancher = Annotated::new(prover.searcher());
    Some(Box::new(Annotations {
        brancher,
        is_on_a_schedule: parts.schedule.is_project(),
        least_work: 0,
    }))
}

impl Subsolver<'_> for Annotations<'_> {
    fn run(&mut self, prover: &mut Prover, work: u64) -> Status {
        // Each slice starts afresh, so they must grow until one holds a whole descent.
        let longer = prover.searcher().work() / params::ANNOTATIONS_GROWTH.get();
        let (work, conflicts) =
            (work.max(longer).max(self.least_work), prover.searcher().conflicts());
        prover.follow(&mut self.brancher, work);
        if prover.searcher().conflicts() < conflicts + ANNOTATIONS_CONFLICTS {
            self.least_work = 2 * work;
        }
        Status::Running
    }

    fn weight(&self, prover: &Prover) -> f64 {
        if self.is_on_a_schedule {
            params::ANNOTATIONS_SCHEDULE_WEIGHT.get()
        } else if prover.searcher().solutions().best().is_none() {
            params::ANNOTATIONS_FIRST_WEIGHT.get()
        } else {
            params::ANNOTATIONS_WEIGHT.get()
        }
    }
}
