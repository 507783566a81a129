//! The bookings of one machine.

use lacuna_structure::plant::{FOREVER, Setups, Use};

#[derive(Clone, Copy, Debug)]
pub(super) struct Booking {
    pub(super) from: i64,
    pub(super) to: i64,
    pub(super) slot: u32,
    pub(super) activity: u32,
}

/// Bookings in the order of time. They do not overlap, and leave room for the set-ups between them.
#[derive(Debug)]
pub(super) struct Timeline {
    bookings: Vec<Booking>,
    closed: Vec<(i64, i64)>,
    setups: Option<Setups>,
    /// How far a set-up can reach past a neighbour. It is 0 if only neighbours matter.
    reach: i64,
}

impl Timeline {
    pub(super) fn new(closed: &[(i64, i64)], setups: Option<&Setups>) -> Self {
        let far = setups.filter(|own| own.is_pairwise).and_then(|own| own.times.iter().max());
        Self {
            bookings: Vec::new(),
            closed: closed.to_vec(),
            setups: setups.cloned(),
            reach: *far.unwrap_or(&0),
        }
    }

    pub(super) fn bookings(&self) -> &[Booking] {
        &self.bookings
    }

    /// The end of the last booking that begins before a time.
    pub(super) fn idle_since(&self, time: i64) -> i64 {
        self.bookings.iter().rfind(|own| own.from < time).map_or(-FOREVER, |own| own.to)
    }

    /// The first time from `from` on at which a use fits: after all bookings, or else in any gap.
    #[inline]
    pub(super) fn first_fit(&self, mut from: i64, own: &Use, fills_gaps: bool) -> i64 {
        let bookings = &self.bookings[..];
        let mut place = bookings.len();
        while fills_gaps && place > 0 && bookings[place - 1].from >= from {
            place -= 1;
        }
        loop {
            from = self.after(&bookings[..place], from, own.slot);
            for &(begin, end) in &self.closed {
                if begin >= from + own.length {
                    break;
                }
                from = from.max(end);
            }
            if place == bookings.len()
                || self.fits_before(&bookings[place..], from + own.length, own.slot)
            {
                return from;
            }
            place += 1;
        }
    }

    /// The first time from `from` on at which a slot can follow these bookings.
    #[inline]
    fn after(&self, earlier: &[Booking], mut from: i64, slot: usize) -> i64 {
        let Some(setups) = &self.setups else {
            return earlier.last().map_or(from, |last| from.max(last.to));
        };
        let ready = |other: &Booking| {
            other.to + setups.times[other.slot as usize * setups.first.len() + slot]
        };
        let Some((last, others)) = earlier.split_last() else {
            return from.max(setups.first[slot]);
        };
        from = from.max(ready(last));
        for other in others.iter().rev() {
            if other.to + self.reach <= from {
                break;
            }
            from = from.max(ready(other));
        }
        from
    }

    /// Whether a slot that ends at `to` can come before these bookings, of which there is at least one.
    #[inline]
    fn fits_before(&self, later: &[Booking], to: i64, slot: usize) -> bool {
        let Some(setups) = &self.setups else { return to <= later[0].from };
        let has_room = |other: &Booking| {
            to + setups.times[slot * setups.first.len() + other.slot as usize] <= other.from
        };
        has_room(&later[0])
            && later[1..].iter().take_while(|other| other.from < to + self.reach).all(has_room)
    }

    #[inline]
    pub(super) fn book(&mut self, booking: Booking) {
        let mut place = self.bookings.len();
        self.bookings.push(booking);
        while place > 0 && self.bookings[place - 1].from > booking.from {
            self.bookings[place] = self.bookings[place - 1];
            place -= 1;
        }
        self.bookings[place] = booking;
    }

    /// Takes out an activity's last booking.
    #[inline]
    pub(super) fn cancel(&mut self, activity: usize) {
        let mut carried = self.bookings.pop().expect("the activity is booked");
        let mut place = self.bookings.len();
        while carried.activity as usize != activity {
            place -= 1;
            std::mem::swap(&mut carried, &mut self.bookings[place]);
        }
    }

    /// Has an activity's last booking end at this time.
    pub(super) fn hold(&mut self, activity: usize, until: i64) {
        if let Some(own) = self.bookings.iter_mut().rfind(|own| own.activity as usize == activity) {
            own.to = until;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_must_hold_both_setups_and_avoid_closed_periods() {
        let setups = Setups { times: vec![0, 2, 3, 0], first: vec![0, 1], is_pairwise: true };
        let mut timeline = Timeline::new(&[(30, 33)], Some(&setups));
        for (activity, from) in [(0, 20), (1, 5)] {
            timeline.book(Booking { from, to: from + 5, slot: 0, activity });
        }
        let fit = |timeline: &Timeline, length, fills_gaps| {
            let own = Use { resource: 0, offset: 0, length, demand: 1, slot: 1, is_held: false };
            timeline.first_fit(0, &own, fills_gaps)
        };
        assert_eq!([1, 5, 6].map(|length| fit(&timeline, length, true)), [1, 12, 33]);
        assert_eq!(fit(&timeline, 1, false), 27);
        timeline.cancel(1);
        assert_eq!(fit(&timeline, 6, true), 1);
    }
}
