//! The sum of some rectangles, as a step function of time.

/// A rectangle: this height on `[from, to)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Part {
    pub(crate) from: i64,
    pub(crate) to: i64,
    pub(crate) height: i64,
}

impl Part {
    /// The rectangle, or the default one if it has no area.
    #[inline]
    pub(crate) fn new(from: i64, to: i64, height: i64) -> Self {
        if from < to && height != 0 { Self { from, to, height } } else { Self::default() }
    }

    #[inline]
    pub(crate) fn contains(self, time: i64) -> bool {
        self.from <= time && time < self.to
    }
}

/// The height from `time` until the next step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) time: i64,
    pub(crate) height: i64,
    /// How many rectangles begin or end here.
    edges: u32,
}

/// There is a step at each edge of a rectangle, so the same ones cover all of a step.
/// The first and the last step lie beyond all time.
#[derive(Debug)]
pub(crate) struct Profile {
    pub(crate) steps: Vec<Step>,
}

impl Default for Profile {
    fn default() -> Self {
        let far = 3 * lacuna_core::LIMIT;
        Self { steps: [-far, far].map(|time| Step { time, height: 0, edges: 1 }).into() }
    }
}

impl Profile {
    /// The index of the step that holds this moment.
    #[inline]
    pub(crate) fn place(&self, time: i64) -> usize {
        self.steps.partition_point(|step| step.time <= time) - 1
    }

    /// Adds a rectangle, and returns the greatest height under it.
    pub(crate) fn add(&mut self, part: Part) -> i64 {
        if part.height == 0 {
            return 0;
        }
        let (first, last) = (self.add_edge(part.from), self.add_edge(part.to));
        self.steps[first..last].iter_mut().fold(0, |peak, step| {
            step.height += part.height;
            peak.max(step.height)
        })
    }

    /// Takes out a rectangle that was added.
    pub(crate) fn remove(&mut self, part: Part) {
        if part.height == 0 {
            return;
        }
        let first = self.place(part.from);
        let mut last = first;
        while self.steps[last].time < part.to {
            self.steps[last].height -= part.height;
            last += 1;
        }
        for index in [last, first] {
            self.steps[index].edges -= 1;
            if self.steps[index].edges == 0 {
                self.steps.remove(index);
            }
        }
    }

    #[inline]
    fn add_edge(&mut self, time: i64) -> usize {
        let index = self.place(time);
        let step = &mut self.steps[index];
        if step.time == time {
            step.edges += 1;
            return index;
        }
        let height = step.height;
        self.steps.insert(index + 1, Step { time, height, edges: 1 });
        index + 1
    }
}
