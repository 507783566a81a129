//! A small pool to which activities are appended. It is just the time from which each of its units is free.

use lacuna_params as params;
use lacuna_structure::schedule::{FOREVER, ResourceKind, Use};

use super::profile::{Taking, last_to_end_at};
use super::{DAWN, Description, Resource};
use crate::decoder::Policy;

#[derive(Debug)]
pub(crate) struct Units {
    capacity: usize,
    /// A row of ascending free times for the outset, and one after each taking.
    free: Vec<i64>,
    takings: Vec<Taking>,
}

impl Resource for Units {
    /// Work that is under way just makes some units free later. Any other booking needs a profile.
    fn new(description: &Description) -> Option<Self> {
        let &Description { kind, uses, first_use, policy } = description;
        let &ResourceKind::Pool { capacity, ref booked } = kind else { return None };
        let is_loan = |used: &Use| used.length < FOREVER && (1..=capacity).contains(&used.demand);
        if policy != Policy::Append
            || !(1..=params::LISTS_POOL_UNITS.get()).contains(&capacity)
            || !uses.iter().all(is_loan)
        {
            return None;
        }
        let mut free = Vec::new();
        for &(from, to, demand) in booked.iter().filter(|booking| booking.1 > first_use) {
            let left = capacity - free.len() as i64;
            if from > first_use || to == FOREVER || !(0..=left).contains(&demand) {
                return None;
            }
            free.extend((0..demand).map(|_| to));
        }
        free.resize(capacity as usize, DAWN);
        free.sort_unstable();
        Some(Self { capacity: capacity as usize, free, takings: Vec::new() })
    }

    #[inline]
    fn earliest(&self, used: &Use, from: i64, _: &mut u64) -> i64 {
        from.max(self.free[self.free.len() - self.capacity + used.demand as usize - 1])
    }

    /// It takes the units that have come free last, of those that are free in time.
    #[inline]
    fn place(&mut self, used: &Use, from: i64, turn: usize, work: &mut u64) {
        let (row, demand, to) = (self.free.len(), used.demand as usize, from + used.length);
        self.free.extend_from_within(row - self.capacity..);
        let units = &mut self.free[row..];
        let mut place = units.iter().filter(|&&free| free <= from).count().max(demand);
        while place < units.len() && units[place] < to {
            units[place - demand] = units[place];
            place += 1;
        }
        units[place - demand..place].fill(to);
        self.takings.push(Taking { from, to, demand: used.demand, turn });
        *work += 4;
    }

    fn undo_to(&mut self, turns: usize) {
        let kept = self.takings.partition_point(|taking| taking.turn < turns);
        self.takings.truncate(kept);
        self.free.truncate((kept + 1) * self.capacity);
    }

    fn blocker(&self, _: &Use, from: i64, turn: usize) -> Option<usize> {
        last_to_end_at(&self.takings, from, turn)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::resources::use_of;

    fn units(booked: &[(i64, i64, i64)]) -> Option<Units> {
        let kind = &ResourceKind::Pool { capacity: 4, booked: booked.to_vec() };
        Units::new(&Description { kind, uses: &[], first_use: 5, policy: Policy::Append })
    }

    #[test]
    fn only_work_that_is_under_way_can_stand_as_free_times() {
        assert_eq!(units(&[(0, 5, 4), (5, 9, 1), (2, 7, 2)]).unwrap().free, [DAWN, 7, 7, 9]);
        for booking in [(6, 9, 1), (0, FOREVER, 1), (0, 9, 5), (0, 9, -1)] {
            assert!(units(&[booking]).is_none(), "{booking:?}");
        }
    }

    #[test]
    fn a_use_waits_for_as_many_units_as_it_needs() {
        let mut units = units(&[]).unwrap();
        units.place(&use_of(3, 2), 5, 0, &mut 0);
        units.place(&use_of(9, 1), 5, 1, &mut 0);
        assert_eq!(
            [1, 3, 4].map(|demand| units.earliest(&use_of(1, demand), 5, &mut 0)),
            [5, 8, 14]
        );
        units.undo_to(1);
        assert_eq!(units.earliest(&use_of(1, 4), 5, &mut 0), 8);
    }
}
