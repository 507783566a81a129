//! Triangular solves whose cost follows the nonzeros of the result (Hall and McKinnon's hypersparsity).
//!
//! A bit set holds the steps that may be nonzero, and gives them up in order, which takes the place of
//! the usual depth-first search. A solve that turns out dense drops the bits, and visits every step.

use crate::vector::{Entry, NEGLIGIBLE, reset};

/// The direction of a sweep: a step's line names only later steps.
pub(super) const UP: bool = true;
/// The other direction: a step's line names only earlier steps.
pub(super) const DOWN: bool = false;

/// The vector that is being solved for, indexed by the steps of the elimination.
#[derive(Clone, Debug, Default)]
pub(super) struct Sweep {
    values: Vec<f64>,
    /// Holds each step whose value is not zero. Straight after `solve`, it holds each just once.
    nonzeros: Vec<usize>,
    /// The steps still to visit. It is empty between solves.
    pending: Vec<u64>,
}

impl Sweep {
    /// Makes it a zero vector with room for `steps`.
    pub(super) fn reset(&mut self, steps: usize) {
        reset(&mut self.values, steps, 0.0);
        reset(&mut self.pending, steps.div_ceil(64), 0);
        self.nonzeros.clear();
    }

    pub(super) fn add(&mut self, step: usize, value: f64) {
        self.values[step] += value;
        self.nonzeros.push(step);
    }

    /// Returns the value at a step, and leaves zero.
    pub(super) fn take(&mut self, step: usize) -> f64 {
        std::mem::take(&mut self.values[step])
    }

    /// Notes that the values from step `first` on are zero.
    pub(super) fn forget_from(&mut self, first: usize) {
        self.nonzeros.retain(|&step| step < first);
    }

    pub(super) fn dot(&self, entries: &[Entry]) -> f64 {
        entries.iter().map(|&(step, value)| value * self.values[step]).sum()
    }

    pub(super) fn copy_to(&self, result: &mut Vec<Entry>) {
        result.clear();
        let entries = self.nonzeros.iter().map(|&step| (step, self.values[step]));
        result.extend(entries.filter(|entry| entry.1 != 0.0));
    }

    /// Moves the vector to `result`, with each step replaced by its name.
    pub(super) fn move_to(&mut self, names: &[usize], result: &mut Vec<Entry>) {
        result.clear();
        let values = &mut self.values;
        let take = |step: usize| (names[step], std::mem::take(&mut values[step]));
        result.extend(self.nonzeros.drain(..).map(take));
    }

    /// Solves with a triangular matrix: each step in turn is multiplied by the `inverse` of its
    /// diagonal entry, and that multiple of its line is subtracted from the rest. Returns its cost.
    pub(super) fn solve<const IS_UP: bool>(
        &mut self,
        lines: &[Vec<Entry>],
        inverse: impl Fn(usize) -> f64,
    ) -> u64 {
        let (values, pending) = (self.values.as_mut_slice(), self.pending.as_mut_slice());
        let mut cost = 2 * self.nonzeros.len();
        for step in self.nonzeros.drain(..) {
            pending[step / 64] |= 1 << (step % 64);
        }
        let words = lines.len().div_ceil(64);
        let mut is_dense = false;
        for turn in 0..words {
            let word = if IS_UP { turn } else { words - 1 - turn };
            is_dense |= cost > 4 * lines.len();
            if is_dense {
                pending[word] = 0;
                let (first, end) = (64 * word, lines.len().min(64 * word + 64));
                cost += end - first;
                for offset in 0..end - first {
                    let step = if IS_UP { first + offset } else { end - 1 - offset };
                    if let Some(factor) = settle(&mut values[step], || inverse(step)) {
                        self.nonzeros.push(step);
                        cost += 6 + lines[step].len();
                        for &(other, value) in &lines[step] {
                            values[other] -= factor * value;
                        }
                    }
                }
            }
            while pending[word] != 0 {
                let bits = pending[word];
                let bit = if IS_UP { bits.trailing_zeros() } else { bits.ilog2() };
                pending[word] ^= 1 << bit;
                let step = 64 * word + bit as usize;
                if let Some(factor) = settle(&mut values[step], || inverse(step)) {
                    self.nonzeros.push(step);
                    cost += 6 + 2 * lines[step].len();
                    for &(other, value) in &lines[step] {
                        values[other] -= factor * value;
                        pending[other / 64] |= 1 << (other % 64);
                    }
                }
            }
        }
        (cost + words) as u64
    }
}

/// Gives a step its final value, and returns it unless it is zero.
fn settle(value: &mut f64, inverse: impl Fn() -> f64) -> Option<f64> {
    if value.abs() > NEGLIGIBLE {
        *value *= inverse();
        Some(*value)
    } else {
        *value = 0.0;
        None
    }
}
