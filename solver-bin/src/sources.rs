//! Finds the text of the model and its data. FlatZinc has no enums, so `--explain` reads their members there.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use lacuna_explain::Source;

/// The most bytes in a file that is read.
const LARGEST: u64 = 64 << 20;

/// The arguments of the MiniZinc that has started this process, where the system tells.
fn minizinc_arguments() -> Vec<String> {
    #[cfg(target_os = "linux")]
    if let Ok(bytes) =
        std::fs::read(format!("/proc/{}/cmdline", std::os::unix::process::parent_id()))
    {
        let arguments: Vec<_> =
            String::from_utf8_lossy(&bytes).split('\0').map(String::from).collect();
        if arguments.iter().any(|argument| Path::new(argument).ends_with("minizinc")) {
            return arguments;
        }
    }
    Vec::new()
}

fn read_one(path: &Path) -> Option<Source> {
    let kind = path
        .extension()
        .and_then(OsStr::to_str)
        .filter(|own| ["mzn", "dzn", "json"].contains(own))?;
    let is_fit = path.metadata().is_ok_and(|file| file.is_file() && file.len() <= LARGEST);
    let text = String::from_utf8_lossy(&is_fit.then(|| std::fs::read(path))?.ok()?).into_owned();
    let name = path.file_name()?.to_string_lossy();
    Some(if kind == "json" { Source::json(&text) } else { Source::minizinc(&name, &text) })
}

/// What MiniZinc was given, the files that the FlatZinc names, and the files beside them that those include.
pub(crate) fn read(named: &BTreeSet<String>) -> Vec<Source> {
    let arguments = minizinc_arguments();
    let mut sources = Vec::new();
    for (place, argument) in arguments.iter().enumerate() {
        let data = match argument.as_str() {
            "-D" | "--cmdline-data" => arguments.get(place + 1).map(String::as_str),
            other => other.strip_prefix("-D"),
        };
        sources.extend(data.map(|data| Source::minizinc("", data)));
    }
    let mut due: Vec<PathBuf> = arguments.iter().chain(named).rev().map(PathBuf::from).collect();
    let mut seen = BTreeSet::new();
    while let Some(path) = due.pop() {
        if path.canonicalize().is_ok_and(|path| seen.insert(path))
            && let Some(source) = read_one(&path)
        {
            due.extend(source.includes().map(|name| path.with_file_name(name)));
            sources.push(source);
        }
    }
    sources
}
