//! A listener for tests that look at how a search has ended.

use std::ops::ControlFlow;
use std::sync::Mutex;

use lacuna_model::Assignment;
use lacuna_portfolio::{Finder, Listener, Statistics};

/// Keeps the last solution and the last statistics, and stops the search at a budget of work.
pub(crate) struct Meter {
    budget: u64,
    last: Mutex<(Option<Assignment>, Statistics)>,
}

impl Meter {
    pub(crate) fn new(budget: u64) -> Self {
        Self { budget, last: Mutex::default() }
    }

    pub(crate) fn into_last(self) -> (Option<Assignment>, Statistics) {
        self.last.into_inner().expect("no listener panics")
    }
}

impl Listener for Meter {
    fn solution(&self, values: &Assignment, _: Finder) -> ControlFlow<()> {
        self.last.lock().expect("no listener panics").0 = Some(values.clone());
        ControlFlow::Continue(())
    }

    fn progress(&self, statistics: &Statistics) -> ControlFlow<()> {
        self.last.lock().expect("no listener panics").1.clone_from(statistics);
        if statistics.work > self.budget {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}
