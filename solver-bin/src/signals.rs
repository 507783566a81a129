//! The signals that ask a run to stop.

/// Has `stop` called on SIGINT, SIGTERM and SIGHUP. A SIGHUP that is ignored already, as under
/// `nohup`, stays ignored.
pub(crate) fn on_stop(stop: impl FnMut() + Send + 'static) -> Result<(), ctrlc::Error> {
    let was_ignored = ignore_hangup();
    let result = ctrlc::set_handler(stop);
    if was_ignored {
        ignore_hangup();
    }
    result
}

/// Has SIGHUP ignored, and returns whether it was already.
#[cfg(unix)]
#[allow(unsafe_code, reason = "there is no safe call that ignores a signal")]
fn ignore_hangup() -> bool {
    // SAFETY: this installs no handler, and the one that it returns is only compared.
    unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) == libc::SIG_IGN }
}

#[cfg(not(unix))]
fn ignore_hangup() -> bool {
    false
}
