//! What runs on an engine: branching, restarts, LNS, cores, probing, shaving, and search on the
//! linear relaxation.
//!
//! Internal to Lacuna: any item may change in any release.
//!
//! A [`Searcher`] is one engine with the model on it. A [`Prover`] is one whose root admits only
//! better solutions. They tell the outside world of what they find through a [`Board`].

mod board;
mod branch;
mod cores;
mod creep;
mod lns;
mod options;
mod plain;
mod probing;
mod prover;
mod reduction;
mod restarts;
mod searcher;
mod shaving;
mod statistics;
mod twin;

pub use board::{Board, Nogood, Solution};
pub use branch::{Annotated, Assuming, Brancher};
pub use cores::Cores;
pub use lacuna_core::{Bound, Bounds, Filtering, Tally};
pub use lns::Lns;
pub use options::{Checks, Options};
pub use plain::search_plainly;
pub use probing::Probing;
pub use prover::Prover;
pub use searcher::{Budget, Problem, Searcher, Stop};
pub use shaving::Shaving;
pub use statistics::{Credit, Statistics};
pub use twin::Twin;
