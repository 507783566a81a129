//! Dual steepest-edge pricing (Forrest and Goldfarb, 1992), which chooses the variable that leaves.
//!
//! It takes the position with the greatest squared violation for its weight, which is the squared
//! norm of its row of the inverse of the basis. Only the violated positions are scanned.

use crate::vector::{Entry, reset};

/// Cancellation can make an updated weight too small, or negative.
const LEAST_WEIGHT: f64 = 1e-4;
const GREATEST_WEIGHT: f64 = 1e100;
/// Stands for the squared violation of a position that is to be chosen last.
const DEFERRED: f64 = 1e-150;

#[derive(Clone, Debug, Default)]
pub(super) struct Pricing {
    weights: Vec<f64>,
    squared_violations: Vec<f64>,
    /// Holds each violated position once, and perhaps some that no longer are.
    candidates: Vec<usize>,
    is_candidate: Vec<bool>,
    /// For each position, scratch space that is zero between updates.
    products: Vec<f64>,
}

impl Pricing {
    /// Gives `positions` the weights that they have in the basis of all slacks.
    pub(super) fn reset(&mut self, positions: usize) {
        reset(&mut self.weights, positions, 1.0);
    }

    /// Appends a position. Its weight is a guess, which is put right when it is first chosen.
    pub(super) fn push(&mut self) {
        self.weights.push(1.0);
    }

    /// Keeps the weights of these positions, in this order.
    pub(super) fn renumber(&mut self, old_positions: &[usize]) {
        self.weights = old_positions.iter().map(|&position| self.weights[position]).collect();
    }

    /// Forgets all violations. It must follow any change in the number of positions.
    pub(super) fn clear_violations(&mut self) {
        reset(&mut self.squared_violations, self.weights.len(), 0.0);
        reset(&mut self.is_candidate, self.weights.len(), false);
        self.products.resize(self.weights.len(), 0.0);
        self.candidates.clear();
    }

    pub(super) fn set_violation(&mut self, position: usize, violation: f64) {
        self.squared_violations[position] = violation * violation;
        if !self.is_candidate[position] && violation > 0.0 {
            self.is_candidate[position] = true;
            self.candidates.push(position);
        }
    }

    /// Puts a violated position behind all others, until its value next changes. Returns false if it
    /// was there already.
    pub(super) fn defer(&mut self, position: usize) -> bool {
        std::mem::replace(&mut self.squared_violations[position], DEFERRED) != DEFERRED
    }

    /// The cost of the next `choose`.
    pub(super) fn cost(&self) -> u64 {
        2 * self.candidates.len() as u64
    }

    /// The position that should leave, or `None` if the values are feasible.
    pub(super) fn choose(&mut self) -> Option<usize> {
        let (mut best, mut best_merit) = (None, 0.0);
        self.candidates.retain(|&position| {
            let squared = self.squared_violations[position];
            if squared > best_merit * self.weights[position] {
                (best, best_merit) = (Some(position), squared / self.weights[position]);
            }
            if squared == 0.0 {
                self.is_candidate[position] = false;
            }
            squared != 0.0
        });
        best
    }

    /// Sets a weight from its row of the inverse. Returns false if it had been so much too small that
    /// the choice should be made again.
    pub(super) fn confirm_weight(&mut self, position: usize, inverse_row: &[Entry]) -> bool {
        let exact = in_range(inverse_row.iter().map(|entry| entry.1 * entry.1).sum());
        4.0 * std::mem::replace(&mut self.weights[position], exact) >= exact
    }

    /// Updates the weights for a pivot at the position `leaving`. `products` holds the scalar product
    /// of each row of the inverse with the leaving one.
    pub(super) fn update(
        &mut self,
        leaving: usize,
        pivot: f64,
        column: &[Entry],
        products: &[Entry],
    ) {
        for &(position, product) in products {
            self.products[position] = product;
        }
        let new_weight = self.weights[leaving] / (pivot * pivot);
        let factor = 2.0 / pivot;
        for &(position, value) in column {
            let change = value * (value * new_weight - factor * self.products[position]);
            self.weights[position] = in_range(self.weights[position] + change);
        }
        self.weights[leaving] = in_range(new_weight);
        for &(position, _) in products {
            self.products[position] = 0.0;
        }
    }
}

/// The nearest weight that is safe to divide by, even if `weight` is not a number.
fn in_range(weight: f64) -> f64 {
    if weight > LEAST_WEIGHT { weight.min(GREATEST_WEIGHT) } else { LEAST_WEIGHT }
}
