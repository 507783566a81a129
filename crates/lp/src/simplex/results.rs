//! What the caller may read after a solve, turned back into its own units.

use super::Simplex;

/// How many nonzeros can be touched in a unit of work.
const COST_PER_WORK: u64 = 8;

impl Simplex {
    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.matrix.height()
    }

    /// All its work so far. A unit is about ten nanoseconds, but it is counted and never timed.
    pub fn work(&self) -> u64 {
        self.total_cost() / COST_PER_WORK
    }

    pub(super) fn total_cost(&self) -> u64 {
        self.cost + self.factors.cost()
    }

    /// All its pivots so far.
    pub fn pivots(&self) -> u64 {
        self.pivots
    }

    /// The optimum after [`Optimal`](crate::Status::Optimal), and otherwise a lower bound on it.
    ///
    /// If a solve stopped while the costs were perturbed, this takes a pass over the matrix.
    pub fn objective(&self) -> f64 {
        if !self.perturbation.has_shifts() {
            return self.objective * self.cost_unit;
        }
        let width = self.matrix.width();
        let mut bound = 0.0;
        for (index, variable) in self.variables.iter().enumerate() {
            let price =
                if index < width { self.reduced_cost(index) } else { self.dual(index - width) };
            if price != 0.0 {
                bound += price * variable.bound(price) * variable.unit;
            }
        }
        bound
    }

    /// The value of a column. It may be outside its bounds unless the solve was optimal.
    pub fn value(&self, column: usize) -> f64 {
        let variable = &self.variables[..self.matrix.width()][column];
        variable.value * variable.unit
    }

    /// The cost of a column, less the sum of each row's dual times its coefficient there.
    ///
    /// It takes a pass over the column.
    pub fn reduced_cost(&self, column: usize) -> f64 {
        let entries = self.matrix.column(column);
        let priced: f64 = entries.iter().map(|&(row, value)| self.scaled_dual(row) * value).sum();
        self.costs[column] - priced * self.cost_unit / self.variables[column].unit
    }

    /// The dual value of a row: positive where its lower side binds, and negative where its upper side
    /// does. It never has the sign of an infinite side.
    pub fn dual(&self, row: usize) -> f64 {
        self.scaled_dual(row) * self.cost_unit / self.variables[self.matrix.width() + row].unit
    }

    fn scaled_dual(&self, row: usize) -> f64 {
        let slack = &self.variables[self.matrix.width() + row];
        let dual = slack.reduced_cost - slack.shift;
        if dual.is_finite() && slack.bound(dual).is_finite() { dual } else { 0.0 }
    }

    /// After [`Infeasible`](crate::Status::Infeasible), rows and their multipliers, with the signs of
    /// duals. No values within the columns' bounds meet their sum.
    ///
    /// It is empty if some column or row has its lower bound above its upper.
    pub fn ray(&self) -> &[(usize, f64)] {
        &self.ray
    }

    /// Whether a column is in the basis.
    pub fn is_basic(&self, column: usize) -> bool {
        self.variables[..self.matrix.width()][column].is_basic()
    }

    /// Whether the slack of a row is in the basis, so that dropping the row would leave the optimum.
    pub fn is_slack(&self, row: usize) -> bool {
        self.variables[self.matrix.width() + row].is_basic()
    }

    /// The rows and multipliers whose sum is the tableau row of a basic column: it has the coefficient
    /// one there, and zero at every other basic column. For a nonbasic column, there are none.
    pub fn tableau_multipliers(&mut self, column: usize) -> Vec<(usize, f64)> {
        if self.stale.factors {
            self.catch_up();
        }
        let mut multipliers = Vec::new();
        if self.is_basic(column) {
            let variable = &self.variables[column];
            self.factors.btran(&[(variable.position, 1.0)], &mut multipliers);
            for (row, multiplier) in &mut multipliers {
                *multiplier *= variable.unit / self.variables[self.matrix.width() + *row].unit;
            }
        }
        multipliers
    }
}
