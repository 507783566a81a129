//! How a run ends. A worker thread does the work, while the main thread waits for it, for a signal
//! or for a limit. Whichever comes first, the main thread prints what there is, so nothing that the
//! worker is busy with can hold up the end.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use lacuna_portfolio::Outcome;

use crate::flags::Flags;
use crate::memory::{Limits, Pressure};
use crate::printer::Printer;
use crate::{BAD_INPUT, INTERNAL_ERROR, allocator, signals};

/// How often the main thread looks up, and how often if there is a limit on memory.
const TICKS: [Duration; 2] = [Duration::from_millis(100), Duration::from_millis(5)];

/// Why the run ends.
pub(crate) enum End {
    Searched(Outcome),
    Interrupted,
    OutOfMemory,
    BadInput(anyhow::Error),
    Internal(String),
}

/// Has the work done, and returns the exit status.
pub(crate) fn watch(
    flags: Flags,
    memory_limit: Option<u64>,
    printer: Printer,
    work: impl FnOnce(&Flags, &Printer) -> End + Send + 'static,
) -> u8 {
    let time_limit = flags.time_limit();
    let (memory, printer) = (Limits::new(memory_limit), Arc::new(printer));
    printer.limits_memory.store(memory.exist(), Ordering::Relaxed);
    let (sender, ends) = mpsc::channel();
    let on_signal = sender.clone();
    if let Err(error) = signals::on_stop(move || drop(on_signal.send(End::Interrupted))) {
        log::warn!("a signal will end the run without its last solution: {error}");
    }
    let listener = Arc::clone(&printer);
    allocator::watch();
    let worker = thread::Builder::new().spawn(move || {
        let end = panic::catch_unwind(AssertUnwindSafe(|| work(&flags, &listener)));
        drop(sender.send(end.unwrap_or_else(|_| End::Internal("a worker has panicked".into()))));
    });

    // A thread that cannot start has no room for its stack.
    let end =
        if worker.is_ok() { wait(&ends, time_limit, memory, &printer) } else { End::OutOfMemory };
    match end {
        End::Searched(outcome) => printer.finish(outcome),
        End::Interrupted => printer.finish(Outcome::Stopped),
        End::OutOfMemory => {
            log::warn!("stopped at the memory limit");
            printer.finish(Outcome::Stopped);
        }
        End::BadInput(error) => {
            log::error!("{error:#}");
            return BAD_INPUT;
        }
        End::Internal(cause) => {
            printer.finish(Outcome::Stopped);
            log::error!("internal error, which is not the model's fault: {cause}");
            return INTERNAL_ERROR;
        }
    }
    0
}

fn wait(ends: &Receiver<End>, time_limit: Duration, memory: Limits, printer: &Printer) -> End {
    let (started, tick) = (Instant::now(), TICKS[usize::from(memory.exist())]);
    let mut has_been_short = false;
    loop {
        if let Ok(end) = ends.recv_timeout(tick.min(time_limit.saturating_sub(started.elapsed()))) {
            return end;
        }
        let pressure = memory.pressure();
        if started.elapsed() >= time_limit {
            return End::Interrupted;
        } else if pressure == Pressure::Full {
            return End::OutOfMemory;
        } else if pressure == Pressure::Short && !std::mem::replace(&mut has_been_short, true) {
            log::info!("Memory is short: keeping fewer learned clauses.");
        }
        printer.is_short_of_memory.store(pressure == Pressure::Short, Ordering::Relaxed);
        printer.tick();
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use clap::Parser;
    use lacuna_model::Assignment;
    use lacuna_portfolio::{Finder, Listener, Statistics, solve};

    use super::*;

    /// Passes on one solution, and then panics on the thread that found it.
    struct Faulty<'a>(&'a Printer);

    impl Listener for Faulty<'_> {
        fn solution(&self, values: &Assignment, finder: Finder) -> ControlFlow<()> {
            _ = self.0.solution(values, finder);
            panic!("a planted fault");
        }

        fn progress(&self, statistics: &Statistics) -> ControlFlow<()> {
            self.0.progress(statistics)
        }
    }

    #[test]
    fn a_workers_panic_is_an_internal_error_after_the_best_solution() {
        let work = |flags: &Flags, printer: &Printer| {
            let source = b"var 7..7: x :: output_var; var 0..9: y; solve maximize y;";
            let instance = lacuna_flatzinc::read(source).unwrap();
            printer.begin(instance.output, &instance.model, false);
            End::Searched(solve(&instance.model, &flags.options(), &Faulty(printer)).unwrap())
        };
        let (flags, out) =
            (Flags::parse_from(["", "-p", "3", "-"]), tempfile::NamedTempFile::new().unwrap());
        let printer = Printer::new(&flags, Box::new(out.reopen().unwrap()));
        assert_eq!(watch(flags, None, printer, work), 70);
        assert_eq!(std::fs::read_to_string(out.path()).unwrap(), "x = 7;\n----------\n");
    }
}
