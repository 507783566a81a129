//! Everything that goes to standard output. One lock keeps each solution whole.

use std::io::{ErrorKind, Write};
use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use lacuna_flatzinc::{COMPLETE, Output, UNKNOWN, UNSATISFIABLE};
use lacuna_model::{Assignment, Goal};
use lacuna_search::{Listener, Outcome, Statistics};

use crate::flags::Flags;
use crate::{BAD_INPUT, memory};

pub(crate) struct Printer {
    shows_intermediate: bool,
    shows_statistics: bool,
    /// The most solutions of a problem with no objective.
    most: u64,
    started: Instant,
    state: Mutex<State>,
}

struct State {
    output: Output,
    goal: Goal,
    /// When the file had been read.
    read_at: Option<Instant>,
    solutions: u64,
    objective: Option<i64>,
    /// The best solution, if it has yet to be printed.
    held: Option<Assignment>,
    statistics: Statistics,
    is_finished: bool,
}

/// Writes and flushes. If nobody is reading any more, the run ends.
fn print(text: &str) {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Ok(()) => {}
        Err(error) if error.kind() == ErrorKind::BrokenPipe => std::process::exit(0),
        Err(error) => {
            log::error!("cannot write to standard output: {error}");
            std::process::exit(BAD_INPUT.into());
        }
    }
}

impl Printer {
    pub(crate) fn new(flags: &Flags) -> Self {
        let state = State {
            output: Output::default(),
            goal: Goal::Satisfy,
            read_at: None,
            solutions: 0,
            objective: None,
            held: None,
            statistics: Statistics::default(),
            is_finished: false,
        };
        Self {
            shows_intermediate: flags.all_solutions || flags.intermediate,
            shows_statistics: flags.statistics,
            most: flags.num_solutions.filter(|&most| most > 0).unwrap_or(u64::MAX),
            started: Instant::now(),
            state: state.into(),
        }
    }

    /// The state, even after a worker has panicked with it: the best solution must still come out.
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn begin(&self, output: Output, goal: Goal) {
        let mut state = self.state();
        (state.output, state.goal, state.read_at) = (output, goal, Some(Instant::now()));
    }

    /// Prints the best solution if that is still due, the verdict and the statistics. Nothing follows.
    pub(crate) fn finish(&self, outcome: Outcome) {
        let mut state = self.state();
        state.is_finished = true;
        let mut text =
            state.held.as_ref().map(|values| state.output.solution(values)).unwrap_or_default();
        text += match (outcome, state.solutions) {
            (Outcome::Complete, 0) => UNSATISFIABLE,
            (Outcome::Complete, _) => COMPLETE,
            (Outcome::Stopped, 0) => UNKNOWN,
            (Outcome::Stopped, _) => "",
        };
        if self.shows_statistics {
            text += &lacuna_flatzinc::statistics(self.entries(&state));
        }
        print(&text);
    }

    fn entries(&self, state: &State) -> Vec<(String, String)> {
        let (all, read_at) = (&state.statistics, state.read_at.unwrap_or_else(Instant::now));
        let counts = [
            ("solutions", state.solutions),
            ("nodes", all.nodes),
            ("failures", all.failures),
            ("restarts", all.restarts),
            ("variables", (all.int_variables + all.bool_variables) as u64),
            ("intVariables", all.int_variables as u64),
            ("boolVariables", all.bool_variables as u64),
            ("propagators", all.propagators as u64),
            ("propagations", all.rules.values().map(|tally| tally.calls).sum()),
            ("peakDepth", all.peak_depth.into()),
            ("nogoods", all.nogoods),
            ("backjumps", all.backjumps),
        ];
        let objectives = [("objective", state.objective), ("objectiveBound", all.objective_bound)];
        let measures = [
            ("peakMem", memory::peak()),
            ("initTime", Some((read_at - self.started).as_secs_f64())),
            ("solveTime", Some(read_at.elapsed().as_secs_f64())),
        ];
        let mut entries: Vec<_> =
            counts.iter().map(|(name, count)| (name.to_string(), count.to_string())).collect();
        entries.extend(
            objectives.iter().filter_map(|&(name, value)| Some((name.into(), value?.to_string()))),
        );
        entries.extend(
            measures
                .iter()
                .filter_map(|&(name, value)| Some((name.into(), format!("{:.3}", value?)))),
        );
        for (rule, tally) in all.rules.iter().filter(|(_, tally)| tally.calls > 0) {
            let counts = [
                ("Calls", tally.calls),
                ("Prunings", tally.prunings),
                ("Conflicts", tally.conflicts),
            ];
            entries
                .extend(counts.map(|(what, count)| (format!("{rule}{what}"), count.to_string())));
        }
        entries
    }
}

impl Listener for Printer {
    fn solution(&self, values: &Assignment, finder: &'static str) -> ControlFlow<()> {
        let mut state = self.state();
        if state.is_finished {
            return ControlFlow::Break(());
        }
        state.solutions += 1;
        state.objective = state.goal.objective().map(|objective| values.value(objective));
        if let Some(objective) = state.objective {
            let (seconds, conflicts) =
                (self.started.elapsed().as_secs_f64(), state.statistics.failures);
            log::info!("{seconds:8.2} s  best {objective:<12} conflicts {conflicts:<9} {finder}");
        }
        if state.objective.is_some() && !self.shows_intermediate {
            state.held = Some(values.clone());
        } else {
            print(&state.output.solution(values));
        }
        let has_enough = state.objective.is_none() && state.solutions >= self.most;
        if has_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn progress(&self, statistics: &Statistics) -> ControlFlow<()> {
        self.state().statistics.clone_from(statistics);
        ControlFlow::Continue(())
    }
}
