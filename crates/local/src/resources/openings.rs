//! The moments at which one activity may start, where its domain has holes.

use lacuna_model::IntSet;
use lacuna_structure::schedule::Use;

use super::{Description, Resource};

#[derive(Debug)]
pub(crate) struct Openings(pub(crate) IntSet);

impl Resource for Openings {
    /// It belongs to an activity, and not to the schedule's resources.
    fn new(_: &Description) -> Option<Self> {
        None
    }

    fn earliest(&self, _: &Use, from: i64, work: &mut u64) -> i64 {
        *work += 4;
        let ranges = self.0.ranges();
        let next = ranges.get(ranges.partition_point(|range| range.1 < from));
        next.map_or(from, |range| from.max(range.0))
    }

    fn place(&mut self, _: &Use, _: i64, _: usize, _: &mut u64) {}

    fn undo_to(&mut self, _: usize) {}

    fn blocker(&self, _: &Use, _: i64, _: usize) -> Option<usize> {
        None
    }
}
