//! A bounded dual simplex method on plain arrays, made to be solved again after small changes.
//!
//! Internal to Lacuna: any item may change in any release.
//!
//! It minimises over columns with finite bounds. It runs in floating point, so its results are hints:
//! a caller that needs a proof rounds the duals or the ray, and checks them exactly.
//!
//! ```
//! use lacuna_lp::{Column, Simplex, Status};
//!
//! // Minimise x + 2y, where x + y >= 3.
//! let columns = [1.0, 2.0].map(|cost| Column { cost, lower: 0.0, upper: 2.0 });
//! let mut simplex = Simplex::new(&columns);
//! simplex.add_row(&[(0, 1.0), (1, 1.0)], 3.0, f64::INFINITY);
//! assert_eq!(simplex.solve(1000, f64::INFINITY), Status::Optimal);
//! assert_eq!((simplex.objective(), simplex.dual(0)), (4.0, 2.0));
//!
//! simplex.set_bounds(1, 0.0, 0.0);
//! assert_eq!(simplex.solve(1000, f64::INFINITY), Status::Infeasible);
//! assert_eq!(simplex.ray(), [(0, 1.0)]);
//! ```

mod lu;
mod matrix;
mod simplex;
mod vector;

pub use simplex::Simplex;

/// A variable of the linear program.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Column {
    /// Its coefficient in the objective.
    pub cost: f64,
    /// Its least value, which is finite.
    pub lower: f64,
    /// Its greatest value, which is finite.
    pub upper: f64,
}

/// How a call of [`Simplex::solve`] ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The values are feasible, and the duals show that none are better.
    Optimal,
    /// No values are feasible, as [`Simplex::ray`] shows.
    Infeasible,
    /// The duals show that the objective is above the cutoff.
    CutOff,
    /// The budget ran out, or rounding errors got in the way. The duals still give a bound.
    Unfinished,
}
