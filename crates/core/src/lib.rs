//! The CDCL core: domains, the trail, clauses, conflict analysis and the [`Propagator`] trait.
//! It knows no constraint by name.
//!
//! Internal to Lacuna: any item may change in any release.
//!
//! ```
//! use lacuna_core::{Bounds, Engine};
//!
//! let mut engine = Engine::default();
//! let x = engine.new_var(0, 1_000_000_000_000);
//! let y = engine.new_var(0, 10);
//! let clause = [engine.literal(x.at_most(4)), engine.literal(y.at_least(7))];
//! engine.add_clause(&clause);
//!
//! engine.decide(x.at_least(100));
//! assert!(engine.propagate().is_ok());
//! assert_eq!(engine.lb(y), 7);
//! ```

mod analysis;
mod bound;
mod clauses;
mod domains;
mod engine;
mod journal;
mod propagator;
mod queue;
mod throttle;
mod view;
mod vsids;

pub use bound::{Bound, Bounds, FALSE, LIMIT, SignedVar, TRUE};
pub use clauses::Reduction;
pub use domains::{Conflict, Domains};
pub use engine::{Counters, Engine, Inference, Learned};
pub use journal::Journal;
pub use propagator::{Context, Explanation, Priority, Propagator, Subscriptions};
pub use queue::{PropagatorId, Tally};
pub use rustsat::types::Lit;
pub use throttle::Filtering;
pub use view::View;
