//! `fzn-lacuna`: flags, signals, logging and `install`.

mod flags;
mod install;
mod memory;
mod printer;
mod run;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;
use flags::{Command, Flags};

/// The exit status for input that cannot be used. Bad usage gets 2, from the flag parser.
const BAD_INPUT: u8 = 1;
/// The exit status for a fault in Lacuna itself.
const INTERNAL_ERROR: u8 = 70;

fn main() -> ExitCode {
    let flags = Flags::parse();
    env_logger::Builder::new()
        .filter_level(if flags.verbose { log::LevelFilter::Info } else { log::LevelFilter::Warn })
        .format(|out, record| match record.level() {
            log::Level::Error => writeln!(out, "error: {}", record.args()),
            log::Level::Warn => writeln!(out, "warning: {}", record.args()),
            _ => writeln!(out, "% {}", record.args()),
        })
        .init();

    match &flags.command {
        None => run::run(flags),
        Some(Command::Install { prefix }) => match install::install(prefix.as_deref()) {
            Ok(()) => ExitCode::SUCCESS,
            Err(error) => {
                log::error!("{error:#}");
                BAD_INPUT.into()
            }
        },
    }
}
