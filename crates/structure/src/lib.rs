//! What a model *means*, as plain data. This is the only crate after presolve that looks for
//! patterns in a model's constraints.
//!
//! Internal to Lacuna: any item may change in any release.

mod axes;
pub mod counting;
mod decisions;
mod drivers;
mod earliness;
mod findings;
mod flow_shop;
mod graph;
mod hints;
pub mod implied;
mod index;
mod job_cost;
pub mod network;
mod objective;
mod parts;
mod plain_parts;
pub mod plant;
mod project;

pub use axes::{Axis, independent_decisions};
pub use decisions::{Choice, Permutation};
pub use drivers::{CostDriver, cost_drivers};
pub use earliness::rewards_waiting;
pub use findings::Findings;
pub use flow_shop::FlowShop;
pub use graph::{ConstraintGraph, decision_variables, occurrences};
pub use hints::{least_lengths, named_values};
pub use job_cost::{JobCost, Lateness};
pub use objective::WeightedSum;
pub use parts::Parts;
pub use plain_parts::PlainParts;
pub use project::{Activity, LateShop, Mode, Project};

/// The model of some FlatZinc, for a test.
#[cfg(test)]
fn model_of(flatzinc: &str) -> lacuna_model::Model {
    lacuna_flatzinc::read(flatzinc.as_bytes()).unwrap().model
}
