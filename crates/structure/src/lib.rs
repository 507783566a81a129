//! Guesses what a model *means*, as plain data. A wrong guess costs speed, and never an answer.
//!
//! Internal to Lacuna: any item may change in any release.

mod axes;
mod cost;
mod decisions;
mod drivers;
mod earliness;
mod graph;
pub mod grids;
pub mod network;
mod normal;
mod outline;
mod parts;
mod plain_parts;
pub mod schedule;
pub mod sequences;
mod standing;

pub use axes::{Axis, independent_decisions};
pub use cost::{Lateness, Makespan, ScheduleCost};
pub use decisions::{Choice, Permutation};
pub use drivers::{CostDriver, cost_drivers};
pub use earliness::rewards_waiting;
pub use graph::{ConstraintGraph, decision_variables};
pub use outline::{Group, Number, Outline, ScheduleOutline};
pub use parts::Parts;
pub use plain_parts::PlainParts;

/// The model of some FlatZinc, for a test.
#[cfg(test)]
fn model_of(flatzinc: &str) -> lacuna_model::Model {
    lacuna_flatzinc::read(flatzinc.as_bytes()).unwrap().model
}

/// The parts of some FlatZinc, for a test.
#[cfg(test)]
fn parts_of(flatzinc: &str) -> Parts {
    Parts::of(&lacuna_model::Index::new(&model_of(flatzinc)))
}
