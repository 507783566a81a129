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

/// Whether MiniZinc is known to have been told to keep simple bounds as constraints.
pub(crate) fn minizinc_keeps_bounds() -> bool {
    minizinc_arguments().iter().any(|argument| argument == "-g")
}

/// What MiniZinc's command line gives it to read.
#[derive(Default)]
struct Inputs {
    data: Vec<Source>,
    files: Vec<PathBuf>,
    /// Where it looks for included files, apart from the folder of the file that includes them.
    folders: Vec<PathBuf>,
}

impl Inputs {
    fn new(arguments: &[String]) -> Self {
        let mut inputs = Self::default();
        let mut arguments = arguments.iter().map(String::as_str);
        while let Some(argument) = arguments.next() {
            // A flag of one letter may have its value joined to it.
            let (flag, joined) = match argument.split_at_checked(2) {
                Some((flag @ ("-D" | "-I" | "-d" | "-m"), rest)) if !rest.is_empty() => {
                    (flag, Some(rest))
                }
                _ => (argument, None),
            };
            let mut value = || joined.or_else(|| arguments.next()).unwrap_or_default();
            match flag {
                "-D" | "--cmdline-data" => inputs.data.push(Source::minizinc("", value())),
                "--cmdline-json-data" => inputs.data.push(Source::json(value())),
                "-I" | "--search-dir" => inputs.folders.push(value().into()),
                "-d" | "--data" | "-m" | "--model" => inputs.files.push(value().into()),
                // These files may look like data, and are no part of the model.
                "-o" | "--output-to-file" | "--param-file" | "--checker" | "--solution-checker" => {
                    value();
                }
                checker if checker.ends_with(".mzc.mzn") => {}
                file => inputs.files.push(file.into()),
            }
        }
        inputs
    }
}

fn read_one(path: &Path) -> Option<Source> {
    let kind = path
        .extension()
        .and_then(OsStr::to_str)
        .filter(|kind| ["mzn", "dzn", "json"].contains(kind))?;
    let is_fit = path.metadata().is_ok_and(|file| file.is_file() && file.len() <= LARGEST);
    if !is_fit {
        return None;
    }
    let text = String::from_utf8_lossy(&std::fs::read(path).ok()?).into_owned();
    let name = path.file_name()?.to_string_lossy();
    Some(if kind == "json" { Source::json(&text) } else { Source::minizinc(&name, &text) })
}

/// What MiniZinc was given, the files that the FlatZinc names, and the files that those include.
pub(crate) fn read(named: &BTreeSet<String>) -> Vec<Source> {
    let Inputs { data: mut sources, files: mut due, folders } = Inputs::new(&minizinc_arguments());
    due.extend(named.iter().map(PathBuf::from));
    let mut seen = BTreeSet::new();
    while let Some(path) = due.pop() {
        if path.canonicalize().is_ok_and(|path| seen.insert(path))
            && let Some(source) = read_one(&path)
        {
            // If two folders have the file, both are read, and what they disagree on stays unknown.
            for name in source.includes() {
                due.push(path.with_file_name(name));
                due.extend(folders.iter().map(|folder| folder.join(name)));
            }
            sources.push(source);
        }
    }
    sources
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_minizinc_reads_is_an_input() {
        let arguments = "-o old.dzn plan.mzn -dweek.json -D n=3 -Ilib check.mzc.mzn";
        let inputs = Inputs::new(&arguments.split(' ').map(String::from).collect::<Vec<_>>());
        assert_eq!(inputs.files, ["plan.mzn", "week.json"].map(PathBuf::from));
        assert_eq!((inputs.data.len(), inputs.folders), (1, vec![PathBuf::from("lib")]));
    }
}
