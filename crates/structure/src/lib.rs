//! What a model *means*, as plain data. This is the only crate after presolve that looks for
//! patterns in a model's constraints.
//!
//! Internal to Lacuna: any item may change in any release.

mod graph;
mod hints;
mod objective;
mod project;

pub use graph::{ConstraintGraph, decision_variables, occurrences};
pub use hints::{least_lengths, named_values};
pub use objective::WeightedSum;
pub use project::{Activity, Mode, Project};

/// The model of some FlatZinc, for a test.
#[cfg(test)]
fn model_of(flatzinc: &str) -> lacuna_model::Model {
    lacuna_flatzinc::read(flatzinc.as_bytes()).unwrap().model
}
