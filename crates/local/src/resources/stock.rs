//! A stock is drawn on and added to, perhaps for good. A use waits until it leaves enough for all that
//! is booked later.

use lacuna_structure::schedule::{FOREVER, ResourceKind, Use};

use super::profile::{Profile, Taking, last_to_end_at};
use super::{Description, Resource};

#[derive(Debug)]
pub(crate) struct Stock(Profile);

impl Resource for Stock {
    fn new(description: &Description) -> Option<Self> {
        let ResourceKind::Pool { capacity, booked } = description.kind else { return None };
        Some(Self(Profile::new(*capacity, booked)))
    }

    fn earliest(&self, used: &Use, from: i64, work: &mut u64) -> i64 {
        if used.demand < 0 || self.shortage(used) > 0 {
            return from;
        }
        self.0.first_fit(from, used.length, used.demand, work)
    }

    #[inline]
    fn shortage(&self, used: &Use) -> i64 {
        (used.demand - self.0.in_the_end().max(0)).max(0)
    }

    fn place(&mut self, used: &Use, from: i64, turn: usize, work: &mut u64) {
        let to = if used.length == FOREVER { i64::MAX } else { from + used.length };
        self.0.take(Taking { from, to, demand: used.demand, turn }, work);
    }

    fn undo_to(&mut self, turns: usize) {
        self.0.undo_to(turns);
    }

    fn blocker(&self, _: &Use, from: i64, turn: usize) -> Option<usize> {
        last_to_end_at(&self.0.takings, from, turn)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::resources::use_of;

    #[test]
    fn a_taking_waits_for_a_delivery_and_falls_short_if_none_is_booked() {
        let (mut stock, taking) = (Stock(Profile::new(3, &[])), use_of(FOREVER, 5));
        assert_eq!((stock.earliest(&taking, 0, &mut 0), stock.shortage(&taking)), (0, 2));
        stock.place(&use_of(FOREVER, -4), 7, 0, &mut 0);
        assert_eq!((stock.earliest(&taking, 0, &mut 0), stock.shortage(&taking)), (7, 0));
        assert_eq!(stock.blocker(&taking, 7, 1), Some(0));
    }
}
