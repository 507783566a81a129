//! Holds back costly filters where they do not pay.
//!
//! After each call, a filter rests for a multiple of the work that the call took. The multiple
//! grows as the filter's recent prunings and conflicts per unit of work fall, and with the number of
//! filters, so that all the idle ones together take a small, fixed share of the search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lacuna_params as params;

use crate::{PropagatorId, Tally};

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
        self.root_work < params::COSTLY_ROOT_BUDGET.get() + now / params::COSTLY_ROOT_SHARE.get()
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
        let gain = params::COSTLY_PRUNING_WORTH.get() * call.prunings as f64
            + params::COSTLY_CONFLICT_WORTH.get() * call.conflicts as f64;
        record.gain = params::COSTLY_MEMORY.get() * record.gain + gain;
        record.work = params::COSTLY_MEMORY.get() * record.work + work as f64;
        let shortfall = (record.work / record.gain - 1.0).min(params::COSTLY_IDLE_SHARE.get());
        if self.filtering == Filtering::Full || is_free || (shortfall <= 0.0 && !at_root) {
            return false;
        }
        let multiple =
            if at_root { params::COSTLY_IDLE_SHARE.get() } else { shortfall } * self.filters as f64;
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
