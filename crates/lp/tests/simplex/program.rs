//! A linear program as plain data, with an oracle and checks of the certificates.

use lacuna_lp::{Column, Simplex, Status};
use microlp::{ComparisonOp, OptimizationDirection, Problem};

pub(crate) const INFINITY: f64 = f64::INFINITY;

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) terms: Vec<(usize, f64)>,
    pub(crate) lower: f64,
    pub(crate) upper: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub(crate) columns: Vec<Column>,
    pub(crate) rows: Vec<Row>,
}

pub(crate) fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-5 * (1.0 + expected.abs()), "{found} is not {expected}");
}

impl Program {
    pub(crate) fn simplex(&self) -> Simplex {
        let mut simplex = Simplex::new(&self.columns);
        for row in &self.rows {
            simplex.add_row(&row.terms, row.lower, row.upper);
        }
        simplex
    }

    /// The optimum according to `microlp`, or `None` if it finds the program infeasible.
    pub(crate) fn oracle(&self) -> Option<f64> {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let variables: Vec<_> =
            self.columns.iter().map(|c| problem.add_var(c.cost, (c.lower, c.upper))).collect();
        for row in &self.rows {
            let terms: Vec<_> = row.terms.iter().map(|&(c, value)| (variables[c], value)).collect();
            for (operator, side) in [(ComparisonOp::Ge, row.lower), (ComparisonOp::Le, row.upper)] {
                if side.is_finite() {
                    problem.add_constraint(&terms, operator, side);
                }
            }
        }
        match problem.solve() {
            Ok(solution) => Some(solution.objective()),
            Err(microlp::Error::Infeasible) => None,
            Err(error) => panic!("the oracle failed: {error}"),
        }
    }

    /// The coefficients of a sum of rows.
    pub(crate) fn combine(&self, multipliers: &[(usize, f64)]) -> Vec<f64> {
        let mut sum = vec![0.0; self.columns.len()];
        for &(row, multiplier) in multipliers {
            for &(column, value) in &self.rows[row].terms {
                sum[column] += multiplier * value;
            }
        }
        sum
    }

    /// The lower bound that some multipliers prove on `weight` times the objective.
    fn proven_bound(&self, multipliers: &[(usize, f64)], weight: f64) -> f64 {
        let least = |factor: f64, lower: f64, upper: f64| {
            if factor == 0.0 { 0.0 } else { factor * if factor > 0.0 { lower } else { upper } }
        };
        let rows =
            multipliers.iter().map(|&(r, y)| least(y, self.rows[r].lower, self.rows[r].upper));
        let columns = self.columns.iter().zip(self.combine(multipliers));
        rows.chain(columns.map(|(c, sum)| least(weight * c.cost - sum, c.lower, c.upper))).sum()
    }

    /// The lower bound that the duals prove. It also checks the reduced costs against them.
    pub(crate) fn dual_bound(&self, simplex: &Simplex) -> f64 {
        let duals: Vec<_> = (0..self.rows.len()).map(|row| (row, simplex.dual(row))).collect();
        for (column, sum) in self.combine(&duals).into_iter().enumerate() {
            assert_close(simplex.reduced_cost(column), self.columns[column].cost - sum);
        }
        self.proven_bound(&duals, 1.0)
    }

    /// Solves to the end, checks the certificate, and returns the optimum if there is one.
    pub(crate) fn solve_and_check(&self, simplex: &mut Simplex) -> Option<f64> {
        let status = simplex.solve(u64::MAX, INFINITY);
        if status == Status::Infeasible {
            assert!(self.proven_bound(simplex.ray(), 0.0) > 0.0, "the ray proves nothing");
            return None;
        }
        assert_eq!(status, Status::Optimal);
        let mut cost = 0.0;
        for (index, column) in self.columns.iter().enumerate() {
            let value = simplex.value(index);
            assert_close(value, value.clamp(column.lower, column.upper));
            cost += column.cost * value;
        }
        for row in &self.rows {
            let terms = row.terms.iter().map(|&(column, value)| value * simplex.value(column));
            let size = row.terms.iter().map(|term| term.1.abs()).sum::<f64>();
            let (sum, size) = (terms.clone().sum::<f64>(), size + terms.map(f64::abs).sum::<f64>());
            assert!((sum - sum.clamp(row.lower, row.upper)).abs() <= 1e-6 * size, "{row:?}: {sum}");
        }
        assert_close(simplex.objective(), cost);
        assert_close(self.dual_bound(simplex), cost);
        Some(cost)
    }
}
