//! The state of the dual simplex method, which its techniques share, one to a file.
//!
//! Koberstein's thesis (2005) describes most of them. Since every column has two bounds, any basis is
//! dual feasible once each nonbasic variable is at the right one, so there is no first phase.
//! Everything here is in scaled units, unless it says otherwise.

mod basis;
mod edit;
mod perturbation;
mod pivot;
mod pricing;
mod ratio_test;
mod ray;
mod results;
mod scaling;
mod solve;
mod values;

use crate::Column;
use crate::lu::Factors;
use crate::matrix::Matrix;
use crate::vector::{Accumulator, Entry};
use perturbation::Perturbation;
use pricing::Pricing;
use ratio_test::RatioTest;

/// How far a value may lie outside its bounds.
const PRIMAL_TOLERANCE: f64 = 1e-7;
/// How far a pivot may take a reduced cost to the wrong side of zero.
const DUAL_TOLERANCE: f64 = 1e-8;
/// A cost, a coefficient or a column's bound is at most this large, so that no product overflows.
const HUGE: f64 = 1e30;
/// The position of a variable that is not in the basis.
const NONBASIC: usize = usize::MAX;

/// A column, or the slack of a row. It fills one cache line.
#[derive(Clone, Debug)]
#[repr(align(64))]
struct Variable {
    lower: f64,
    upper: f64,
    value: f64,
    /// For the shifted costs. Zero if it is basic.
    reduced_cost: f64,
    /// Which way it can leave its bound: 1 or -1, or 0 if it is basic or fixed.
    direction: f64,
    /// Its place in the basis, or `NONBASIC`.
    position: usize,
    /// What has been added to its cost, against degeneracy and rounding errors.
    shift: f64,
    /// The power of two by which its value is multiplied to give the caller's.
    unit: f64,
}

impl Variable {
    fn new(lower: f64, upper: f64, unit: f64) -> Self {
        let (value, reduced_cost, direction, shift) = (0.0, 0.0, 0.0, 0.0);
        Self { lower, upper, value, reduced_cost, direction, position: NONBASIC, shift, unit }
    }

    fn is_basic(&self) -> bool {
        self.position != NONBASIC
    }

    /// Whether its bounds leave it no value.
    fn is_empty(&self) -> bool {
        self.lower > self.upper
    }

    /// The bound that it leaves by moving in `direction`.
    fn bound(&self, direction: f64) -> f64 {
        if direction > 0.0 { self.lower } else { self.upper }
    }

    /// How far it is outside its bounds, or zero if that is within the tolerance.
    fn violation(&self) -> f64 {
        let (below, above) = (self.lower - self.value, self.value - self.upper);
        let excess = if below > above { below } else { above };
        if excess > PRIMAL_TOLERANCE + 1e-13 * self.value.abs() { excess } else { 0.0 }
    }
}

/// What must be computed afresh before the next pivot.
#[derive(Clone, Copy, Debug)]
struct Stale {
    /// The factors, and with them the values and the duals.
    factors: bool,
    /// The scaled costs, and with them the duals.
    costs: bool,
}

/// The packed vectors of a pivot, which are kept for the sake of their memory.
#[derive(Clone, Debug, Default)]
struct Vectors {
    /// The leaving variable's row of the inverse of the basis, by rows.
    multipliers: Vec<Entry>,
    /// Its row of the tableau, by variables.
    pivot_row: Vec<Entry>,
    /// The entering variable's column of the tableau, by positions.
    pivot_column: Vec<Entry>,
    right_side: Vec<Entry>,
    solution: Vec<Entry>,
}

/// A linear program, and the basis from which its next solve starts.
///
/// Every method speaks in the caller's units. It panics only if it is given a column or a row that
/// does not exist.
#[derive(Clone, Debug)]
pub struct Simplex {
    matrix: Matrix,
    variables: Vec<Variable>,
    /// The costs of the columns, in the caller's units.
    costs: Vec<f64>,
    /// The power of two by which the objective is multiplied to give the caller's.
    cost_unit: f64,
    /// How many rows there were when the matrix was last scaled.
    scaled_rows: usize,
    /// The variable at each position.
    basis: Vec<usize>,
    factors: Factors,
    /// The cost of the last refactorisation, less what updates have since added to the pivots' cost.
    update_credit: u64,
    stale: Stale,
    /// The columns whose bounds have changed since the last solve.
    changed: Vec<usize>,
    is_changed: Vec<bool>,
    /// How many variables have a lower bound above the upper.
    empty_variables: usize,
    /// The nonbasic slacks that may be at an artificial bound.
    parked: Vec<usize>,
    /// What the basic variables must still make up for, by rows, after nonbasic ones have moved.
    residual: Accumulator,
    /// How far values have moved since they were computed afresh, which bounds their rounding errors.
    travel: f64,
    /// The dual objective, for the shifted costs.
    objective: f64,
    pricing: Pricing,
    ratio_test: RatioTest,
    perturbation: Perturbation,
    vectors: Vectors,
    /// In the caller's units.
    ray: Vec<Entry>,
    /// The effort so far. One is about the cost of touching one nonzero.
    cost: u64,
    pivots: u64,
}

impl Simplex {
    /// A program with these columns, and no rows yet.
    pub fn new(columns: &[Column]) -> Self {
        let width = columns.len();
        let mut simplex = Self {
            matrix: Matrix::new(width),
            variables: vec![Variable::new(0.0, 0.0, 1.0); width],
            costs: vec![0.0; width],
            cost_unit: 1.0,
            scaled_rows: 0,
            basis: Vec::new(),
            factors: Factors::default(),
            update_credit: 0,
            stale: Stale { factors: true, costs: true },
            changed: Vec::new(),
            is_changed: vec![false; width],
            empty_variables: 0,
            parked: Vec::new(),
            residual: Accumulator::default(),
            travel: 0.0,
            objective: 0.0,
            pricing: Pricing::default(),
            ratio_test: RatioTest::default(),
            perturbation: Perturbation::default(),
            vectors: Vectors::default(),
            ray: Vec::new(),
            cost: 0,
            pivots: 0,
        };
        for (index, column) in columns.iter().enumerate() {
            simplex.set_bounds(index, column.lower, column.upper);
            simplex.set_cost(index, column.cost);
            simplex.variables[index].value = simplex.variables[index].lower;
        }
        simplex
    }
}
