//! Changes to the program. Each is only noted, so that the next solve catches up with all at once.

use super::scaling::power_of_two;
use super::{HUGE, Simplex, Variable};
use crate::vector::{Entry, largest};

impl Simplex {
    /// Changes the bounds of a column. They are cut to ±1e30.
    pub fn set_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        let is_changed = &mut self.is_changed[column];
        let variable = &mut self.variables[column];
        let lower = finite_or(lower, -HUGE) / variable.unit;
        let upper = finite_or(upper, HUGE) / variable.unit;
        if (lower, upper) == (variable.lower, variable.upper) {
            return;
        }
        self.empty_variables -= usize::from(variable.is_empty());
        (variable.lower, variable.upper) = (lower, upper);
        self.empty_variables += usize::from(variable.is_empty());
        if !std::mem::replace(is_changed, true) {
            self.changed.push(column);
        }
    }

    /// Changes the cost of a column. The next solve then computes all duals afresh.
    pub fn set_cost(&mut self, column: usize, cost: f64) {
        let cost = finite_or(cost, 0.0);
        self.stale.costs |= self.costs[column] != cost;
        self.costs[column] = cost;
    }

    /// Appends the row `lower <= sum(coefficient * column) <= upper`, with its slack basic. Either
    /// side may be infinite. The next solve factorises once, however many rows were added.
    ///
    /// A row with a coefficient that is not a number, or is beyond ±1e30, constrains nothing.
    pub fn add_row(&mut self, terms: &[(usize, f64)], lower: f64, upper: f64) {
        let is_usable = terms.iter().all(|term| term.1.abs() <= HUGE);
        let mut entries = if is_usable { merged(terms) } else { Vec::new() };
        let columns = &self.variables[..self.matrix.width()];
        for (column, value) in &mut entries {
            *value *= columns[*column].unit;
        }
        let unit = power_of_two(largest(&entries));
        for (_, value) in &mut entries {
            *value /= unit;
        }
        let lower = if is_usable && lower > -HUGE { lower.min(HUGE) } else { f64::NEG_INFINITY };
        let upper = if is_usable && upper < HUGE { upper.max(-HUGE) } else { f64::INFINITY };
        let mut slack = Variable::new(lower / unit, upper / unit, unit);
        slack.position = self.basis.len();
        self.empty_variables += usize::from(slack.is_empty());
        self.basis.push(self.variables.len());
        self.pricing.push();
        self.variables.push(slack);
        self.matrix.push_row(entries);
        self.stale.factors = true;
        self.cost += 50 + 10 * terms.len() as u64;
    }

    /// Drops each row whose entry in `keep` is false. The others keep their order.
    ///
    /// The basis stays as it is if the dropped rows' slacks are basic. If not, the next solve mends it.
    pub fn retain_rows(&mut self, keep: &[bool]) {
        let is_kept = |row: usize| keep.get(row) != Some(&false);
        if (0..self.rows()).all(is_kept) {
            return;
        }
        self.cost += 4 * self.matrix.size();
        self.matrix.retain_rows(is_kept);
        let width = self.matrix.width();
        let slacks = self.variables.split_off(width).into_iter().enumerate();
        self.variables.extend(slacks.filter(|(row, _)| is_kept(*row)).map(|(_, slack)| slack));
        self.renumber_basis();
        self.empty_variables = self.variables.iter().filter(|v| v.is_empty()).count();
        self.scaled_rows = self.scaled_rows.min(self.rows());
        self.parked.clear();
        self.ray.clear();
        self.stale.factors = true;
    }
}

fn finite_or(value: f64, otherwise: f64) -> f64 {
    if value.is_nan() { otherwise } else { value.clamp(-HUGE, HUGE) }
}

/// The same sum, with one term at most for each column, and no coefficient as good as zero.
fn merged(terms: &[Entry]) -> Vec<Entry> {
    let mut entries = terms.to_vec();
    entries.sort_by_key(|entry| entry.0);
    entries.dedup_by(|later, first| {
        let is_repeat = later.0 == first.0;
        if is_repeat {
            first.1 += later.1;
        }
        is_repeat
    });
    entries.retain(|entry| entry.1.abs() >= 1.0 / HUGE);
    entries
}
