//! Solves a copy of the model in which most is fixed. Presolve takes that part out, so the search costs
//! in proportion to what is left.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use lacuna_model::{Assignment, Model};
use lacuna_search::{Checks, Options, Statistics};

use crate::{Finder, Listener, Outcome, solve};

/// What has come of a sub-model.
pub(crate) struct Solved {
    /// Its best solution.
    pub(crate) best: Option<Assignment>,
    /// Whether it has none better.
    pub(crate) is_complete: bool,
    /// The work that it has taken, presolve included.
    pub(crate) work: u64,
}

/// Keeps the last solution, and ends the search after some work.
struct Overseer {
    best: Mutex<Option<Assignment>>,
    work: AtomicU64,
    budget: u64,
}

impl Listener for Overseer {
    fn solution(&self, values: &Assignment, _: Finder) -> ControlFlow<()> {
        *self.best.lock().expect("no listener panics") = Some(values.clone());
        ControlFlow::Continue(())
    }

    fn progress(&self, statistics: &Statistics) -> ControlFlow<()> {
        let work = statistics.subsolvers.values().map(|credit| credit.work).sum();
        self.work.store(work, Ordering::Relaxed);
        if work < self.budget { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

/// Searches with the subsolvers that start quickly, for at least `budget` work and at least as much as
/// presolve has taken.
pub(crate) fn solve_submodel(model: &Model, like: &Options, seed: u64, budget: u64) -> Solved {
    /// What copying and presolve are charged for each variable and constraint.
    const SETUP_WORK: u64 = 100;
    let setup = SETUP_WORK * (model.domains.len() + model.constraints.len()) as u64;
    let options = Options {
        is_free: true,
        is_quiet: true,
        seed,
        subsolvers: ["annotations", "vsids", "lns"].map(String::from).into(),
        checks: Checks { planted: None, ..like.checks.clone() },
        ..Options::default()
    };
    let overseer = Overseer { best: None.into(), work: 0.into(), budget: budget.max(setup) };
    let outcome =
        solve(model, &options, &overseer).expect("the solutions of a sub-model are right");
    Solved {
        best: overseer.best.into_inner().expect("no listener panics"),
        is_complete: outcome == Outcome::Complete,
        work: setup + overseer.work.into_inner(),
    }
}
