//! Hears from the search, and prints to standard output. One lock keeps each solution whole.

use std::io::{ErrorKind, Write};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use lacuna_flatzinc::{COMPLETE, Output, SEPARATOR, UNBOUNDED, UNKNOWN, UNSATISFIABLE};
use lacuna_model::{Assignment, Goal, Model};
use lacuna_portfolio::{Finder, Listener, Outcome, Statistics};
use lacuna_presolve::Optimality;

use crate::BAD_INPUT;
use crate::flags::Flags;
use crate::progress::{Progress, census, credits};
use crate::standing::{Gap, Standing};

/// A bound that keeps moving is printed no more often than this.
const STREAM_INTERVAL: Duration = Duration::from_millis(500);

pub(crate) struct Printer {
    shows_intermediate: bool,
    shows_statistics: bool,
    /// The most solutions of a problem with no objective.
    most: u64,
    /// A gap within either part of this ends the search.
    tolerance: Gap,
    pub(crate) limits_memory: AtomicBool,
    pub(crate) is_short_of_memory: AtomicBool,
    state: Mutex<State>,
}

struct State {
    out: Box<dyn Write + Send>,
    output: Output,
    goal: Goal,
    standing: Standing,
    progress: Progress,
    /// The best solution, where there is an objective.
    best: Option<Assignment>,
    /// What a complete search has shown of that solution.
    optimality: Optimality,
    /// What is known so far of why there is no solution, once that is proved.
    refutation: Option<String>,
    /// The bound that was last printed, and when.
    streamed: (Option<i64>, Instant),
    is_finished: bool,
}

impl State {
    /// Writes and flushes. If nobody is reading any more, the run ends.
    fn print(&mut self, text: &str) {
        match self.out.write_all(text.as_bytes()).and_then(|()| self.out.flush()) {
            Ok(()) => {}
            Err(error) if error.kind() == ErrorKind::BrokenPipe => std::process::exit(0),
            Err(error) => {
                log::error!("cannot write to standard output: {error}");
                std::process::exit(BAD_INPUT.into());
            }
        }
    }

    fn brief_statistics(&mut self) -> String {
        self.streamed = (self.standing.statistics.objective_bound, Instant::now());
        lacuna_flatzinc::statistics(self.standing.brief())
    }
}

impl Printer {
    pub(crate) fn new(flags: &Flags, out: Box<dyn Write + Send>) -> Self {
        let state = State {
            out,
            output: Output::default(),
            goal: Goal::Satisfy,
            standing: Standing::new(),
            progress: Progress::new(),
            best: None,
            optimality: Optimality::Proved,
            refutation: None,
            streamed: (None, Instant::now()),
            is_finished: false,
        };
        Self {
            shows_intermediate: flags.all_solutions || flags.intermediate,
            shows_statistics: flags.statistics,
            most: flags.num_solutions.filter(|&most| most > 0).unwrap_or(u64::MAX),
            tolerance: Gap { absolute: flags.absolute_gap, relative: flags.relative_gap() },
            limits_memory: false.into(),
            is_short_of_memory: false.into(),
            state: state.into(),
        }
    }

    /// The state, even after a worker has panicked with it: the best solution must still come out.
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn standing(&self) -> Standing {
        self.state().standing.clone()
    }

    pub(crate) fn begin(&self, output: Output, goal: Goal, is_fixed: bool) {
        let mut state = self.state();
        (state.output, state.goal, state.standing.read_at) = (output, goal, Some(Instant::now()));
        state.progress.begin(is_fixed);
    }

    /// Says that there is no solution, however the run ends, and gives the text that says why.
    pub(crate) fn refute(&self, reasons: String) {
        self.state().refutation = Some(reasons);
    }

    pub(crate) fn best(&self) -> Option<Assignment> {
        self.state().best.clone()
    }

    /// Says what the complete search has shown. Without a proof, its bound is void too.
    pub(crate) fn qualify(&self, optimality: Optimality) {
        let state = &mut *self.state();
        state.optimality = optimality;
        if optimality != Optimality::Proved {
            state.standing.statistics.objective_bound = None;
        }
    }

    /// Does what is due by the clock.
    pub(crate) fn tick(&self) {
        let state = &mut *self.state();
        if state.standing.read_at.is_none() || state.refutation.is_some() {
            return;
        }
        state.progress.tick(&state.standing);
        let (bound, at) = state.streamed;
        let is_news =
            bound != state.standing.statistics.objective_bound && at.elapsed() >= STREAM_INTERVAL;
        if is_news && self.shows_statistics && self.shows_intermediate {
            let text = state.brief_statistics();
            state.print(&text);
        }
    }

    /// Prints the best solution if that is still due, the verdict and the statistics. Nothing follows.
    pub(crate) fn finish(&self, outcome: Outcome) {
        let state = &mut *self.state();
        state.is_finished = true;
        let outcome = if state.refutation.is_some() { Outcome::Complete } else { outcome };
        let (verdict, remark) = match (outcome, state.standing.solutions) {
            (Outcome::Complete, 0) => (UNSATISFIABLE, "(no solution exists)"),
            (Outcome::Complete, _) => match state.optimality {
                Optimality::Proved => (COMPLETE, "(search complete)"),
                Optimality::Unbounded => (UNBOUNDED, "(the objective is unbounded)"),
                Optimality::Doubtful => ("", "(no better solution within ±2^60)"),
            },
            (Outcome::Stopped, 0) => (UNKNOWN, "(stopped)"),
            (Outcome::Stopped, _) => ("", "(stopped)"),
        };
        let held = state.best.as_ref().filter(|_| !self.shows_intermediate);
        let solution = held.map(|values| state.output.solution(values));
        let mut text = solution.or(state.refutation.take()).unwrap_or_default() + verdict;
        if self.shows_statistics {
            text += &lacuna_flatzinc::statistics(state.standing.entries());
        }
        state.print(&text);
        state.progress.row(&state.standing, remark);
        credits(&state.standing.statistics);
    }

    /// With no gap left, the search goes on to its proof, which is then at hand.
    fn flow(&self, standing: &Standing) -> ControlFlow<()> {
        let Gap { absolute, relative } = self.tolerance;
        let is_close =
            |gap: Gap| gap.absolute > 0 && (gap.absolute <= absolute || gap.relative <= relative);
        let has_enough = match standing.objective {
            Some(_) => standing.gap().is_some_and(is_close),
            None => standing.solutions >= self.most,
        };
        if has_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl Listener for Printer {
    fn presolved(&self, model: &Model) {
        census("After presolve", model);
    }

    fn solution(&self, values: &Assignment, finder: Finder) -> ControlFlow<()> {
        let state = &mut *self.state();
        if state.is_finished {
            return ControlFlow::Break(());
        }
        let objective = state.goal.objective().map(|objective| values.value(objective));
        state.standing.solutions += 1;
        state.standing.objective = objective;
        if objective.is_some() {
            state.best = Some(values.clone());
        }
        if objective.is_none() || self.shows_intermediate {
            let mut text = state.output.assignments(values);
            if objective.is_some() && self.shows_statistics {
                text += &state.brief_statistics();
            }
            state.print(&(text + SEPARATOR));
        }
        state.progress.solution(&state.standing, finder);
        self.flow(&state.standing)
    }

    fn progress(&self, statistics: &Statistics) -> ControlFlow<()> {
        let state = &mut *self.state();
        state.standing.statistics.clone_from(statistics);
        if state.is_finished { ControlFlow::Break(()) } else { self.flow(&state.standing) }
    }

    fn limits_memory(&self) -> bool {
        self.limits_memory.load(Ordering::Relaxed)
    }

    fn is_short_of_memory(&self) -> bool {
        self.is_short_of_memory.load(Ordering::Relaxed)
    }
}
