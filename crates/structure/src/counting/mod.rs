//! Finds the counting constraints in a model's sums.
//!
//! MiniZinc decomposes `global_cardinality`, `bin_packing`, `nvalue` and `knapsack` into sums, and
//! modellers often write those themselves. Each sum alone is blind to the others. What is found here
//! holds in every solution, so its rules can stand beside the sums.
//!
//! ```
//! let flatzinc = b"var 1..2: a; var 1..2: b; var 0..9: peak;
//!     var bool: a1; constraint set_in_reif(a, {1}, a1); var bool: a2; constraint set_in_reif(a, {2}, a2);
//!     var bool: b1; constraint set_in_reif(b, {1}, b1); var bool: b2; constraint set_in_reif(b, {2}, b2);
//!     constraint bool_lin_le([3, 5], [a1, b1], peak); constraint bool_lin_le([3, 5], [a2, b2], peak);
//!     solve minimize peak;";
//! let model = lacuna_flatzinc::read(flatzinc).unwrap().model;
//!
//! let packing = &lacuna_structure::counting::Counting::of(&model).packings[0];
//! assert_eq!((packing.bins.len(), packing.items[0].weight, packing.items[1].weight), (2, 3, 5));
//! ```

mod choosers;
mod knapsacks;
mod packings;
mod rows;
mod value_counts;

pub use knapsacks::{Good, Knapsack};
use lacuna_model::Model;
pub use packings::{Item, Packing};
pub use rows::Bin;
pub use value_counts::ValueCount;

/// No weight or factor is larger, so that their sums cannot overflow.
const MAX_WEIGHT: i64 = 1 << 30;

/// The counting constraints of a model.
#[derive(Clone, Debug)]
pub struct Counting {
    /// `global_cardinality` and `bin_packing`.
    pub packings: Vec<Packing>,
    /// `nvalue`.
    pub value_counts: Vec<ValueCount>,
    /// `knapsack`, where its profit is in the objective.
    pub knapsacks: Vec<Knapsack>,
}

impl Counting {
    /// Looks into a model, in a few passes over it.
    pub fn of(model: &Model) -> Self {
        let choosers = choosers::Choosers::of(model);
        Self {
            packings: packings::find(rows::read(model, &choosers), &choosers),
            value_counts: value_counts::find(model, &choosers),
            knapsacks: Knapsack::all(model),
        }
    }
}
