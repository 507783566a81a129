//! The bound-flipping ratio test with Harris's tolerance, which chooses the variable that enters.
//!
//! As the duals move, the objective rises at a slope that starts as the leaving variable's violation.
//! At each breakpoint a reduced cost changes sign: that variable flips to its other bound, and the
//! slope falls. The step ends where the slope runs out. Breakpoints that lie within the dual tolerance
//! of each other form a group, whose largest entry makes the most stable pivot.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{DUAL_TOLERANCE, PRIMAL_TOLERANCE, Variable};
use crate::vector::Entry;

/// A shorter step is preferred if the pivot is below this share of an entry that it has passed.
const STABLE_SHARE: f64 = 0.05;

#[derive(Clone, Copy, Debug)]
struct Breakpoint {
    variable: usize,
    /// The size of its entry in the pivot row.
    size: f64,
    /// The step at which its reduced cost is zero.
    ratio: f64,
    /// By how much the slope falls if it flips.
    fall: f64,
}

impl Breakpoint {
    /// The longest step that leaves its reduced cost within the tolerance.
    fn harris_ratio(&self) -> f64 {
        (self.ratio + DUAL_TOLERANCE / self.size).max(0.0)
    }
}

/// The best pivot in a group of breakpoints.
#[derive(Clone, Copy, Debug)]
struct Group {
    best: Breakpoint,
    /// How many variables flip before the group is reached.
    flips: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct RatioTest {
    breakpoints: Vec<Breakpoint>,
    /// Places in `breakpoints`, by the bits of their ratios. Few are ever needed, so they are not sorted.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    groups: Vec<Group>,
    flips: Vec<usize>,
}

impl RatioTest {
    /// Finds the breakpoints of a pivot row. `direction` is the way that the leaving variable must
    /// move, and entries below `smallest` are passed over.
    pub(super) fn collect(
        &mut self,
        variables: &[Variable],
        pivot_row: &[Entry],
        direction: f64,
        slope: f64,
        smallest: f64,
    ) {
        self.breakpoints.clear();
        // No step passes a breakpoint that uses up the whole slope alone.
        let mut longest = f64::INFINITY;
        for &(index, value) in pivot_row {
            let variable = &variables[index];
            let size = -direction * variable.direction * value;
            let room = variable.direction * variable.reduced_cost;
            // One branch that is seldom taken is quicker than two.
            if (size > smallest) & (room <= longest * size) {
                let fall = size * (variable.bound(-variable.direction) - variable.value).abs();
                let breakpoint = Breakpoint { variable: index, size, ratio: room / size, fall };
                if fall >= slope {
                    longest = longest.min(breakpoint.harris_ratio());
                }
                self.breakpoints.push(breakpoint);
            }
        }
        self.breakpoints.retain(|breakpoint| breakpoint.ratio <= longest);
        let key = |(place, point): (usize, &Breakpoint)| {
            Reverse((if point.ratio > 0.0 { point.ratio.to_bits() } else { 0 }, place))
        };
        self.queue.clear();
        self.queue.extend(self.breakpoints.iter().enumerate().map(key));
    }

    /// The variable that enters, or `None` if the slope never runs out.
    pub(super) fn choose(&mut self, mut slope: f64) -> Option<usize> {
        self.groups.clear();
        self.flips.clear();
        while self.groups.is_empty() || slope > PRIMAL_TOLERANCE {
            slope -= self.pass_group()?;
        }
        let largest = self.groups.iter().fold(0.0, |most, group| group.best.size.max(most));
        let least = STABLE_SHARE * largest.min(1.0);
        let group = self.groups.iter().rfind(|group| group.best.size >= least)?;
        self.flips.truncate(group.flips);
        Some(group.best.variable)
    }

    /// Passes the next group, if there is one, and returns by how much the slope falls.
    fn pass_group(&mut self) -> Option<f64> {
        let &Reverse((_, first)) = self.queue.peek()?;
        let mut group = Group { best: self.breakpoints[first], flips: self.flips.len() };
        let (mut longest, mut fall) = (f64::INFINITY, 0.0);
        while let Some(&Reverse((_, place))) = self.queue.peek() {
            let breakpoint = self.breakpoints[place];
            if breakpoint.ratio > longest {
                break;
            }
            self.queue.pop();
            longest = longest.min(breakpoint.harris_ratio());
            fall += breakpoint.fall;
            self.flips.push(breakpoint.variable);
            if breakpoint.size > group.best.size {
                group.best = breakpoint;
            }
        }
        self.groups.push(group);
        Some(fall)
    }

    /// The variables that go to their other bound with the last choice.
    pub(super) fn flips(&self) -> &[usize] {
        &self.flips
    }

    /// The cost of the last choice.
    pub(super) fn cost(&self) -> u64 {
        (30 * self.breakpoints.len() - 20 * self.queue.len()) as u64
    }
}
