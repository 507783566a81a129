//! What runs on no engine, where a move costs microseconds: constructions and local search.
//!
//! Internal to Lacuna: any item may change in any release.
//!
//! It sees only what `lacuna_structure` has guessed. So a plan is a proposal, which an engine must
//! extend to a solution of the whole model.

mod decisions;
mod decoder;
mod moves;
mod network;
mod resources;
mod searches;

use lacuna_model::{Assignment, Var};
pub use searches::{Annealing, FlowShopSearch, JumpSearch, MakespanSearch};

/// Values for some variables, which may be part of a better solution.
#[derive(Debug)]
pub struct Proposal {
    /// Variables, each with its value.
    pub values: Vec<(Var, i64)>,
    /// What has found them.
    pub method: &'static str,
}

/// A search that runs in slices, beside others whose solutions it hears of.
///
/// ```
/// use lacuna_local::{Annealing, LocalSearch};
///
/// let flatzinc = b"var 0..99: a; var 0..99: b; constraint fzn_disjunctive([a, b], [20, 30]); solve minimize b;";
/// let model = lacuna_flatzinc::read(flatzinc).unwrap().model;
/// let parts = lacuna_structure::Parts::of(&lacuna_model::Index::new(&model));
/// let outline = lacuna_structure::Outline::around_schedule(&model, &parts).unwrap();
///
/// let mut search = Annealing::new(outline, fastrand::Rng::with_seed(0));
/// let last = (0..5).filter_map(|_| search.run(1000)).last().unwrap();
/// // The constant 0 comes first, then `a` and `b`.
/// assert_eq!(last.values.iter().map(|&(_, start)| start).collect::<Vec<_>>(), [0, 30, 0]);
/// ```
pub trait LocalSearch {
    /// Searches for about this much work, or until its first plan. It proposes a plan that is better than
    /// any solution that it knows, if it has found one.
    fn run(&mut self, work: u64) -> Option<Proposal>;

    /// Hears of the best solution that anyone has, which it may go on from.
    fn take_in(&mut self, solution: &Assignment, cost: i64);

    /// Before its first run: stays close to a solution, rather than construct one of its own.
    fn start_from(&mut self, solution: &Assignment, cost: i64) {
        self.take_in(solution, cost);
    }

    /// Hears that its last proposal is part of a solution.
    fn accept(&mut self) {}

    /// A plan that breaks some constraints: its best, if it has no solution, and else the one that it stands at.
    /// There is none while it is still on its first way down.
    fn near_miss(&mut self) -> Option<Proposal> {
        None
    }

    /// Its work when it has last come nearer to a solution, or improved on its own best one, without help.
    fn last_progress(&self) -> u64 {
        0
    }

    /// Whether it has nothing more to give.
    fn is_finished(&self) -> bool {
        false
    }

    /// All the work that it has done.
    fn work(&self) -> u64;
}

/// The model of some FlatZinc and its parts, for a test.
#[cfg(test)]
fn parts_of(flatzinc: &str) -> (lacuna_model::Model, lacuna_structure::Parts) {
    let model = lacuna_flatzinc::read(flatzinc.as_bytes()).unwrap().model;
    let parts = lacuna_structure::Parts::of(&lacuna_model::Index::new(&model));
    (model, parts)
}
