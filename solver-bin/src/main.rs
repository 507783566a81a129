//! `fzn-lacuna`: flags, signals, logging and `install`.

mod allocator;
mod cluster;
mod flags;
mod input;
mod install;
mod memory;
mod printer;
mod progress;
mod run;
mod standing;
mod watchdog;

use std::io::Write;
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::Parser;
use flags::{Command, Flags};

/// The exit status for input that cannot be used. Bad usage gets 2, from the flag parser.
const BAD_INPUT: u8 = 1;
/// The exit status for a fault in Lacuna itself.
const INTERNAL_ERROR: u8 = 70;

/// Whether this is a rank other than the first, which logs only errors and lines about itself.
static IS_MUTED: AtomicBool = AtomicBool::new(false);

fn main() -> ExitCode {
    let flags = Flags::parse();
    env_logger::Builder::new()
        .filter_level(if flags.verbose { log::LevelFilter::Info } else { log::LevelFilter::Warn })
        .format(|out, record| match record.level() {
            log::Level::Error => writeln!(out, "error: {}", record.args()),
            _ if IS_MUTED.load(Ordering::Relaxed) && record.target() != "rank" => Ok(()),
            log::Level::Warn => writeln!(out, "warning: {}", record.args()),
            _ => writeln!(out, "% {}", record.args()),
        })
        .init();

    flags.params.iter().for_each(|setting| setting.apply());
    let done = match &flags.command {
        None if flags.list_params => Ok(lacuna_params::listing()),
        None => return run::run(flags),
        Some(Command::Install(folder)) => install::install(folder.prefix.as_deref()),
        Some(Command::Uninstall(folder)) => install::uninstall(folder.prefix.as_deref()),
    };
    match done {
        Ok(report) => {
            // The work is done, whether or not anybody reads this.
            _ = std::io::stdout().write_all(report.as_bytes());
            ExitCode::SUCCESS
        }
        Err(error) => {
            log::error!("{error:#}");
            BAD_INPUT.into()
        }
    }
}
