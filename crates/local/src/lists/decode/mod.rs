//! From a list of activities to a schedule: each starts as early as those before it allow.
//!
//! [`Appending`] is several times faster, and can reach every schedule if the list is free.
//! [`Filling`] takes any plant, and makes good schedules of lists that keep jobs together.

mod appending;
mod filling;
mod timeline;

use std::ops::Range;

use appending::Appending;
use filling::Filling;
use lacuna_structure::plant::Plant;

/// In the place of a mode: the one in which the activity ends first.
pub(super) const EARLIEST: u32 = u32::MAX;

/// One activity of a list.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) activity: u32,
    pub(super) mode: u32,
    pub(super) start: i64,
    /// By how much it misses its latest start, its lags and its stocks.
    pub(super) excess: i64,
}

/// Holds the schedule of the last list that it has decoded.
pub(super) trait Decoder {
    /// Decodes the trial. `options` has a mode, or [`EARLIEST`], for each choice. Before `kept.end` the
    /// trial is the current list, and before `kept.start` so was the last one. Returns the first place
    /// at which the schedule may differ from the current one.
    fn decode(
        &mut self,
        current: &[Entry],
        trial: &[Entry],
        options: &[u32],
        kept: Range<usize>,
    ) -> usize;

    /// The entries, with their modes and starts, in the order of their list.
    fn schedule(&self) -> &[Entry];

    /// The sum of their excesses.
    fn excess(&self) -> i64;

    /// Adds the activities on a machine, in the order of time.
    fn sequence(&self, machine: usize, activities: &mut Vec<usize>);

    /// The work that it has done since the last call.
    fn take_work(&mut self) -> u64;
}

/// The fastest decoder that takes the plant and, if that is wanted, fills gaps.
pub(super) fn decoder(plant: &Plant, fills_gaps: bool) -> Box<dyn Decoder> {
    match Appending::new(plant).filter(|_| !fills_gaps) {
        Some(appending) => Box::new(appending),
        None => Box::new(Filling::new(plant)),
    }
}

/// The entry that ends first, of those that `try_mode` gives with their lengths and the times from
/// which their machines are idle. Of two that end together, it takes the one that wastes less.
#[inline]
fn earliest_entry(modes: usize, try_mode: impl FnMut(u32) -> (Entry, i64, i64)) -> Entry {
    let entries = (0..modes as u32).map(try_mode);
    let best = entries
        .min_by_key(|&(entry, length, idle)| (entry.excess, entry.start + length, length, -idle));
    best.expect("an activity has a mode").0
}
