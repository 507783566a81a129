//! Standard error: errors, warnings and the log of `-v`.

use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

/// The most warnings that are kept.
const KEPT: usize = 100;

static IS_MUTED: AtomicBool = AtomicBool::new(false);
static WARNINGS: Mutex<Vec<String>> = Mutex::new(Vec::new());

pub(crate) fn start(is_verbose: bool) {
    env_logger::Builder::new()
        .filter_level(if is_verbose { log::LevelFilter::Info } else { log::LevelFilter::Warn })
        .format(|out, record| match record.level() {
            log::Level::Error => writeln!(out, "error: {}", record.args()),
            _ if IS_MUTED.load(Ordering::Relaxed) && record.target() != "rank" => Ok(()),
            log::Level::Warn => {
                let mut kept = WARNINGS.lock().unwrap_or_else(PoisonError::into_inner);
                if kept.len() < KEPT {
                    kept.push(record.args().to_string());
                }
                writeln!(out, "warning: {}", record.args())
            }
            _ => writeln!(out, "% {}", record.args()),
        })
        .init();
}

/// From now on logs only errors and lines about this rank, as any rank but the first should.
pub(crate) fn mute() {
    IS_MUTED.store(true, Ordering::Relaxed);
}

/// Those that have been given.
pub(crate) fn warnings() -> Vec<String> {
    WARNINGS.lock().unwrap_or_else(PoisonError::into_inner).clone()
}
