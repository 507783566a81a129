//! All that workers share: the best solution, the best bound and short clauses, as plain data.
//! Every solution passes through here, and is checked against the original model.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

use lacuna_core::Bound;
use lacuna_model::{Assignment, Goal, Model};
use lacuna_presolve::Presolved;

use crate::{Fault, Listener, Options, Outcome, Statistics};

/// No more clauses are shared once there are this many.
const MAX_NOGOODS: usize = 200_000;

/// A solution of the presolved model.
#[derive(Debug)]
pub(crate) struct Solution {
    pub(crate) values: Assignment,
    /// Less is better. It is 0 where there is no objective.
    pub(crate) cost: i64,
}

#[derive(Default)]
struct State {
    best: Option<Arc<Solution>>,
    /// No solution costs less.
    bound: Option<i64>,
    /// Bounds that no better solution meets all of, with the worker that found them. Every engine
    /// numbers the variables of the lowered model alike, and only those occur here.
    nogoods: Vec<(usize, Box<[Bound]>)>,
    /// By worker.
    statistics: Vec<Statistics>,
    outcome: Option<Result<Outcome, Fault>>,
}

pub(crate) struct Board<'a> {
    original: &'a Model,
    pub(crate) presolved: &'a Presolved,
    pub(crate) options: &'a Options,
    pub(crate) workers: usize,
    listener: &'a dyn Listener,
    state: Mutex<State>,
    is_over: AtomicBool,
}

impl<'a> Board<'a> {
    pub(crate) fn new(
        original: &'a Model,
        presolved: &'a Presolved,
        options: &'a Options,
        listener: &'a dyn Listener,
        workers: usize,
    ) -> Self {
        let state = State { statistics: vec![Statistics::default(); workers], ..State::default() };
        Self {
            original,
            presolved,
            options,
            workers,
            listener,
            state: state.into(),
            is_over: false.into(),
        }
    }

    /// The model that the engines solve.
    pub(crate) fn model(&self) -> &'a Model {
        &self.presolved.model
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect("another worker has panicked")
    }

    pub(crate) fn is_over(&self) -> bool {
        self.is_over.load(Ordering::Relaxed)
    }

    pub(crate) fn is_short_of_memory(&self) -> bool {
        self.listener.is_short_of_memory()
    }

    /// Has all workers stop, with no outcome.
    pub(crate) fn abandon(&self) {
        self.is_over.store(true, Ordering::Relaxed);
    }

    fn end(&self, state: &mut State, outcome: Result<Outcome, Fault>) {
        state.outcome.get_or_insert(outcome);
        self.abandon();
    }

    /// Ends the search with no proof.
    pub(crate) fn give_up(&self) {
        self.end(&mut self.state(), Ok(Outcome::Stopped));
    }

    /// Says that there is no solution better than the best, or beyond those listed.
    pub(crate) fn complete(&self) {
        let mut state = self.state();
        state.bound = state.best.as_ref().map(|best| best.cost);
        self.end(&mut state, Ok(Outcome::Complete));
    }

    pub(crate) fn best(&self) -> Option<Arc<Solution>> {
        self.state().best.clone()
    }

    /// The cost of the best solution, and the bound on it.
    pub(crate) fn gap(&self) -> (Option<i64>, Option<i64>) {
        let state = self.state();
        (state.best.as_ref().map(|best| best.cost), state.bound)
    }

    /// Passes a solution on to the listener, unless there is one as good already.
    pub(crate) fn offer(&self, values: Assignment, finder: &'static str) {
        let goal = self.model().goal;
        let cost = goal.cost().map_or(0, |cost| values.value(cost));
        let restored = self.presolved.restore(values.clone());
        let verdict = self.original.check(&restored);
        let mut state = self.state();
        let is_news =
            goal == Goal::Satisfy || state.best.as_ref().is_none_or(|best| cost < best.cost);
        if let Err(violation) = verdict {
            self.end(&mut state, Err(Fault(violation)));
        } else if is_news && state.outcome.is_none() {
            state.best = Some(Arc::new(Solution { values, cost }));
            let wants_more = self.listener.solution(&restored, finder).is_continue();
            if !wants_more || (goal == Goal::Satisfy && !self.options.all_solutions) {
                self.end(&mut state, Ok(Outcome::Stopped));
            }
        }
    }

    /// Records that no solution better than the best costs less than `bound`. Returns the highest
    /// such bound.
    pub(crate) fn raise_bound(&self, bound: i64) -> i64 {
        let mut state = self.state();
        let bound = state.best.as_ref().map_or(bound, |best| best.cost.min(bound));
        state.bound = state.bound.max(Some(bound));
        state.bound.unwrap_or(bound)
    }

    /// Hands in a worker's new nogoods, and returns the others' from place `seen` on.
    pub(crate) fn trade(
        &self,
        worker: usize,
        new: Vec<Box<[Bound]>>,
        seen: &mut usize,
    ) -> Vec<Box<[Bound]>> {
        let mut state = self.state();
        let room = MAX_NOGOODS.saturating_sub(state.nogoods.len());
        state.nogoods.extend(new.into_iter().take(room).map(|nogood| (worker, nogood)));
        let unseen = &state.nogoods[std::mem::replace(seen, state.nogoods.len())..];
        unseen.iter().filter(|entry| entry.0 != worker).map(|entry| entry.1.clone()).collect()
    }

    pub(crate) fn report(&self, worker: usize, statistics: Statistics) {
        let mut state = self.state();
        state.statistics[worker] = statistics;
        let objective_bound = match self.model().goal {
            Goal::Satisfy => None,
            Goal::Minimise(_) => state.bound,
            Goal::Maximise(_) => state.bound.map(|bound| -bound),
        };
        let mut total = Statistics { objective_bound, ..Statistics::default() };
        state.statistics.iter().for_each(|statistics| total.absorb(statistics));
        if self.listener.progress(&total).is_break() {
            self.end(&mut state, Ok(Outcome::Stopped));
        }
    }

    pub(crate) fn into_outcome(self) -> Result<Outcome, Fault> {
        self.state().outcome.expect("workers stop only at an outcome")
    }
}
