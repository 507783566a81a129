//! The values and the duals of a basis: computed afresh, or updated after nonbasic variables move.
//!
//! A nonbasic variable sits at the bound that its reduced cost asks for. If that is a row's infinite
//! side, its slack is *parked* at an artificial bound, beyond anything that the columns can add up to.
//! No solution is there, so pivots soon bring it back, and no primal simplex is needed.

use super::{DUAL_TOLERANCE, Simplex};

/// A reduced cost must be this far on the wrong side to send its variable to the other bound. That is
/// more than a pivot allows, or the two would undo each other.
const FLIP_TOLERANCE: f64 = 3.0 * DUAL_TOLERANCE;

impl Simplex {
    /// Computes the reduced costs afresh. `compute_values` must follow.
    pub(super) fn compute_duals(&mut self) {
        for index in 0..self.variables.len() {
            self.variables[index].reduced_cost =
                self.scaled_cost(index) + self.variables[index].shift;
        }
        let vectors = &mut self.vectors;
        let costs = self.basis.iter().map(|&index| self.variables[index].reduced_cost);
        vectors.right_side.clear();
        vectors.right_side.extend(costs.enumerate().filter(|entry| entry.1 != 0.0));
        self.factors.btran(&vectors.right_side, &mut vectors.solution);
        self.cost += self.matrix.combine_rows(&vectors.solution, &mut vectors.pivot_row);
        for &(index, value) in &vectors.pivot_row {
            self.variables[index].reduced_cost -= value;
        }
        for &index in &self.basis {
            let variable = &mut self.variables[index];
            (variable.reduced_cost, variable.direction) = (0.0, 0.0);
        }
        self.cost += 5 * self.variables.len() as u64;
    }

    /// Shifts the cost of each variable that `compute_values` would otherwise flip.
    pub(super) fn shift_wrong_signs(&mut self) {
        for index in 0..self.variables.len() {
            let variable = &self.variables[index];
            if variable.direction * variable.reduced_cost < -FLIP_TOLERANCE {
                self.shift_cost(index, -variable.reduced_cost);
            }
        }
        self.cost += 2 * self.variables.len() as u64;
    }

    /// Puts every nonbasic variable at its bound, and computes the basic ones and the objective afresh.
    pub(super) fn compute_values(&mut self) {
        self.parked.clear();
        self.objective = 0.0;
        for index in 0..self.variables.len() {
            if self.variables[index].is_basic() {
                self.variables[index].value = 0.0;
            } else {
                let value = self.choose_bound(index);
                self.variables[index].value = 0.0;
                self.move_nonbasic(index, value);
            }
        }
        self.pricing.clear_violations();
        self.update_basic_values();
        for (position, &index) in self.basis.iter().enumerate() {
            self.pricing.set_violation(position, self.variables[index].violation());
        }
        self.travel = 0.0;
        self.cost += 8 * self.variables.len() as u64;
    }

    /// Catches up with the bounds that have changed, at a cost that depends only on what they affect.
    pub(super) fn apply_changed_bounds(&mut self) {
        if self.changed.is_empty() {
            return;
        }
        // Artificial bounds depend on the columns' bounds.
        let mut changed = std::mem::take(&mut self.changed);
        self.parked.sort_unstable();
        self.parked.dedup();
        for index in std::mem::take(&mut self.parked).into_iter().chain(changed.iter().copied()) {
            let variable = &self.variables[index];
            if variable.is_basic() {
                self.pricing.set_violation(variable.position, variable.violation());
            } else {
                let value = self.choose_bound(index);
                self.move_nonbasic(index, value);
            }
        }
        self.cost += 10 * changed.len() as u64;
        for column in changed.drain(..) {
            self.is_changed[column] = false;
        }
        self.changed = changed;
        self.update_basic_values();
    }

    /// Sets the direction of a nonbasic variable, and returns the value that it should have.
    fn choose_bound(&mut self, index: usize) -> f64 {
        let variable = &mut self.variables[index];
        if variable.lower >= variable.upper {
            variable.direction = 0.0;
            return variable.lower;
        }
        variable.direction = if variable.reduced_cost.abs() > FLIP_TOLERANCE {
            variable.reduced_cost.signum()
        } else if variable.value - variable.lower <= variable.upper - variable.value {
            1.0
        } else {
            -1.0
        };
        let bound = variable.bound(variable.direction);
        if bound.is_finite() { bound } else { self.park(index) }
    }

    /// Returns the artificial bound of a slack, on the side that its direction names.
    fn park(&mut self, index: usize) -> f64 {
        let slack = &self.variables[index];
        let (direction, other_side) = (slack.direction, slack.bound(-slack.direction));
        let row = self.matrix.row(index - self.matrix.width());
        let term = |&(column, value): &(usize, f64)| {
            value * self.variables[column].bound(direction * value)
        };
        let reach: f64 = row.iter().map(term).sum();
        let reach = if direction > 0.0 { reach.min(other_side) } else { reach.max(other_side) };
        self.cost += 3 * row.len() as u64;
        self.parked.push(index);
        reach - direction * (1.0 + 0.01 * reach.abs())
    }

    /// Moves a nonbasic variable. `update_basic_values` must follow.
    pub(super) fn move_nonbasic(&mut self, index: usize, value: f64) {
        let variable = &mut self.variables[index];
        let change = value - variable.value;
        if change != 0.0 {
            variable.value = value;
            self.objective += change * variable.reduced_cost;
            self.travel += change.abs();
            let column = self.matrix.column(index);
            self.residual.add(change, column);
            self.cost += 5 + 2 * column.len() as u64;
        }
    }

    /// Lets the basic variables make up for the moves of the nonbasic ones.
    pub(super) fn update_basic_values(&mut self) {
        self.vectors.right_side.clear();
        self.residual.drain(&mut self.vectors.right_side);
        if !self.vectors.right_side.is_empty() {
            let mut changes = std::mem::take(&mut self.vectors.solution);
            self.factors.ftran(&self.vectors.right_side, &mut changes);
            self.move_basic(-1.0, &changes);
            self.vectors.solution = changes;
        }
    }

    /// Adds `factor` times `changes`, which are by positions, to the basic variables.
    pub(super) fn move_basic(&mut self, factor: f64, changes: &[(usize, f64)]) {
        let mut total = 0.0;
        for &(position, change) in changes {
            let variable = &mut self.variables[self.basis[position]];
            variable.value += factor * change;
            total += change.abs();
            self.pricing.set_violation(position, variable.violation());
        }
        self.travel += total * factor.abs() / changes.len().max(1) as f64;
        self.cost += 5 * changes.len() as u64;
    }
}
