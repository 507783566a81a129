//! Solves a copy of the model in which most is fixed. Presolve takes that part out, so the search costs
//! in proportion to what is left.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use lacuna_model::{Assignment, IntSet, Model, Var};
use lacuna_search::{Searcher, Statistics};

use crate::{Finder, Listener, Outcome, solve};

/// What has come of a sub-model.
pub(crate) struct Solved {
    /// Whether it has a solution.
    pub(crate) has_solution: bool,
    /// Whether it has none better.
    pub(crate) is_complete: bool,
    /// The work that it has taken, presolve included.
    pub(crate) work: u64,
}

/// Keeps the last solution, and ends the search after some work.
struct Overseer {
    best: Mutex<Option<Assignment>>,
    work: AtomicU64,
    /// What finding its parts and building its engines is charged.
    building_work: AtomicU64,
    budget: u64,
}

impl Listener for Overseer {
    fn presolved(&self, model: &Model) {
        /// The work for each mention of a variable in a constraint.
        const MENTION_WORK: u64 = 50;
        let mut work = 0;
        model.constraints.iter().for_each(|c| c.for_each_var(|_| work += MENTION_WORK));
        self.building_work.store(work, Ordering::Relaxed);
    }

    fn solution(&self, values: &Assignment, _: Finder) -> ControlFlow<()> {
        *self.best.lock().expect("no listener panics") = Some(values.clone());
        ControlFlow::Continue(())
    }

    fn progress(&self, statistics: &Statistics) -> ControlFlow<()> {
        let work = statistics.subsolvers_work();
        self.work.store(work, Ordering::Relaxed);
        if work < self.budget { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

/// Searches with these subsolvers, for at least `budget` work and at least as much as presolve has taken.
/// Its best solution goes to the incumbent.
pub(crate) fn solve_submodel(
    mut model: Model,
    parent: &mut Searcher,
    subsolvers: &[&str],
    budget: u64,
) -> Solved {
    let (like, seed) = (parent.options(), parent.rng().u64(..));
    /// What copying and presolve are charged for each variable and constraint.
    const SETUP_WORK: u64 = 100;
    let setup = SETUP_WORK * (model.domains.len() + model.constraints.len()) as u64;
    let options = like.for_submodel(subsolvers, seed);
    // Presolve takes no optional variables. Each is just as right as an ordinary one.
    model.optional.clear();
    let overseer = Overseer {
        best: None.into(),
        work: 0.into(),
        building_work: 0.into(),
        budget: budget.max(setup),
    };
    let outcome =
        solve(&model, &options, &overseer).expect("the solutions of a sub-model are right");
    let best = overseer.best.into_inner().expect("no listener panics");
    if let Some(best) = &best {
        let values: Vec<_> = (0..parent.model().domains.len())
            .map(|index| best.value(Var::from_index(index)))
            .collect();
        parent.solutions().offer(values.into(), None);
    }
    Solved {
        has_solution: best.is_some(),
        is_complete: outcome == Outcome::Complete,
        work: setup + overseer.building_work.into_inner() + overseer.work.into_inner(),
    }
}

/// A copy of a model, with no search of its own, that admits only solutions which cost less than this.
pub(crate) fn better_than(model: &Model, limit: Option<i64>) -> Model {
    let mut sub = model.clone();
    sub.search = Default::default();
    if let Some((cost, limit)) = model.goal.cost().zip(limit) {
        sub.limit(cost, limit - 1);
    }
    sub
}

/// Narrows a variable to a range, unless that leaves it no value.
pub(crate) fn narrow(model: &mut Model, var: Var, least: i64, most: i64) {
    let narrowed = model.domain(var).intersection(&IntSet::range(least, most));
    if !narrowed.is_empty() {
        model.domains[var.index()] = narrowed;
    }
}
