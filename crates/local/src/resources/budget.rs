//! A budget limits the demands of the uses that begin in each period.

use lacuna_structure::schedule::{ResourceKind, Use};

use super::profile::{Profile, Taking, last_to_end_at};
use super::{Description, Resource};

/// A use takes its demand for the whole period in which it begins.
#[derive(Debug)]
pub(crate) struct Budget {
    period: i64,
    limit: i64,
    profile: Profile,
}

/// The period that a time lies in.
fn period_of(time: i64, period: i64) -> (i64, i64) {
    let from = time - time.rem_euclid(period);
    (from, from + period)
}

impl Resource for Budget {
    fn new(description: &Description) -> Option<Self> {
        let ResourceKind::Budget(quota) = description.kind else { return None };
        let spread = |&(time, _, demand): &(i64, i64, i64)| {
            let (from, to) = period_of(time, quota.size);
            (from, to, demand)
        };
        let booked: Vec<_> = quota.booked.iter().map(spread).collect();
        Some(Self {
            period: quota.size,
            limit: quota.limit,
            profile: Profile::new(quota.limit, &booked),
        })
    }

    #[inline]
    fn earliest(&self, used: &Use, from: i64, work: &mut u64) -> i64 {
        if self.shortage(used) > 0 {
            from
        } else {
            self.profile.first_fit(from, 1, used.demand, work)
        }
    }

    fn shortage(&self, used: &Use) -> i64 {
        (used.demand - self.limit).max(0)
    }

    fn place(&mut self, used: &Use, from: i64, turn: usize, work: &mut u64) {
        let (from, to) = period_of(from, self.period);
        self.profile.take(Taking { from, to, demand: used.demand, turn }, work);
    }

    fn undo_to(&mut self, turns: usize) {
        self.profile.undo_to(turns);
    }

    fn blocker(&self, _: &Use, from: i64, turn: usize) -> Option<usize> {
        last_to_end_at(&self.profile.takings, from, turn)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::resources::use_of;

    #[test]
    fn a_use_waits_for_a_period_with_room() {
        let mut budget = Budget { period: 10, limit: 5, profile: Profile::new(5, &[]) };
        budget.place(&use_of(1, 4), 13, 0, &mut 0);
        assert_eq!(
            [(1, 11), (2, 9), (2, 11)].map(|(demand, from)| budget.earliest(
                &use_of(1, demand),
                from,
                &mut 0
            )),
            [11, 9, 20]
        );
        assert_eq!(budget.blocker(&use_of(1, 2), 20, 1), Some(0));
    }
}
