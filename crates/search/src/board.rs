//! What a search needs from the world around it.

use std::sync::Arc;

use lacuna_core::Bound;
use lacuna_model::{Assignment, Var};

use crate::Statistics;

/// A solution of the model that the engines solve.
#[derive(Debug)]
pub struct Solution {
    /// By variable.
    pub values: Assignment,
    /// Less is better. It is 0 where there is no objective.
    pub cost: i64,
}

/// Bounds that no better solution meets all of. Every engine numbers the variables of the lowered
/// model alike, and only those occur here.
pub type Nogood = Box<[Bound]>;

/// One worker's access to all that workers share.
pub trait Board {
    /// Whether the whole search has ended, for any reason.
    fn is_over(&self) -> bool;

    /// Whether engines should keep as few clauses as they can.
    fn is_short_of_memory(&self) -> bool;

    /// The best solution so far.
    fn best(&self) -> Option<Arc<Solution>>;

    /// No solution costs less.
    fn bound(&self) -> Option<i64>;

    /// Hands in a solution. `method` tells the log how the subsolver has found it, if it has several.
    fn offer(&self, values: Assignment, method: Option<&'static str>);

    /// Says that no solution better than the best costs less than `bound`. Returns the highest such bound.
    fn raise_bound(&self, bound: i64) -> i64;

    /// Ends the search: there is no solution better than the best, or beyond those listed.
    fn complete(&self);

    /// Ends the search with no proof.
    fn give_up(&self);

    /// Hands in new nogoods, and returns those that other workers have handed in since the last call.
    fn trade(&self, new: Vec<Nogood>) -> Vec<Nogood>;

    /// Says what this worker has done so far.
    fn report(&self, statistics: Statistics);

    /// The variables in which another solution must differ from this one, to be printed differently.
    /// Whether each is among them depends only on earlier ones.
    fn telling(&self, values: &Assignment) -> Vec<Var>;

    /// The variables that are among those for every solution.
    fn always_telling(&self) -> Vec<Var>;
}
