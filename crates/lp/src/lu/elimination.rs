//! Gaussian elimination of a basis, singletons first.
//!
//! Most of a basis is triangular once it is permuted. A column or a row with one nonzero left gives a
//! pivot that changes no other entry, so only what remains, the kernel, needs Markowitz's method.

use super::markowitz::Kernel;
use crate::matrix::Matrix;
use crate::vector::{Entry, reset, reset_lists};

/// No pivot is smaller. A basis that offers none counts as singular.
pub(super) const SMALLEST_PIVOT: f64 = 1e-10;

/// A nonzero, in a row of the matrix and at a position of the basis.
#[derive(Clone, Copy, Debug)]
pub(super) struct Element {
    pub(super) row: usize,
    pub(super) position: usize,
    pub(super) value: f64,
}

/// The factors, as the elimination finds them.
#[derive(Clone, Debug, Default)]
pub(super) struct Elements {
    /// The diagonal of `U`, in the order of the steps.
    pub(super) pivots: Vec<Element>,
    /// The rest of `U`.
    pub(super) upper: Vec<Element>,
    /// The multipliers, which make up `L`.
    pub(super) lower: Vec<Element>,
}

/// The state of an elimination, which is kept for the sake of its memory.
#[derive(Clone, Debug, Default)]
pub(super) struct Elimination {
    elements: Elements,
    kernel: Kernel,
    /// For each row, the positions that have a nonzero in it.
    patterns: Vec<Vec<usize>>,
    is_row_done: Vec<bool>,
    is_position_done: Vec<bool>,
    /// The nonzeros that are left at each position, or later in each row.
    counts: Vec<usize>,
    singletons: Vec<usize>,
}

impl Elimination {
    /// Finds as many pivots as it can in the columns of `basis`, which need not be square. Returns
    /// its cost.
    pub(super) fn run(&mut self, matrix: &Matrix, basis: &[usize]) -> u64 {
        self.elements.pivots.clear();
        self.elements.upper.clear();
        self.elements.lower.clear();
        reset(&mut self.is_row_done, matrix.height(), false);
        reset(&mut self.is_position_done, basis.len(), false);
        let column = |position: usize| matrix.column(basis[position]);

        // Slacks go first, and need no search.
        for (position, &variable) in basis.iter().enumerate() {
            if variable >= matrix.width() {
                self.pivot_on_singleton(variable - matrix.width(), position, column(position));
            }
        }
        let nonzeros = self.find_patterns(&column);
        self.take_column_singletons(&column);
        self.take_row_singletons(&column);
        let mut cost = 8 * (nonzeros + matrix.height()) as u64;
        if self.elements.pivots.len() < matrix.height().min(basis.len()) {
            self.load_kernel(&column);
            cost += self.kernel.eliminate(&mut self.elements);
        }
        cost
    }

    pub(super) fn elements(&self) -> &Elements {
        &self.elements
    }

    /// Fills the patterns and the counts of the positions. Returns how many nonzeros it has read.
    fn find_patterns<'a>(&mut self, column: &impl Fn(usize) -> &'a [Entry]) -> usize {
        reset_lists(&mut self.patterns, self.is_row_done.len());
        reset(&mut self.counts, self.is_position_done.len(), 0);
        let mut nonzeros = 0;
        for position in (0..self.counts.len()).filter(|&p| !self.is_position_done[p]) {
            nonzeros += column(position).len();
            for &(row, _) in column(position) {
                if !self.is_row_done[row] {
                    self.patterns[row].push(position);
                    self.counts[position] += 1;
                }
            }
        }
        nonzeros
    }

    fn take_column_singletons<'a>(&mut self, column: &impl Fn(usize) -> &'a [Entry]) {
        self.singletons.extend((0..self.counts.len()).filter(|&p| self.counts[p] == 1));
        while let Some(position) = self.singletons.pop() {
            let left = column(position).iter().find(|entry| !self.is_row_done[entry.0]);
            if let Some(&(row, _)) = left
                && self.pivot_on_singleton(row, position, column(position))
            {
                for &other in &self.patterns[row] {
                    self.counts[other] -= 1;
                    if self.counts[other] == 1 {
                        self.singletons.push(other);
                    }
                }
            }
        }
    }

    fn take_row_singletons<'a>(&mut self, column: &impl Fn(usize) -> &'a [Entry]) {
        // A column singleton had no nonzero in any row that is left, so those patterns still hold.
        self.counts.clear();
        self.counts.extend(self.patterns.iter().map(Vec::len));
        let is_singleton = |&row: &usize| self.counts[row] == 1 && !self.is_row_done[row];
        self.singletons.extend((0..self.counts.len()).filter(is_singleton));
        while let Some(row) = self.singletons.pop() {
            let left = self.patterns[row].iter().find(|&&p| !self.is_position_done[p]);
            if let Some(&position) = left
                && self.pivot_on_singleton(row, position, column(position))
            {
                for &(other, _) in column(position) {
                    if !self.is_row_done[other] {
                        self.counts[other] -= 1;
                        if self.counts[other] == 1 {
                            self.singletons.push(other);
                        }
                    }
                }
            }
        }
    }

    /// Shares out a column between the factors. Returns false if the pivot is too small.
    fn pivot_on_singleton(&mut self, row: usize, position: usize, column: &[Entry]) -> bool {
        let pivot = column.iter().find(|entry| entry.0 == row).map_or(0.0, |entry| entry.1);
        if pivot.abs() < SMALLEST_PIVOT {
            return false;
        }
        for &(other, value) in column {
            if self.is_row_done[other] {
                self.elements.upper.push(Element { row: other, position, value });
            } else if other != row {
                self.elements.lower.push(Element { row: other, position, value: value / pivot });
            }
        }
        self.elements.pivots.push(Element { row, position, value: pivot });
        self.is_row_done[row] = true;
        self.is_position_done[position] = true;
        true
    }

    fn load_kernel<'a>(&mut self, column: &impl Fn(usize) -> &'a [Entry]) {
        let positions = self.is_position_done.len();
        self.kernel.reset(self.is_row_done.len().max(positions));
        for position in (0..positions).filter(|&p| !self.is_position_done[p]) {
            for &(row, value) in column(position) {
                let element = Element { row, position, value };
                if self.is_row_done[row] {
                    self.elements.upper.push(element);
                } else {
                    self.kernel.insert(element);
                }
            }
        }
    }
}
