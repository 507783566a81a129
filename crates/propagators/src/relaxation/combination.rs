//! Adds up rows exactly, with multipliers that are rounded from floats (Neumaier and Shcherbina 2004).
//!
//! Any multipliers give a valid inequality, if those of inequalities are not negative. So poor ones
//! cost only strength.

use super::Row;

/// A sum of rows: `sum of coefficient * column <= rhs`.
#[derive(Debug)]
pub(super) struct Combination {
    /// Columns, each with a coefficient that is not 0.
    pub(super) terms: Vec<(usize, i128)>,
    pub(super) rhs: i128,
}

/// Scratch space for sums, which is all zero between two.
#[derive(Debug, Default)]
pub(super) struct Adder {
    coefficients: Vec<i128>,
    touched: Vec<usize>,
}

/// The power of two that takes the largest of these multipliers to about `2^bits`.
pub(super) fn scale_for(multipliers: impl Iterator<Item = f64>, bits: i32) -> f64 {
    let largest =
        multipliers.fold(f64::MIN_POSITIVE, |most, multiplier| most.max(multiplier.abs()));
    2f64.powi(bits - largest.log2().ceil().clamp(-500.0, 500.0) as i32)
}

impl Adder {
    pub(super) fn new(columns: usize) -> Self {
        Self { coefficients: vec![0; columns], touched: Vec::new() }
    }

    /// The sum of these rows, each times its multiplier, unless that overflows.
    pub(super) fn add_up(&mut self, rows: &[(&Row, i64)]) -> Option<Combination> {
        let rhs = self.accumulate(rows);
        let mut terms = Vec::with_capacity(self.touched.len());
        for column in self.touched.drain(..) {
            match std::mem::take(&mut self.coefficients[column]) {
                0 => {}
                coefficient => terms.push((column, coefficient)),
            }
        }
        Some(Combination { terms, rhs: rhs? })
    }

    fn accumulate(&mut self, rows: &[(&Row, i64)]) -> Option<i128> {
        let mut rhs = 0i128;
        for &(row, multiplier) in rows {
            let multiplier = i128::from(multiplier);
            rhs = rhs.checked_add(row.rhs.checked_mul(multiplier)?)?;
            for &(column, factor) in &row.terms {
                let sum = &mut self.coefficients[column];
                if *sum == 0 {
                    self.touched.push(column);
                }
                *sum = sum.checked_add(multiplier * i128::from(factor))?;
            }
        }
        Some(rhs)
    }

    /// A valid inequality, from multipliers of any quality.
    pub(super) fn round(&mut self, rows: &[(&Row, f64)]) -> Option<Combination> {
        /// Finer multipliers give more of the bound, but large numbers need coarse ones.
        const PRECISIONS: [i32; 2] = [48, 20];
        PRECISIONS.into_iter().find_map(|bits| {
            let scale = scale_for(rows.iter().map(|&(_, multiplier)| multiplier), bits);
            let mut whole: Vec<_> = rows
                .iter()
                .map(|&(row, multiplier)| (row, (multiplier * scale).round() as i64))
                .collect();
            whole
                .retain(|&(row, multiplier)| multiplier > 0 || (multiplier < 0 && row.is_equation));
            self.add_up(&whole)
                .filter(|sum| sum.terms.iter().all(|term| term.1.unsigned_abs() < 1 << 100))
        })
    }
}
