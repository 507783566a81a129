//! A limit on the work in every window of a given size.
//!
//! If a window holds too much with a new use in it, the use must go on until no more of it lies in the window than there is room
//! for. The fullest windows begin where some use begins, or end where one ends, so only those are looked at.

use std::cell::RefCell;

use lacuna_structure::schedule::{ResourceKind, Use};

use super::{Description, Resource};

/// The turn of a fixed task.
const FIXED: usize = usize::MAX;
/// Beside a long booking, a use would creep on by one window at a time. After this many skips it leaps to the next end of one.
const PATIENCE: u64 = 256;

#[derive(Clone, Copy, Debug)]
struct Booking {
    from: i64,
    to: i64,
    turn: usize,
}

#[derive(Debug)]
pub(crate) struct Window {
    size: i64,
    limit: i64,
    /// By their beginnings.
    bookings: Vec<Booking>,
    /// For each booking in the order of its turn: its place when it went in, and whether none overlapped another then.
    insertions: Vec<(usize, bool)>,
    /// The same for the fixed tasks.
    are_fixed_apart: bool,
    /// No booking has been longer.
    longest: i64,
    /// Room for the windows' beginnings, each with a change to how fast their load grows.
    turns: RefCell<Vec<(i64, i64)>>,
}

impl Window {
    fn are_apart(&self) -> bool {
        self.insertions.last().map_or(self.are_fixed_apart, |&(_, are_apart)| are_apart)
    }

    /// The first time from which a use of this length can follow all bookings, if none of them overlap.
    #[inline]
    fn after_all(&self, length: i64, from: i64, work: &mut u64) -> i64 {
        let mut room = self.limit - length.min(self.size);
        for booking in self.bookings.iter().rev() {
            *work += 1;
            if booking.to <= from + length - self.size {
                break;
            } else if booking.to - booking.from > room {
                return from.max(booking.to - room + self.size - length.min(self.size));
            }
            room -= booking.to - booking.from;
        }
        from
    }

    /// A time up to which a use cannot begin, given that it cannot before `from`. It is `from` if it can then.
    fn skip(&self, length: i64, from: i64, work: &mut u64) -> i64 {
        let first = self
            .bookings
            .partition_point(|booking| booking.from + self.longest + self.size <= from);
        let near = self.bookings[first..]
            .iter()
            .take_while(|booking| booking.from < from + length + self.size);
        let turns = &mut *self.turns.borrow_mut();
        turns.clear();
        for &Booking { from, to, .. } in near {
            turns.extend([(from - self.size, 1), (to - self.size, -1), (from, -1), (to, 1)]);
        }
        turns.extend([(from, 0), (from + length - self.size, 0)]);
        turns.sort_unstable_by_key(|turn| turn.0);
        *work += 8 + 4 * turns.len() as u64;
        let (mut time, mut load, mut growth, mut next) = (turns[0].0, 0, 0, from);
        for &(window, change) in &*turns {
            (load, time) = (load + growth * (window - time), window);
            growth += change;
            let overlap = (from + length).min(window + self.size) - from.max(window);
            if overlap > 0 && load + overlap > self.limit {
                next = next.max(window + self.size - (self.limit - load).max(0));
            }
        }
        next
    }
}

impl Resource for Window {
    fn new(description: &Description) -> Option<Self> {
        let ResourceKind::Window(quota) = description.kind else { return None };
        let mut bookings: Vec<_> =
            quota.booked.iter().map(|&(from, to, _)| Booking { from, to, turn: FIXED }).collect();
        bookings.sort_unstable_by_key(|booking| booking.from);
        Some(Self {
            size: quota.size,
            limit: quota.limit,
            are_fixed_apart: bookings.is_sorted_by(|a, b| a.to <= b.from),
            longest: bookings.iter().map(|booking| booking.to - booking.from).max().unwrap_or(0),
            bookings,
            insertions: Vec::new(),
            turns: RefCell::default(),
        })
    }

    #[inline]
    fn earliest(&self, used: &Use, mut from: i64, work: &mut u64) -> i64 {
        let mut skips = 0;
        while self.shortage(used) == 0 {
            skips += 1;
            if skips % PATIENCE == 0 {
                let ends = self.bookings.iter().map(|booking| booking.to).filter(|&to| to > from);
                from = ends.min().unwrap_or(from + self.size);
            }
            if self.are_apart() && self.bookings.last().is_none_or(|last| last.to <= from) {
                return self.after_all(used.length, from, work);
            }
            let next = self.skip(used.length, from, work);
            if std::mem::replace(&mut from, next) == next {
                break;
            }
        }
        from
    }

    fn shortage(&self, used: &Use) -> i64 {
        (used.length.min(self.size) - self.limit).max(0)
    }

    #[inline]
    fn place(&mut self, used: &Use, from: i64, turn: usize, work: &mut u64) {
        let (to, later) = (
            from + used.length,
            self.bookings.iter().rev().take_while(|other| other.from > from).count(),
        );
        let (earlier, later) = self.bookings.split_at(self.bookings.len() - later);
        let is_apart = earlier.last().is_none_or(|last| last.to <= from)
            && later.first().is_none_or(|next| to <= next.from);
        let place = earlier.len();
        *work += 4 + later.len() as u64;
        self.insertions.push((place, is_apart && self.are_apart()));
        self.bookings.insert(place, Booking { from, to, turn });
        self.longest = self.longest.max(used.length);
    }

    fn undo_to(&mut self, turns: usize) {
        while let Some((place, _)) =
            self.insertions.pop_if(|&mut (place, _)| self.bookings[place].turn >= turns)
        {
            self.bookings.remove(place);
        }
    }

    /// It blames the use before, where the window that ends with this one is full.
    fn blocker(&self, used: &Use, from: i64, turn: usize) -> Option<usize> {
        let (begin, end) = (from + used.length - self.size, from + used.length);
        let so_far = self.bookings[..self.bookings.partition_point(|booking| booking.from < end)]
            .iter()
            .rev();
        let near = so_far
            .take_while(|booking| booking.from + self.longest > begin)
            .filter(|booking| booking.turn <= turn);
        let load: i64 = near
            .clone()
            .map(|booking| (booking.to.min(end) - booking.from.max(begin)).max(0))
            .sum();
        near.map(|booking| booking.turn).find(|&other| other < turn).filter(|_| load >= self.limit)
    }
}

#[cfg(test)]
mod tests {
    use lacuna_structure::schedule::Quota;

    use super::*;
    use crate::decoder::Policy;
    use crate::resources::use_of;

    #[test]
    fn each_use_gets_the_first_time_at_which_no_window_holds_too_much() {
        let mut rng = fastrand::Rng::with_seed(0);
        for _ in 0..300 {
            let (size, limit) = (rng.i64(1..12), rng.i64(1..14));
            let kind = &ResourceKind::Window(Quota { size, limit, booked: Vec::new() });
            let mut window =
                Window::new(&Description { kind, uses: &[], first_use: 0, policy: Policy::Append })
                    .unwrap();
            let mut placed: Vec<(i64, i64)> = Vec::new();
            for _ in 0..10 {
                if rng.u8(..5) == 0 {
                    placed.truncate(rng.usize(..=placed.len()));
                    window.undo_to(placed.len());
                }
                let (used, from) = (use_of(rng.i64(1..9), 1), rng.i64(0..40));
                let fits = |&start: &i64| {
                    let all = || placed.iter().copied().chain([(start, start + used.length)]);
                    (-20..200).all(|at| {
                        all()
                            .map(|(from, to)| (to.min(at + size) - from.max(at)).max(0))
                            .sum::<i64>()
                            <= limit
                    })
                };
                if window.shortage(&used) == 0 {
                    let start = window.earliest(&used, from, &mut 0);
                    assert_eq!(
                        Some(start),
                        (from..).find(fits),
                        "{size} {limit} {placed:?} {used:?}"
                    );
                    window.place(&used, start, placed.len(), &mut 0);
                    placed.push((start, start + used.length));
                }
            }
        }
    }
}
