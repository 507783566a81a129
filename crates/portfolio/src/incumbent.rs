//! The best solution and the best bound, which all workers share. Every solution passes through here,
//! and is checked against the original model.
//!
//! Only a worker that has something better takes the lock, under which the listener prints. The others
//! read copies.

use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, RwLock};

use lacuna_model::{Assignment, Goal, Model};
use lacuna_presolve::Presolved;
use lacuna_search::Solution;

use crate::exchange::Exchange;
use crate::{Fault, Finder, Listener, Options, Outcome, Statistics};

const NO_BOUND: i64 = i64::MIN;

/// How the search has ended, if it has.
type Ending = Option<Result<Outcome, Fault>>;

/// The best cost only falls, the bound only rises, and the first outcome stands. From then on it takes no
/// solution, and so no bound either, which might rest on a solution that it has turned away.
pub(crate) struct Incumbent<'a> {
    original: &'a Model,
    pub(crate) presolved: &'a Presolved,
    pub(crate) options: &'a Options,
    /// How many workers this process has.
    pub(crate) threads: usize,
    pub(crate) exchange: Exchange,
    listener: &'a dyn Listener,
    /// Whoever changes the best solution or the bound holds this lock too.
    ending: Mutex<Ending>,
    /// Its own lock is held only to copy a pointer.
    best: RwLock<Option<Arc<Solution>>>,
    /// No solution costs less. [`NO_BOUND`] until one is known.
    bound: AtomicI64,
    /// By worker.
    statistics: Vec<Mutex<Statistics>>,
    is_over: AtomicBool,
}

impl<'a> Incumbent<'a> {
    pub(crate) fn new(
        original: &'a Model,
        presolved: &'a Presolved,
        options: &'a Options,
        listener: &'a dyn Listener,
        threads: usize,
        exchange: Exchange,
    ) -> Self {
        Self {
            original,
            presolved,
            options,
            threads,
            exchange,
            listener,
            ending: Mutex::default(),
            best: RwLock::default(),
            bound: NO_BOUND.into(),
            statistics: (0..threads).map(|_| Mutex::default()).collect(),
            is_over: false.into(),
        }
    }

    /// The model that the engines solve.
    pub(crate) fn model(&self) -> &'a Model {
        &self.presolved.model
    }

    fn ending(&self) -> MutexGuard<'_, Ending> {
        self.ending.lock().expect("another worker has panicked")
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

    fn end(&self, ending: &mut Ending, outcome: Result<Outcome, Fault>) {
        ending.get_or_insert(outcome);
        self.abandon();
    }

    /// Ends the search with no proof.
    pub(crate) fn give_up(&self) {
        self.end(&mut self.ending(), Ok(Outcome::Stopped));
    }

    /// Says that there is no solution better than the best, or beyond those listed.
    pub(crate) fn complete(&self) {
        let mut ending = self.ending();
        if ending.is_none() {
            self.bound.store(self.best().map_or(NO_BOUND, |best| best.cost), Ordering::Release);
        }
        self.end(&mut ending, Ok(Outcome::Complete));
    }

    pub(crate) fn best(&self) -> Option<Arc<Solution>> {
        self.best.read().expect("no reader panics").clone()
    }

    pub(crate) fn bound(&self) -> Option<i64> {
        Some(self.bound.load(Ordering::Acquire)).filter(|&bound| bound != NO_BOUND)
    }

    pub(crate) fn outcome(&self) -> Ending {
        self.is_over().then(|| *self.ending())?
    }

    pub(crate) fn cost_of(&self, values: &Assignment) -> i64 {
        self.model().goal.cost().map_or(0, |cost| values.value(cost))
    }

    pub(crate) fn limits_memory(&self) -> bool {
        self.listener.limits_memory()
    }

    /// Passes a solution on to the listener, unless there is one as good already. Returns by how much
    /// it is better, if it is news: 0 for the first.
    pub(crate) fn offer(&self, values: Assignment, finder: Finder) -> Option<u64> {
        let (goal, cost) = (self.model().goal, self.cost_of(&values));
        let restored = self.presolved.restore(values.clone());
        let verdict = self.original.check(&restored);
        let mut ending = self.ending();
        if let Err(violation) = verdict {
            self.end(&mut ending, Err(Fault(violation)));
            return None;
        }
        let before = self.best().map(|best| best.cost);
        let is_news = goal == Goal::Satisfy || before.is_none_or(|before| cost < before);
        if !is_news || ending.is_some() {
            return None;
        }
        let best = Arc::new(Solution { values, cost, finder: finder.subsolver });
        *self.best.write().expect("no reader panics") = Some(best);
        let wants_more = self.listener.solution(&restored, finder).is_continue();
        if !wants_more || (goal == Goal::Satisfy && !self.options.all_solutions) {
            self.end(&mut ending, Ok(Outcome::Stopped));
        }
        Some(before.map_or(0, |before| before.abs_diff(cost)))
    }

    /// Records that no solution better than the best costs less than `bound`. Returns the highest
    /// such bound, and by how much this call has raised it.
    pub(crate) fn raise_bound(&self, bound: i64) -> (i64, u64) {
        if let Some(known) = self.bound().filter(|&known| known >= bound) {
            return (known, 0);
        }
        let ending = self.ending();
        let bound = self.best().map_or(bound, |best| best.cost.min(bound));
        let before = self.bound().unwrap_or(bound);
        if ending.is_some() {
            return (before, 0);
        }
        let highest = before.max(bound);
        self.bound.store(highest, Ordering::Release);
        (highest, highest.abs_diff(before))
    }

    /// Takes a worker's statistics, and tells the listener of all, unless another worker is busy with
    /// either. A report at the end waits its turn.
    pub(crate) fn report(&self, worker: usize, statistics: Statistics) {
        fn lock<T>(mutex: &Mutex<T>, waits: bool) -> Option<MutexGuard<'_, T>> {
            if waits { mutex.lock().ok() } else { mutex.try_lock().ok() }
        }
        let waits = self.is_over();
        if let Some(mut of_worker) = lock(&self.statistics[worker], waits) {
            *of_worker = statistics;
        }
        let Some(mut ending) = lock(&self.ending, waits) else { return };
        let objective_bound = match self.model().goal {
            Goal::Satisfy => None,
            Goal::Minimise(_) => self.bound(),
            Goal::Maximise(_) => self.bound().map(|bound| -bound),
        };
        let objective_bound = objective_bound.map(|bound| self.presolved.restore_bound(bound));
        let mut total = Statistics { objective_bound, ..Statistics::default() };
        self.statistics
            .iter()
            .filter_map(|of_worker| lock(of_worker, true))
            .for_each(|of_worker| total.absorb(&of_worker));
        if self.listener.progress(&total).is_break() {
            self.end(&mut ending, Ok(Outcome::Stopped));
        }
    }

    /// Tells the listener which constraints of the original model some values break, if there is a log.
    pub(crate) fn report_near_miss(&self, values: Assignment) {
        if log::log_enabled!(log::Level::Info) {
            let (restored, constraints) =
                (self.presolved.restore(values), &self.original.constraints);
            let broken =
                (0..constraints.len()).filter(|&place| !constraints[place].holds(&restored));
            self.listener.near_miss(&broken.collect::<Vec<_>>());
        }
    }

    pub(crate) fn into_outcome(self) -> Result<Outcome, Fault> {
        self.ending().unwrap_or(Ok(Outcome::Stopped))
    }
}

#[cfg(test)]
mod tests {
    use lacuna_model::IntSet;

    use super::*;
    use crate::Collector;

    const FINDER: Finder = Finder { subsolver: "test", method: None };

    /// Runs a test on an incumbent for: minimise a variable in 0..=9.
    fn outcome_of(test: impl FnOnce(&Incumbent)) -> Result<Outcome, Fault> {
        let mut model = Model::default();
        model.goal = Goal::Minimise(model.new_var(IntSet::range(0, 9)).into());
        let (presolved, options) = (Presolved::unchanged(&model), Options::default());
        let listener = Collector::default();
        let incumbent =
            Incumbent::new(&model, &presolved, &options, &listener, 2, Exchange::default());
        test(&incumbent);
        incumbent.into_outcome()
    }

    #[test]
    fn the_cost_only_falls_and_the_bound_only_rises_up_to_it() {
        let outcome = outcome_of(|incumbent| {
            let gains = [7, 8, 7, 4].map(|value| incumbent.offer(vec![0, value].into(), FINDER));
            assert_eq!(gains, [Some(0), None, None, Some(3)]);
            assert_eq!(
                [1, 0, 6].map(|bound| incumbent.raise_bound(bound)),
                [(1, 0), (1, 0), (4, 3)]
            );
        });
        assert_eq!(outcome, Ok(Outcome::Stopped));
    }

    #[test]
    fn a_solution_that_comes_too_late_leaves_no_bound_behind() {
        let outcome = outcome_of(|incumbent| {
            incumbent.offer(vec![0, 7].into(), FINDER);
            incumbent.raise_bound(2);
            incumbent.give_up();
            assert_eq!(incumbent.offer(vec![0, 4].into(), FINDER), None);
            incumbent.raise_bound(5);
            incumbent.complete();
            assert_eq!(incumbent.bound(), Some(2));
        });
        assert_eq!(outcome, Ok(Outcome::Stopped));
    }

    #[test]
    fn values_that_are_no_solution_end_the_search_for_good() {
        let outcome = outcome_of(|incumbent| {
            assert_eq!(incumbent.offer(vec![0, -1].into(), FINDER), None);
            incumbent.complete();
        });
        assert!(outcome.is_err());
    }
}
