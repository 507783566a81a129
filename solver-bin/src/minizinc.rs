//! The MiniZinc that has started this process, if one has.

use std::ffi::OsString;
use std::path::Path;

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System, UpdateKind};

/// What the solver needs to know of MiniZinc, and is not told.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct MiniZinc {
    /// The bytes that it holds. It keeps the whole model in memory while the solver runs.
    pub(crate) resident: u64,
    /// Whether it was given `-i`. It keeps that flag from the solver if the model says `satisfy`,
    /// even if a `goal_hierarchy` optimises.
    pub(crate) wants_intermediate: bool,
}

impl MiniZinc {
    /// Looks at the parent process.
    pub(crate) fn find() -> Option<Self> {
        let mut system = System::new();
        let (this, basics) =
            (sysinfo::get_current_pid().ok()?, ProcessRefreshKind::nothing().without_tasks());
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[this]), false, basics);
        let parent = system.process(this)?.parent()?;
        let details = basics.with_memory().with_cmd(UpdateKind::Always);
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[parent]), false, details);
        let parent = system.process(parent)?;
        let wants_intermediate = wants_intermediate(arguments(parent.cmd())?);
        Some(Self { resident: parent.memory(), wants_intermediate })
    }
}

/// MiniZinc's arguments, if the command runs it. A loader or an emulator may come before its name.
fn arguments(command: &[OsString]) -> Option<&[OsString]> {
    let is_minizinc = |word: &OsString| {
        let name = Path::new(word).file_name().unwrap_or_default();
        name.eq_ignore_ascii_case("minizinc") || name.eq_ignore_ascii_case("minizinc.exe")
    };
    Some(&command[command.iter().position(is_minizinc)? + 1..])
}

/// As in MiniZinc, the last flag on the subject counts.
fn wants_intermediate(arguments: &[OsString]) -> bool {
    let last = arguments.iter().rev().find_map(|argument| match argument.to_str()? {
        "-i" | "--intermediate" | "--intermediate-solutions" => Some(true),
        "-n-i" | "--no-intermediate" | "--no-intermediate-solutions" => Some(false),
        _ => None,
    });
    last.unwrap_or(false)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_minizincs_flags_count() {
        for (command, expected) in [
            ("minizinc -i plan.mzn", Some(true)),
            ("/opt/bin/MiniZinc.exe --intermediate-solutions plan.mzn", Some(true)),
            ("minizinc -i plan.mzn --no-intermediate", Some(false)),
            ("loader -i /usr/bin/minizinc plan.mzn", Some(false)),
            ("python -i minizinc.py", None),
            ("bash -i", None),
        ] {
            let words: Vec<_> = command.split(' ').map(OsString::from).collect();
            assert_eq!(arguments(&words).map(wants_intermediate), expected, "{command}");
        }
    }
}
