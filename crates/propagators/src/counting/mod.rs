//! Rules that count: `all_different`, `global_cardinality`, `bin_packing`, `nvalue` and `knapsack`.
//!
//! Each sees several sums at once. Other constraints see to each sum alone.

mod digraph;
mod disjoint_domains;
mod dual_feasible;
mod flow;
mod knapsack;
mod matching;

pub use disjoint_domains::DisjointDomains;
pub use dual_feasible::{DualFeasibleBound, Item};
pub use flow::{Flow, Quota};
pub use knapsack::{Good, Knapsack};
use lacuna_core::Lit;

/// One way to place an item.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    /// The bin's number.
    pub bin: usize,
    /// Whether the item is placed in this way.
    pub lit: Lit,
}
