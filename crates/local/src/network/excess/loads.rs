//! The overload of a resource, and the overlap of rectangles, kept up from one evaluation to the next.
//!
//! Each keeps a copy of what it has last seen, and deals only with the items that differ from that. So it needs
//! to hear of no move that is taken back.

use lacuna_model::{Assignment, Diffn, Task};

/// A task that runs from `start` until `end`. It has no height if it is absent or empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Interval {
    pub(super) start: i64,
    pub(super) end: i64,
    pub(super) height: i64,
}

impl Interval {
    #[inline]
    pub(super) fn of(task: &Task, height: i64, values: &Assignment) -> Self {
        if !values.holds(task.present) {
            return Self::default();
        }
        let start = values.value(task.start);
        let end = start + values.value(task.duration);
        if start < end { Self { start, end, height } } else { Self::default() }
    }
}

/// The area by which some changes of load, each with its time, go above a capacity while any task runs.
pub(super) fn area_above(events: &mut [(i64, i64)], capacity: i64) -> i64 {
    events.sort_unstable();
    let (mut load, mut area) = (0i64, 0i64);
    for pair in events.windows(2) {
        load = load.saturating_add(pair[0].1);
        let above = if load == 0 { 0 } else { load.saturating_sub(capacity).max(0) };
        area = area.saturating_add(above.saturating_mul(pair[1].0 - pair[0].0));
    }
    area
}

/// The area above the capacity.
#[derive(Debug, Default)]
pub(super) struct Overload {
    intervals: Vec<Interval>,
    capacity: i64,
    area: i64,
    changed: Vec<(usize, Interval)>,
    events: Vec<(i64, i64)>,
}

impl Overload {
    /// The area that an interval adds to those that it has.
    fn added_by(&mut self, Interval { start, end, height }: Interval, work: &mut usize) -> i64 {
        if height == 0 {
            return 0;
        }
        self.events.clear();
        let mut total = height;
        for other in self.intervals.iter().filter(|other| other.start < end && start < other.end) {
            self.events.extend([
                (other.start.max(start), other.height),
                (other.end.min(end), -other.height),
            ]);
            total = total.saturating_add(other.height);
        }
        *work += self.intervals.len() / 4;
        if total <= self.capacity {
            return 0;
        }
        *work += 2 * self.events.len();
        self.events.extend([(start, 0), (end, 0)]);
        self.events.sort_unstable_by_key(|event| event.0);
        let (mut load, mut area) = (height, 0i64);
        for pair in self.events.windows(2) {
            load = load.saturating_add(pair[0].1);
            let above = load.saturating_sub(self.capacity).clamp(0, height);
            area = area.saturating_add(above.saturating_mul(pair[1].0 - pair[0].0));
        }
        area
    }

    /// The area for these intervals, whose heights and capacity are at least 0.
    pub(super) fn update(
        &mut self,
        intervals: impl ExactSizeIterator<Item = Interval>,
        capacity: i64,
        work: &mut usize,
    ) -> i64 {
        /// With more changes, a sweep over all is quicker.
        const FEW: usize = 6;
        self.intervals.resize(intervals.len(), Interval::default());
        self.changed.clear();
        self.changed.extend(
            intervals.enumerate().filter(|&(task, interval)| self.intervals[task] != interval),
        );
        *work += self.intervals.len() / 2;
        if self.changed.len() > FEW
            || std::mem::replace(&mut self.capacity, capacity) != capacity
            || self.area > 1 << 50
        {
            self.capacity = capacity;
            self.changed.iter().for_each(|&(task, interval)| self.intervals[task] = interval);
            let running = self.intervals.iter().filter(|interval| interval.height > 0);
            self.events.clear();
            self.events.extend(
                running.flat_map(|task| [(task.start, task.height), (task.end, -task.height)]),
            );
            *work += 3 * self.events.len();
            self.area = area_above(&mut self.events, capacity);
            return self.area;
        }
        while let Some((task, interval)) = self.changed.pop() {
            let old = std::mem::take(&mut self.intervals[task]);
            self.area = (self.area - self.added_by(old, work))
                .saturating_add(self.added_by(interval, work));
            self.intervals[task] = interval;
        }
        self.area
    }
}

/// The sum, over pairs of rectangles, of the least distance that one of them must move.
#[derive(Debug, Default)]
pub(super) struct Overlap {
    /// By axis, the two edges of each rectangle that counts.
    edges: Vec<Option<[[i64; 2]; 2]>>,
    total: i128,
}

impl Overlap {
    fn added_by(&self, rectangle: Option<[[i64; 2]; 2]>) -> i128 {
        let Some([x, y]) = rectangle else { return 0 };
        let depth = |[u, v]: &[[i64; 2]; 2]| {
            (x[1] - u[0]).min(u[1] - x[0]).min(y[1] - v[0]).min(v[1] - y[0]).max(0)
        };
        self.edges.iter().flatten().map(|other| i128::from(depth(other))).sum()
    }

    pub(super) fn update(&mut self, diffn: &Diffn, values: &Assignment, work: &mut usize) -> i64 {
        self.edges.resize(diffn.rectangles.len(), None);
        *work += self.edges.len();
        for (number, rectangle) in diffn.rectangles.iter().enumerate() {
            let (origin, size) = (
                rectangle.origin.map(|term| values.value(term)),
                rectangle.size.map(|term| values.value(term)),
            );
            let counts = diffn.is_strict || !size.contains(&0);
            let new = counts.then(|| [0, 1].map(|axis| [origin[axis], origin[axis] + size[axis]]));
            if new != self.edges[number] {
                let old = self.edges[number].take();
                self.total += self.added_by(new) - self.added_by(old);
                self.edges[number] = new;
                *work += self.edges.len();
            }
        }
        self.total.min(i64::MAX.into()) as i64
    }
}
