//! One pivot: a basic variable that is outside its bounds leaves, and the dual objective does not fall.

use super::{NONBASIC, Simplex};

/// The cost, at each pivot, of a nonzero that updates have added. It is weighed against
/// factorising.
const SIMPLEX_UPDATE_PRICE: u64 = 2;

/// A smaller pivot is taken only if no other position offers a larger one.
const GOOD_PIVOT: f64 = 1e-5;
/// The least entry of a pivot row that is tried at first.
const SAFE_PIVOT: f64 = 1e-9;
/// The least that is tried if those prove neither a step nor infeasibility.
const RISKY_PIVOT: f64 = 1e-11;
/// The most by which the pivot in its row and in its column may differ, relative to its size.
const PIVOT_AGREEMENT: f64 = 1e-7;
/// The same for fresh factors, which cannot be improved on.
const LOOSE_PIVOT_AGREEMENT: f64 = 1e-3;
/// A violation that no pivot can mend, and that proves nothing, is put down to rounding up to this size.
const FORGIVEN_VIOLATION: f64 = 1e-5;

/// How an attempt to pivot ended.
pub(super) enum Attempt {
    Pivoted,
    /// Only the pricing has changed, and it should choose again.
    Withdrawn,
    /// The ray is stored.
    Infeasible,
    /// Rounding errors have shown. The basis has not changed.
    Inaccurate,
}

impl Simplex {
    /// Tries to take the variable at `position` out of the basis.
    pub(super) fn pivot(&mut self, position: usize) -> Attempt {
        let vectors = &mut self.vectors;
        self.factors.btran_leaving(position, &mut vectors.multipliers);
        self.cost += 100 + 2 * vectors.multipliers.len() as u64;
        if !self.pricing.confirm_weight(position, &vectors.multipliers) {
            return Attempt::Withdrawn;
        }
        self.cost += self.matrix.combine_rows(&vectors.multipliers, &mut vectors.pivot_row);

        let leaving = &self.variables[self.basis[position]];
        let direction = if leaving.value < leaving.lower { 1.0 } else { -1.0 };
        let violation = leaving.violation();
        if let Some(entering) = self.choose_entering(direction, violation, SAFE_PIVOT) {
            return self.exchange(position, direction, entering);
        }
        if self.find_ray(direction) {
            return Attempt::Infeasible;
        }
        if self.factors.is_updated() || self.travel > 0.0 {
            return Attempt::Inaccurate;
        }
        if violation <= FORGIVEN_VIOLATION {
            self.pricing.set_violation(position, 0.0);
            return Attempt::Withdrawn;
        }
        match self.choose_entering(direction, violation, RISKY_PIVOT) {
            Some(entering) => self.exchange(position, direction, entering),
            None => Attempt::Inaccurate,
        }
    }

    fn choose_entering(&mut self, direction: f64, violation: f64, smallest: f64) -> Option<usize> {
        let pivot_row = &self.vectors.pivot_row;
        self.ratio_test.collect(&self.variables, pivot_row, direction, violation, smallest);
        let entering = self.ratio_test.choose(violation);
        self.cost += 3 * pivot_row.len() as u64 + self.ratio_test.cost();
        entering
    }

    /// Puts `entering` at `position`, whose variable moves in `direction` to its bound.
    fn exchange(&mut self, position: usize, direction: f64, entering: usize) -> Attempt {
        let vectors = &mut self.vectors;
        let in_row = value_at(&vectors.pivot_row, entering);
        if in_row.abs() < GOOD_PIVOT && self.pricing.defer(position) {
            return Attempt::Withdrawn;
        }
        let column = self.matrix.column(entering);
        self.factors.ftran_entering(column, &mut vectors.pivot_column);
        let pivot = value_at(&vectors.pivot_column, position);
        let allowed =
            if self.factors.is_updated() { PIVOT_AGREEMENT } else { LOOSE_PIVOT_AGREEMENT };
        let agrees = (pivot - in_row).abs() < allowed * in_row.abs();
        if !agrees {
            let tries_others = !self.factors.is_updated() && self.pricing.defer(position);
            return if tries_others { Attempt::Withdrawn } else { Attempt::Inaccurate };
        }
        self.factors.ftran(&vectors.multipliers, &mut vectors.solution);
        self.pricing.update(position, pivot, &vectors.pivot_column, &vectors.solution);
        self.cost += (4 * vectors.pivot_column.len() + 2 * vectors.solution.len()) as u64;

        self.step_duals(position, direction, entering, in_row);
        self.flip_bounds();
        self.step_values(position, direction, entering, pivot);

        self.factors.update(position, pivot);
        let drag = SIMPLEX_UPDATE_PRICE * self.factors.growth();
        self.update_credit = self.update_credit.saturating_sub(drag);
        self.stale.factors = self.update_credit == 0 || self.factors.is_full();
        self.pivots += 1;
        Attempt::Pivoted
    }

    /// Moves the duals until the reduced cost of `entering` is zero.
    fn step_duals(&mut self, position: usize, direction: f64, entering: usize, pivot: f64) {
        let variable = &self.variables[entering];
        let room = variable.direction * variable.reduced_cost;
        self.perturbation.note_step(room);
        if room <= 0.0 {
            // A step backwards could cycle, so the cost gives way instead.
            self.shift_cost(entering, -variable.reduced_cost);
            return;
        }
        let step = -variable.reduced_cost / pivot;
        for &(index, value) in &self.vectors.pivot_row {
            let variable = &mut self.variables[index];
            variable.reduced_cost += if variable.is_basic() { 0.0 } else { step * value };
        }
        self.cost += 2 * self.vectors.pivot_row.len() as u64;
        self.variables[entering].reduced_cost = 0.0;
        let leaving = &mut self.variables[self.basis[position]];
        leaving.reduced_cost = step;
        self.objective += step * (leaving.bound(direction) - leaving.value);
    }

    fn flip_bounds(&mut self) {
        for place in 0..self.ratio_test.flips().len() {
            let index = self.ratio_test.flips()[place];
            let variable = &mut self.variables[index];
            variable.direction = -variable.direction;
            let bound = variable.bound(variable.direction);
            self.move_nonbasic(index, bound);
        }
        self.update_basic_values();
    }

    /// Moves `entering` until the leaving variable is at its bound, and swaps their roles.
    fn step_values(&mut self, position: usize, direction: f64, entering: usize, pivot: f64) {
        let index = self.basis[position];
        let bound = self.variables[index].bound(direction);
        let step = (self.variables[index].value - bound) / pivot;
        let column = std::mem::take(&mut self.vectors.pivot_column);
        self.move_basic(-step, &column);
        self.vectors.pivot_column = column;

        let leaving = &mut self.variables[index];
        leaving.value = bound;
        leaving.position = NONBASIC;
        leaving.direction = if leaving.lower < leaving.upper { direction } else { 0.0 };

        let variable = &mut self.variables[entering];
        variable.value += step;
        variable.position = position;
        variable.direction = 0.0;
        self.basis[position] = entering;
        self.pricing.set_violation(position, variable.violation());
    }
}

fn value_at(entries: &[(usize, f64)], index: usize) -> f64 {
    entries.iter().find(|entry| entry.0 == index).map_or(0.0, |entry| entry.1)
}
