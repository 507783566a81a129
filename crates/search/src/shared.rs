//! What a search shares with the other searches of a run, as one trait for each job.

use std::sync::Arc;
use std::sync::atomic::AtomicI64;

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
    /// The name of the subsolver that has found it.
    pub finder: &'static str,
}

/// Bounds that no better solution meets all of. Every engine numbers the variables of the lowered
/// model alike, and only those pass between workers.
#[derive(Clone, Debug)]
pub struct Nogood {
    /// The bounds.
    pub bounds: Box<[Bound]>,
    /// Its LBD where it was learned, or 0 for a cube that has been closed, which is kept for good.
    pub lbd: u32,
}

impl Nogood {
    /// Keeps the best of some nogoods, up to about this many bounds in all, and every closed cube.
    pub fn keep_best(nogoods: &mut Vec<Self>, mut budget: usize) {
        nogoods.sort_by_key(|nogood| (nogood.lbd, nogood.bounds.len()));
        nogoods.retain(|nogood| {
            budget = budget.saturating_sub(nogood.bounds.len());
            budget > 0 || nogood.lbd == 0
        });
    }
}

/// Parts of the search tree, each as the bounds that lead to it.
pub type Cubes = Vec<Vec<Bound>>;

/// Which of all the workers one is, on this machine and any others.
#[derive(Clone, Copy, Debug)]
pub struct WorkerId {
    /// Counting from 0.
    pub number: usize,
    /// How many there are.
    pub workers: usize,
}

/// The best solution and the best bound of the whole run.
pub trait Solutions {
    /// The best solution so far.
    fn best(&self) -> Option<Arc<Solution>>;

    /// No solution costs less.
    fn bound(&self) -> Option<i64>;

    /// Hands in a solution. `method` tells the log how the subsolver has found it, if it has several.
    fn offer(&self, values: Assignment, method: Option<&'static str>);

    /// Says that no solution better than the best costs less than `bound`. Returns the highest such bound.
    fn raise_bound(&self, bound: i64) -> i64;
}

/// The progress and the end of the run.
pub trait Control {
    /// Whether the whole search has ended, for any reason.
    fn is_over(&self) -> bool;

    /// Whether engines should keep as few clauses as they can.
    fn is_short_of_memory(&self) -> bool;

    /// Ends the search: there is no solution better than the best, or beyond those listed.
    fn complete(&self);

    /// Ends the search with no proof.
    fn give_up(&self);

    /// Says what this worker has done so far.
    fn report(&self, statistics: Statistics);

    /// Shows a plan of local search that breaks some constraints, so that the log can say which.
    fn report_near_miss(&self, values: Assignment);
}

/// What a worker trades with the other workers.
pub trait Peers {
    /// Which of them this worker is.
    fn worker_id(&self) -> WorkerId;

    /// By signed variable, of which there are this many: the highest lower bound at any worker's root.
    fn root_bounds(&self, count: usize) -> &[AtomicI64];

    /// Passes nogoods on to the other workers.
    fn send(&self, nogoods: Vec<Nogood>);

    /// The nogoods that the other workers have passed on since the last call.
    fn receive(&self) -> Vec<Arc<[Nogood]>>;

    /// The latest way to share out the search tree.
    fn cubes(&self) -> Option<Arc<Cubes>>;

    /// Sets a new way to share out the search tree.
    fn set_cubes(&self, cubes: Cubes);

    /// Puts a good solution into the workers' pool, and returns another from there, chosen by `chance`.
    fn swap_with_pool(&self, solution: Solution, chance: usize) -> Option<Arc<Solution>>;
}

/// What makes two solutions look different when they are printed.
pub trait Output {
    /// The variables in which another solution must differ from this one, to be printed differently.
    /// Whether each is among them depends only on earlier ones.
    fn distinguishing(&self, values: &Assignment) -> Vec<Var>;

    /// The variables that distinguish every solution.
    fn always_distinguishing(&self) -> Vec<Var>;
}
