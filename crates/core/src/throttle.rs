//! Holds back costly filters where they do not pay.
//!
//! After each call, a filter rests for a multiple of the work that the call took. The multiple
//! grows as the filter's recent prunings and conflicts per unit of work fall, and with the number of
//! filters, so that all the idle ones together take a small, fixed share of the search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::{PropagatorId, Tally};

/// The work that a costly rule earns by a pruning.
const COSTLY_PRUNING_WORTH: f64 = 30.0;
/// The work that a costly rule earns by a conflict.
const COSTLY_CONFLICT_WORTH: f64 = 3000.0;
/// Costly rules that find nothing take one part in this many of all work.
const COSTLY_IDLE_SHARE: f64 = 30.0;
/// How much of its past a costly rule's record keeps at each call.
const COSTLY_MEMORY: f64 = 0.97;
/// The work that costly rules may do at the root, beyond their share.
const COSTLY_ROOT_BUDGET: u64 = 20_000_000;
/// At the root, costly rules take one part in this many of all work.
const COSTLY_ROOT_SHARE: u64 = 10;

/// When costly filters run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Filtering {
    /// Never: they are not even posted.
    Basic,
    /// At the root, and elsewhere as often as they pay.
    #[default]
    Adaptive,
    /// After every change.
    Full,
}

#[derive(Clone, Copy, Debug, Default)]
struct Record {
    gain: f64,
    work: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Throttle {
    pub(crate) filtering: Filtering,
    /// Whether the root has changed since all resting filters last ran.
    pub(crate) root_has_changed: bool,
    /// By propagator.
    records: Vec<Record>,
    filters: usize,
    /// Resting filters, by the work at which they may run again.
    resting: BinaryHeap<Reverse<(u64, PropagatorId)>>,
    root_work: u64,
}

impl Throttle {
    pub(crate) fn register(&mut self, is_costly: bool) {
        self.records.push(Record::default());
        self.filters += usize::from(is_costly);
    }

    fn root_can_afford(&self, now: u64) -> bool {
        self.root_work < COSTLY_ROOT_BUDGET + now / COSTLY_ROOT_SHARE
    }

    /// Records a filter's call, and says whether it must now rest.
    pub(crate) fn holds_back(
        &mut self,
        id: PropagatorId,
        call: Tally,
        work: u64,
        now: u64,
        at_root: bool,
    ) -> bool {
        self.root_work += if at_root { work } else { 0 };
        let is_free = at_root && self.root_can_afford(now);
        let record = &mut self.records[id.index()];
        let gain = COSTLY_PRUNING_WORTH * call.prunings as f64
            + COSTLY_CONFLICT_WORTH * call.conflicts as f64;
        record.gain = COSTLY_MEMORY * record.gain + gain;
        record.work = COSTLY_MEMORY * record.work + work as f64;
        let shortfall = (record.work / record.gain - 1.0).min(COSTLY_IDLE_SHARE);
        if self.filtering == Filtering::Full || is_free || (shortfall <= 0.0 && !at_root) {
            return false;
        }
        let multiple = if at_root { COSTLY_IDLE_SHARE } else { shortfall } * self.filters as f64;
        self.resting.push(Reverse((now + (multiple * work as f64) as u64, id)));
        true
    }

    /// A filter whose rest is over. A change at the root ends every rest.
    #[inline]
    pub(crate) fn release(&mut self, now: u64, at_root: bool) -> Option<PropagatorId> {
        let Some(&Reverse((due, id))) = self.resting.peek() else {
            self.root_has_changed = false;
            return None;
        };
        let is_due = due <= now || (at_root && self.root_has_changed && self.root_can_afford(now));
        is_due.then(|| {
            self.resting.pop();
            id
        })
    }
}
