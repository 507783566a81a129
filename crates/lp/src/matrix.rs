//! The matrix `[A, -I]` of the equations `Ax - s = 0`, by rows and by columns.
//!
//! Each row has a slack `s`, which carries the row's bounds. The variables are the columns of `A`,
//! followed by the slacks.

use crate::vector::{Accumulator, Entry, reset_lists};

/// A sum of rows counts as dense once it has a term for every so many columns.
const DENSE_RATIO: usize = 4;

#[derive(Clone, Debug)]
pub(crate) struct Matrix {
    /// The rows of `A`, without the slacks.
    rows: Vec<Vec<Entry>>,
    /// A column for each variable.
    columns: Vec<Vec<Entry>>,
    width: usize,
    nonzeros: usize,
    sum: Accumulator,
}

impl Matrix {
    pub(crate) fn new(width: usize) -> Self {
        let mut sum = Accumulator::default();
        sum.resize(width);
        Self { rows: Vec::new(), columns: vec![Vec::new(); width], width, nonzeros: 0, sum }
    }

    /// The number of columns of `A`, which is also the first slack.
    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn height(&self) -> usize {
        self.rows.len()
    }

    /// The cost of one pass over everything.
    pub(crate) fn size(&self) -> u64 {
        (self.nonzeros + self.columns.len()) as u64
    }

    pub(crate) fn row(&self, row: usize) -> &[Entry] {
        &self.rows[row]
    }

    pub(crate) fn column(&self, variable: usize) -> &[Entry] {
        &self.columns[variable]
    }

    /// Appends a row, which names no column twice, and its slack.
    pub(crate) fn push_row(&mut self, entries: Vec<Entry>) {
        let row = self.rows.len();
        for &(column, value) in &entries {
            self.columns[column].push((row, value));
        }
        self.columns.push(vec![(row, -1.0)]);
        self.nonzeros += entries.len();
        self.rows.push(entries);
    }

    pub(crate) fn retain_rows(&mut self, keep: impl Fn(usize) -> bool) {
        reset_lists(&mut self.columns, self.width);
        self.nonzeros = 0;
        for (row, entries) in std::mem::take(&mut self.rows).into_iter().enumerate() {
            if keep(row) {
                self.push_row(entries);
            }
        }
    }

    /// Counts each variable in a new unit: the old one times its factor.
    pub(crate) fn rescale(&mut self, factors: &[f64]) {
        let (of_columns, of_rows) = factors.split_at(self.width);
        for (entries, of_row) in self.rows.iter_mut().zip(of_rows) {
            for (column, value) in entries {
                *value *= of_columns[*column] / of_row;
            }
        }
        for (entries, of_column) in self.columns.iter_mut().zip(of_columns) {
            for (row, value) in entries {
                *value *= of_column / of_rows[*row];
            }
        }
    }

    /// Sets `result` to the sum of the rows, with their slacks, times `multipliers`. Returns its cost.
    pub(crate) fn combine_rows(&mut self, multipliers: &[Entry], result: &mut Vec<Entry>) -> u64 {
        result.clear();
        let terms: usize = multipliers.iter().map(|&(row, _)| self.rows[row].len()).sum();
        let cost = if terms * DENSE_RATIO > self.width {
            for &(row, multiplier) in multipliers {
                self.sum.add_dense(multiplier, &self.rows[row]);
            }
            self.sum.drain_dense(result);
            terms + self.width
        } else {
            for &(row, multiplier) in multipliers {
                self.sum.add(multiplier, &self.rows[row]);
            }
            self.sum.drain(result);
            3 * terms
        };
        result.extend(multipliers.iter().map(|&(row, multiplier)| (self.width + row, -multiplier)));
        (cost + 4 * multipliers.len()) as u64
    }
}
