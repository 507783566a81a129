//! Elimination of the kernel by Markowitz's rule, with threshold pivoting (Suhl and Suhl, 1990).
//!
//! Among the entries that are large for their column, the pivot is one whose row and column have few
//! other nonzeros, since the product of those numbers bounds the fill-in.

use super::buckets::Buckets;
use super::elimination::{Element, Elements, SMALLEST_PIVOT};
use crate::vector::{Entry, NEGLIGIBLE, largest, remove_entry, reset, reset_lists};

/// The rows and columns in which a factorisation looks for each pivot.
const SIMPLEX_MARKOWITZ_SEARCH: usize = 4;
/// The least size of a pivot in a factorisation, as a share of the largest entry in its column.
const SIMPLEX_PIVOT_THRESHOLD: f64 = 0.1;

/// The part of the basis that is still to be eliminated.
#[derive(Clone, Debug, Default)]
pub(super) struct Kernel {
    columns: Vec<Vec<Entry>>,
    /// For each row, the positions that have an entry in it.
    patterns: Vec<Vec<usize>>,
    column_buckets: Buckets,
    row_buckets: Buckets,
    /// The multipliers of the current step.
    multipliers: Vec<Entry>,
    /// For each row, its place in the column that is being changed. Other places are stale.
    places: Vec<usize>,
    cost: usize,
}

/// The best pivot so far, and the most fill-in that it can cause.
struct Choice {
    pivot: Option<Element>,
    fill: usize,
}

impl Kernel {
    /// Empties it, and makes room for `size` rows and as many positions.
    pub(super) fn reset(&mut self, size: usize) {
        reset_lists(&mut self.columns, size);
        reset_lists(&mut self.patterns, size);
        reset(&mut self.places, size, 0);
        self.column_buckets.reset(size);
        self.row_buckets.reset(size);
        self.cost = 8 * size;
    }

    pub(super) fn insert(&mut self, element: Element) {
        self.columns[element.position].push((element.row, element.value));
        self.patterns[element.row].push(element.position);
    }

    /// Pivots until no entry is large enough, and returns its cost.
    pub(super) fn eliminate(&mut self, elements: &mut Elements) -> u64 {
        for index in 0..self.columns.len() {
            if !self.columns[index].is_empty() {
                self.column_buckets.place(index, self.columns[index].len());
            }
            if !self.patterns[index].is_empty() {
                self.row_buckets.place(index, self.patterns[index].len());
            }
        }
        while let Some(pivot) = self.choose_pivot() {
            self.pivot_on(pivot, elements);
        }
        self.cost as u64
    }

    fn choose_pivot(&mut self) -> Option<Element> {
        let enough = SIMPLEX_MARKOWITZ_SEARCH;
        let mut best = Choice { pivot: None, fill: usize::MAX };
        let mut searched = 0;
        for count in 1..=self.columns.len() {
            self.cost += 1;
            let mut is_over = |best: &Choice| {
                searched += 1;
                best.pivot.is_some() && (searched >= enough || best.fill <= (count - 1).pow(2))
            };
            for position in self.column_buckets.with_count(count) {
                self.cost += self.search_column(position, None, &mut best);
                if is_over(&best) {
                    return best.pivot;
                }
            }
            for row in self.row_buckets.with_count(count) {
                for &position in &self.patterns[row] {
                    if (count - 1) * (self.columns[position].len() - 1) < best.fill {
                        self.cost += self.search_column(position, Some(row), &mut best);
                    }
                }
                if is_over(&best) {
                    return best.pivot;
                }
            }
        }
        best.pivot
    }

    /// Looks for a better pivot in a column, perhaps in only one row of it. Returns its cost.
    fn search_column(&self, position: usize, only: Option<usize>, best: &mut Choice) -> usize {
        let column = &self.columns[position];
        let least = SMALLEST_PIVOT.max(SIMPLEX_PIVOT_THRESHOLD * largest(column));
        for &(row, value) in column {
            if only.is_none_or(|only| only == row) && value.abs() >= least {
                let fill = (self.patterns[row].len() - 1) * (column.len() - 1);
                if fill < best.fill {
                    *best = Choice { pivot: Some(Element { row, position, value }), fill };
                }
            }
        }
        10 + 3 * column.len()
    }

    fn pivot_on(&mut self, pivot: Element, elements: &mut Elements) {
        elements.pivots.push(pivot);
        self.column_buckets.remove(pivot.position);
        self.row_buckets.remove(pivot.row);
        self.multipliers.clear();
        for (row, value) in self.columns[pivot.position].drain(..) {
            let pattern = &mut self.patterns[row];
            self.cost += 10 + pattern.len() / 2;
            if let Some(place) = pattern.iter().position(|&other| other == pivot.position) {
                pattern.swap_remove(place);
            }
            if row != pivot.row && value.abs() > NEGLIGIBLE {
                let value = value / pivot.value;
                self.multipliers.push((row, value));
                elements.lower.push(Element { row, position: pivot.position, value });
            } else if row != pivot.row {
                self.row_buckets.place(row, pattern.len());
            }
        }
        while let Some(position) = self.patterns[pivot.row].pop() {
            let value = remove_entry(&mut self.columns[position], pivot.row);
            if value.abs() > NEGLIGIBLE {
                elements.upper.push(Element { row: pivot.row, position, value });
                self.subtract_multipliers(position, value);
            }
            self.column_buckets.place(position, self.columns[position].len());
        }
        for &(row, _) in &self.multipliers {
            self.row_buckets.place(row, self.patterns[row].len());
        }
    }

    /// Subtracts `factor` times the multipliers from a column.
    fn subtract_multipliers(&mut self, position: usize, factor: f64) {
        let column = &mut self.columns[position];
        self.cost += 10 + column.len() + 2 * self.multipliers.len();
        for (place, &(row, _)) in column.iter().enumerate() {
            self.places[row] = place;
        }
        for &(row, multiplier) in &self.multipliers {
            match column.get_mut(self.places[row]) {
                Some(entry) if entry.0 == row => entry.1 -= factor * multiplier,
                _ => {
                    column.push((row, -factor * multiplier));
                    self.patterns[row].push(position);
                }
            }
        }
    }
}
