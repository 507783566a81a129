//! The proof of infeasibility: a sum of rows that no values within the columns' bounds can meet.
//!
//! A pivot row with no entering variable suggests one. It is added up again and checked, since the
//! ratio test passes over small entries, and relies on values that may have drifted.

use super::Simplex;

/// The share of the size of its terms by which a sum must fail, to rule out rounding.
const RELATIVE_MARGIN: f64 = 1e-14;
const ABSOLUTE_MARGIN: f64 = 1e-9;
/// Basic variables cancel out. A coefficient up to this size that is left on one is a rounding error.
const LEFTOVER: f64 = 1e-9;

impl Simplex {
    /// Stores the ray of the pivot row, if it holds. The leaving variable had to move in `direction`.
    pub(super) fn find_ray(&mut self, direction: f64) -> bool {
        let slacks = &self.variables[self.matrix.width()..];
        self.ray.clear();
        for &(row, value) in &self.vectors.multipliers {
            let multiplier = -direction * value;
            if slacks[row].bound(multiplier).is_finite() {
                self.ray.push((row, multiplier));
            }
        }
        // With the slacks, the terms of the sum add up to zero. It fails if they cannot reach that.
        let sum = &mut self.vectors.solution;
        self.cost += self.matrix.combine_rows(&self.ray, sum) + 3 * sum.len() as u64;
        let (mut most, mut size) = (0.0, 0.0);
        for &(index, value) in sum.iter() {
            let variable = &self.variables[index];
            if !variable.is_basic() || value.abs() > LEFTOVER {
                let term = value * variable.bound(-value);
                most += term;
                size += term.abs();
            }
        }
        let holds = most < -ABSOLUTE_MARGIN - RELATIVE_MARGIN * size;
        if holds {
            for (row, multiplier) in &mut self.ray {
                *multiplier /= slacks[*row].unit;
            }
        } else {
            self.ray.clear();
        }
        holds
    }
}
