//! Scaling, so that one tolerance suits every row and column.
//!
//! Geometric passes bring the entries near one, and then each row's largest is made about one. All
//! factors are powers of two, so scaling rounds nothing. A row that comes later is scaled alone.

use super::{Simplex, Stale};
use crate::vector::Entry;

/// The passes of geometric scaling.
const SIMPLEX_SCALING_PASSES: u32 = 3;
/// The matrix is scaled again once its rows have grown in number by this factor.
const SIMPLEX_RESCALE_GROWTH: f64 = 2.0;

/// No column's unit is larger, or smaller than its inverse, so that the tolerances still mean
/// something in the caller's units.
const LARGEST_UNIT: f64 = 1024.0;
/// No scaled cost is much larger, so that its rounding errors stay below the dual tolerance.
const LARGEST_COST: f64 = 1e5;

/// The power of two that is nearest to `size`, or one if there is none.
pub(super) fn power_of_two(size: f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    let power = f64::from_bits((size * std::f64::consts::SQRT_2).to_bits() & EXPONENT);
    if power.is_normal() { power } else { 1.0 }
}

/// The smallest and the largest of some sizes, zeros aside. Both are one if there are none.
fn extremes(sizes: impl Iterator<Item = f64>) -> (f64, f64) {
    let pairs = sizes.filter(|&size| size > 0.0).map(|size| (size, size));
    pairs.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((1.0, 1.0))
}

/// The extremes of the entries' sizes, each times the factor for its index.
fn scaled_extremes(entries: &[Entry], factor: impl Fn(usize) -> f64) -> (f64, f64) {
    extremes(entries.iter().map(|&(index, value)| value.abs() * factor(index)))
}

impl Simplex {
    /// Scales the matrix, if it has grown enough since the last time.
    pub(super) fn rescale_if_due(&mut self) {
        if self.rows() as f64 <= self.scaled_rows as f64 * SIMPLEX_RESCALE_GROWTH {
            return;
        }
        self.scaled_rows = self.rows();
        let factors = self.scaling_factors();
        if factors.iter().all(|&factor| factor == 1.0) {
            return;
        }
        self.matrix.rescale(&factors);
        for (variable, factor) in self.variables.iter_mut().zip(factors) {
            variable.unit *= factor;
            variable.lower /= factor;
            variable.upper /= factor;
            variable.value /= factor;
        }
        self.pricing.reset(self.basis.len());
        self.stale = Stale { factors: true, costs: true };
    }

    /// For each variable, the factor by which its unit should grow.
    fn scaling_factors(&mut self) -> Vec<f64> {
        let passes = SIMPLEX_SCALING_PASSES;
        self.cost += 4 * u64::from(passes + 1) * self.matrix.size();
        // It starts from the caller's units, so that rows which have gone leave no trace.
        let mut factors: Vec<_> = self.variables.iter().map(|v| 1.0 / v.unit).collect();
        let (of_columns, of_rows) = factors.split_at_mut(self.matrix.width());
        for _ in 0..passes {
            for (row, factor) in of_rows.iter_mut().enumerate() {
                let (least, most) = scaled_extremes(self.matrix.row(row), |c| of_columns[c]);
                *factor = (least * most).sqrt();
            }
            for (column, factor) in of_columns.iter_mut().enumerate() {
                let (least, most) =
                    scaled_extremes(self.matrix.column(column), |r| 1.0 / of_rows[r]);
                let unit = self.variables[column].unit;
                let wanted = power_of_two(unit / (least * most).sqrt());
                *factor = wanted.clamp(1.0 / LARGEST_UNIT, LARGEST_UNIT) / unit;
            }
        }
        for (row, factor) in of_rows.iter_mut().enumerate() {
            *factor = power_of_two(scaled_extremes(self.matrix.row(row), |c| of_columns[c]).1);
        }
        factors
    }

    /// Chooses the unit of the objective, so that the costs lie on both sides of one.
    pub(super) fn scale_costs(&mut self) {
        let sizes = self.costs.iter().zip(&self.variables).map(|(cost, v)| cost.abs() * v.unit);
        let (least, most) = extremes(sizes);
        self.cost_unit = power_of_two((least * most).sqrt().max(most / LARGEST_COST));
    }

    /// The cost of a variable, scaled but not shifted.
    pub(super) fn scaled_cost(&self, variable: usize) -> f64 {
        match self.costs.get(variable) {
            Some(cost) => cost * self.variables[variable].unit / self.cost_unit,
            None => 0.0,
        }
    }
}
