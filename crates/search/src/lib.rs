//! What runs on an engine: branching, restarts, LNS, cores, probing, shaving, and search on the
//! linear relaxation.
//!
//! Internal to Lacuna: any item may change in any release.
//!
//! A [`Searcher`] is one engine with the model on it. A [`Prover`] is one whose root admits only
//! better solutions. They hand what they find to [`Solutions`], and trade clauses through [`Peers`].

mod branch;
mod cores;
mod creep;
mod lns;
mod options;
mod plain;
mod probing;
mod prover;
mod reduction;
mod repair;
mod restarts;
mod searcher;
mod shared;
mod sharing;
mod shaving;
mod splitting;
mod statistics;
mod twin;

pub use branch::{Annotated, Assuming, Brancher, FailureDirected};
pub use cores::Cores;
pub use lacuna_core::{Bound, Bounds, Filtering, SignedVar, Tally};
pub use lns::Lns;
pub use options::{Checks, Options};
pub use plain::{search_plainly, try_one_descent};
pub use probing::Probing;
pub use prover::Prover;
pub use repair::{mend, repair};
pub use searcher::{Budget, Problem, Searcher, Stop};
pub use shared::{Control, Cubes, Nogood, Output, Peers, Solution, Solutions, WorkerId};
pub use shaving::Shaving;
pub use splitting::Splitting;
pub use statistics::{Credit, Statistics};
pub use twin::Twin;
