//! A machine that works in batches. A use joins the first batch that suits it, or else opens one in the first gap that holds it.
//! Its slot is its family, and its demand is its size.

use lacuna_structure::schedule::{ResourceKind, Use};

use super::{Description, Resource};

/// The family of a closed period, and the turn that has opened it.
const CLOSED: usize = usize::MAX;

#[derive(Clone, Copy, Debug)]
struct Batch {
    from: i64,
    to: i64,
    family: usize,
    load: i64,
    /// The turn that has opened it.
    turn: usize,
}

#[derive(Debug)]
pub(crate) struct Batches {
    capacity: i64,
    /// In the order of time.
    batches: Vec<Batch>,
    /// For each use, in the order of the turns: its turn, the place of its batch then, its size, and whether it opened that batch.
    bookings: Vec<(usize, usize, i64, bool)>,
}

impl Batches {
    fn suits(&self, batch: &Batch, used: &Use) -> bool {
        batch.family == used.slot
            && batch.to - batch.from == used.length
            && batch.load + used.demand <= self.capacity
    }
}

impl Resource for Batches {
    fn new(description: &Description) -> Option<Self> {
        let ResourceKind::Batches { capacity, closed } = description.kind else { return None };
        let closure =
            |&(from, to): &(i64, i64)| Batch { from, to, family: CLOSED, load: 0, turn: CLOSED };
        Some(Self {
            capacity: *capacity,
            batches: closed.iter().map(closure).collect(),
            bookings: Vec::new(),
        })
    }

    fn earliest(&self, used: &Use, mut from: i64, work: &mut u64) -> i64 {
        *work += 4;
        for batch in &self.batches[self.batches.partition_point(|batch| batch.to <= from)..] {
            *work += 1;
            if from + used.length <= batch.from {
                break;
            } else if from <= batch.from && self.suits(batch, used) {
                return batch.from;
            }
            from = batch.to;
        }
        from
    }

    fn shortage(&self, used: &Use) -> i64 {
        (used.demand - self.capacity).max(0)
    }

    fn place(&mut self, used: &Use, from: i64, turn: usize, work: &mut u64) {
        *work += 8;
        let place = self.batches.partition_point(|batch| batch.from < from);
        let opens = self.batches.get(place).is_none_or(|batch| batch.from > from);
        if opens {
            self.batches.insert(
                place,
                Batch { from, to: from + used.length, family: used.slot, load: 0, turn },
            );
        }
        self.batches[place].load += used.demand;
        self.bookings.push((turn, place, used.demand, opens));
    }

    fn undo_to(&mut self, turns: usize) {
        while let Some((_, place, size, has_opened)) =
            self.bookings.pop_if(|booking| booking.0 >= turns)
        {
            self.batches[place].load -= size;
            if has_opened {
                self.batches.remove(place);
            }
        }
    }

    /// It blames the use that has opened its batch, or else the batch before.
    fn blocker(&self, _: &Use, from: i64, turn: usize) -> Option<usize> {
        let so_far =
            self.batches[..self.batches.partition_point(|batch| batch.from <= from)].iter().rev();
        so_far
            .take_while(|batch| batch.to >= from)
            .map(|batch| batch.turn)
            .find(|&other| other < turn)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decoder::Policy;
    use crate::resources::use_of;

    #[test]
    fn a_use_joins_a_batch_only_with_the_same_family_and_length_and_room_to_spare() {
        let kind = &ResourceKind::Batches { capacity: 5, closed: vec![(8, 10)] };
        let mut oven =
            Batches::new(&Description { kind, uses: &[], first_use: 0, policy: Policy::Append })
                .unwrap();
        oven.place(&use_of(4, 2), 3, 0, &mut 0);
        let fit = |oven: &Batches, used: Use, from| oven.earliest(&used, from, &mut 0);
        let others = [use_of(4, 3), use_of(4, 4), Use { slot: 1, ..use_of(4, 1) }, use_of(3, 1)];
        assert_eq!(others.map(|used| fit(&oven, used, 0)), [3, 10, 10, 0]);
        assert_eq!(fit(&oven, use_of(4, 1), 4), 10);
        oven.place(&use_of(4, 3), 3, 1, &mut 0);
        assert_eq!((fit(&oven, use_of(4, 1), 0), oven.blocker(&use_of(4, 3), 3, 1)), (10, Some(0)));
        oven.undo_to(1);
        assert_eq!(fit(&oven, use_of(4, 1), 0), 3);
    }
}
