//! One run. A worker thread reads and solves, while the main thread waits for it, for a signal or
//! for the time limit. Whichever comes first, the main thread prints what there is, and exits.

use std::io::Read;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::process::ExitCode;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use lacuna_flatzinc::Instance;
use lacuna_search::Outcome;

use crate::flags::Flags;
use crate::printer::Printer;
use crate::{BAD_INPUT, INTERNAL_ERROR};

/// Why the run ends.
enum End {
    Searched(Outcome),
    Interrupted,
    BadInput(anyhow::Error),
    Internal(String),
}

pub(crate) fn run(flags: Flags) -> ExitCode {
    let limit =
        flags.time_limit.filter(|&limit| limit > 0).map_or(Duration::MAX, Duration::from_millis);
    let printer = Arc::new(Printer::new(&flags));
    let (sender, ends) = mpsc::channel();
    let on_signal = sender.clone();
    if let Err(error) = ctrlc::set_handler(move || drop(on_signal.send(End::Interrupted))) {
        log::warn!("a signal will end the run without its last solution: {error}");
    }
    let listener = Arc::clone(&printer);
    thread::spawn(move || {
        let end = panic::catch_unwind(AssertUnwindSafe(|| work(&flags, &listener)));
        drop(sender.send(end.unwrap_or_else(|_| End::Internal("a worker has panicked".into()))));
    });

    match ends.recv_timeout(limit).unwrap_or(End::Interrupted) {
        End::Searched(outcome) => printer.finish(outcome),
        End::Interrupted => printer.finish(Outcome::Stopped),
        End::BadInput(error) => {
            log::error!("{error:#}");
            return BAD_INPUT.into();
        }
        End::Internal(cause) => {
            printer.finish(Outcome::Stopped);
            log::error!("internal error, which is not the model's fault: {cause}");
            return INTERNAL_ERROR.into();
        }
    }
    ExitCode::SUCCESS
}

fn work(flags: &Flags, printer: &Printer) -> End {
    let Instance { model, output } =
        match read(flags.file.as_deref().expect("the flag is required")) {
            Ok(instance) => instance,
            Err(error) => return End::BadInput(error),
        };
    log::info!(
        "read {} variables and {} constraints",
        model.vars().count(),
        model.constraints.len()
    );
    printer.begin(output, model.goal);
    let outcome = lacuna_search::solve(&model, &flags.options(), printer);
    // The process is about to exit, and freeing a large model takes a while.
    std::mem::forget(model);
    outcome.map_or_else(|fault| End::Internal(fault.to_string()), End::Searched)
}

fn read(path: &Path) -> Result<Instance> {
    let (name, bytes) = if path == Path::new("-") {
        let mut bytes = Vec::new();
        ("standard input".into(), std::io::stdin().read_to_end(&mut bytes).map(|_| bytes))
    } else {
        (path.display().to_string(), std::fs::read(path))
    };
    let bytes = bytes.with_context(|| format!("cannot read {name}"))?;
    match lacuna_flatzinc::read(&bytes) {
        Ok(instance) => Ok(instance),
        Err(_)
            if path
                .extension()
                .is_some_and(|extension| extension == "mzn" || extension == "dzn") =>
        {
            bail!(
                "{name} is MiniZinc, not FlatZinc: run `minizinc --solver lacuna MODEL.mzn [DATA.dzn]`"
            )
        }
        Err(error) => bail!("{name}, {error}"),
    }
}
