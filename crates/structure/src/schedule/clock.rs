//! Working time, which stands still while a machine is closed.

use lacuna_model::IntSet;

use crate::standing::tame;

/// A stretch `from..to` in which a machine is closed, and the closed time before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Closure {
    from: i64,
    to: i64,
    lost: i64,
}

/// Converts between real time and *virtual* time, which counts only open moments.
///
/// ```
/// let clock = lacuna_structure::schedule::Clock::new(&lacuna_model::IntSet::from_values([2, 6, 7]));
/// assert_eq!((clock.virtual_time(8), clock.open_from(6)), (5, 8));
/// assert_eq!((clock.end_after(4, 2), clock.end_after(4, 3), clock.start_after(4, 2)), (6, 9, 8));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clock {
    /// Ascending and apart. The last lies beyond all times.
    closures: Vec<Closure>,
}

impl Clock {
    /// The clock of a machine that is closed at these moments.
    pub fn new(closed: &IntSet) -> Self {
        let (mut closures, mut lost) = (Vec::new(), 0);
        for &(first, last) in closed.ranges() {
            let (from, to) = (tame(first), tame(last) + 1);
            closures.push(Closure { from, to, lost });
            lost += to - from;
        }
        closures.push(Closure { from: i64::MAX, to: i64::MAX, lost });
        Self { closures }
    }

    /// The place of the first closure that ends after a time.
    #[inline]
    fn next_closure(&self, time: i64) -> usize {
        self.closures.partition_point(|closure| closure.to <= time)
    }

    /// The first open moment from a time on.
    #[inline]
    pub fn open_from(&self, time: i64) -> i64 {
        let Closure { from, to, .. } = self.closures[self.next_closure(time)];
        if from <= time { to } else { time }
    }

    /// The end of the first closure that ends after a time. There must be one.
    pub fn next_opening(&self, time: i64) -> i64 {
        self.closures[self.next_closure(time)].to
    }

    /// The time at which a closure that ends at this time has begun, or else the same time.
    pub fn closed_since(&self, time: i64) -> i64 {
        let Closure { from, to, .. } = self.closures[self.next_closure(time - 1)];
        if to == time { from } else { time }
    }

    /// The virtual time of a real one.
    #[inline]
    pub fn virtual_time(&self, time: i64) -> i64 {
        let Closure { from, lost, .. } = self.closures[self.next_closure(time)];
        time.min(from) - lost
    }

    /// The real time at which work starts that starts at this virtual time.
    pub fn real_start(&self, time: i64) -> i64 {
        time + self.closures
            [self.closures.partition_point(|closure| closure.from - closure.lost <= time)]
        .lost
    }

    /// The real time at which work ends that ends at this virtual time.
    pub fn real_end(&self, time: i64) -> i64 {
        self.real_start(time - 1) + 1
    }

    /// When some work is done that goes on from a time.
    #[inline]
    pub fn end_after(&self, time: i64, work: i64) -> i64 {
        let place = self.next_closure(time);
        let end = time.min(self.closures[place].from) - self.closures[place].lost + work;
        // Most work meets at most a few closures.
        for &Closure { from, lost, .. } in
            self.closures[place..].iter().take(if work > 0 { 3 } else { 0 })
        {
            if end + lost <= from {
                return end + lost;
            }
        }
        self.real_end(end)
    }

    /// When further work can start after that.
    #[inline]
    pub fn start_after(&self, time: i64, work: i64) -> i64 {
        self.end_after(time, work + 1) - 1
    }
}
