//! What is left of a resource over time.

/// What is left of one resource from each time on, until the next. Neighbours differ.
#[derive(Clone, Debug, Default)]
pub(crate) struct Availability(Vec<(i64, i64)>);

impl Availability {
    /// Makes the whole capacity available at all times.
    pub(crate) fn reset(&mut self, capacity: i64) {
        self.0.clear();
        self.0.extend([(i64::MIN, capacity), (i64::MAX, i64::MIN)]);
    }

    /// The time of the change that lies this many before the end, counting the end as the first.
    pub(crate) fn change_from_the_end(&self, count: usize) -> i64 {
        self.0[self.0.len().saturating_sub(count)].0
    }

    /// What is left once nothing changes any more.
    #[inline]
    pub(crate) fn in_the_end(&self) -> i64 {
        self.0[self.0.len() - 2].1
    }

    /// Takes a demand from a time on, for good.
    pub(crate) fn take_for_good(&mut self, from: i64, demand: i64) {
        self.take(from, i64::MAX, demand);
    }

    #[inline]
    fn place(&self, time: i64) -> usize {
        self.0.partition_point(|step| step.0 <= time) - 1
    }

    /// The first time from `start` on at which a demand fits for a duration. It must fit in the end.
    #[inline]
    pub(crate) fn first_fit(
        &self,
        mut start: i64,
        duration: i64,
        demand: i64,
        work: &mut u64,
    ) -> i64 {
        let first = self.place(start);
        let mut place = first;
        while self.0[place].0 < start + duration {
            place += 1;
            if self.0[place - 1].1 < demand {
                start = self.0[place].0;
            }
        }
        *work += 2 + (place - first) as u64 / 8;
        start
    }

    /// A negative demand gives back.
    pub(crate) fn take(&mut self, from: i64, to: i64, demand: i64) {
        let [first, last] = [from, to].map(|time| {
            let place = self.place(time);
            if self.0[place].0 == time {
                return place;
            }
            self.0.insert(place + 1, (time, self.0[place].1));
            place + 1
        });
        self.0[first..last].iter_mut().for_each(|step| step.1 -= demand);
        for place in [last, first] {
            if self.0[place].1 == self.0[place - 1].1 {
                self.0.remove(place);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_availability_finds_the_first_gap_and_merges_equal_neighbours() {
        let mut left = Availability::default();
        left.reset(2);
        left.take(0, 4, 1);
        left.take(4, 6, 1);
        left.take(8, 9, 2);
        assert_eq!(left.0[1..5], [(0, 1), (6, 2), (8, 0), (9, 2)]);
        let fit = |duration, demand| left.first_fit(0, duration, demand, &mut 0);
        assert_eq!([fit(8, 1), fit(9, 1), fit(2, 2), fit(3, 2)], [0, 9, 6, 9]);
    }
}
