//! A listener for tests that look at how a search has ended.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use lacuna_model::Assignment;
use lacuna_portfolio::{Finder, Listener, Statistics};

/// Keeps the last solution and the last statistics, and stops the search at a budget of work.
pub(crate) struct Meter {
    budget: u64,
    last: Mutex<(Option<Assignment>, Statistics)>,
    longest_slice: AtomicU64,
}

impl Meter {
    pub(crate) fn new(budget: u64) -> Self {
        Self { budget, last: Mutex::default(), longest_slice: 0.into() }
    }

    /// The most work that subsolvers have done between two reports.
    pub(crate) fn longest_slice(&self) -> u64 {
        self.longest_slice.load(Ordering::Relaxed)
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
        let last = &mut self.last.lock().expect("no listener panics").1;
        let slice = statistics.subsolvers_work().saturating_sub(last.subsolvers_work());
        self.longest_slice.fetch_max(slice, Ordering::Relaxed);
        last.clone_from(statistics);
        if statistics.work.max(statistics.subsolvers_work()) > self.budget {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}
