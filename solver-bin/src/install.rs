//! Registers Lacuna with MiniZinc: writes the library and the solver configuration, or removes them.

use std::fs;
use std::path::{self, Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::{Value, json};

const ID: &str = "org.lacuna.lacuna";

/// Lacuna's own flags, with the labels, the types and the defaults that the IDE shows. A long label
/// would push the value out of sight.
const EXTRA_FLAGS: [[&str; 4]; 7] = [
    ["--explain", "Explain a conflict", "bool", "false"],
    ["--relative-gap", "Stop at relative gap", "float", "0.0"],
    ["--absolute-gap", "Stop at absolute gap", "float", "0.0"],
    ["--memory-limit", "Memory limit (MiB)", "int", "0"],
    ["--filtering", "Use of costly rules", "opt:basic:adaptive:full", "adaptive"],
    ["--subsolvers", "Only these subsolvers", "string", ""],
    ["--param", "Parameters: name=value", "string", ""],
];

/// The library's folder, and the configuration's file.
fn places(prefix: Option<&Path>) -> Result<(PathBuf, PathBuf)> {
    let base = prefix.map_or_else(user_folder, |prefix| Ok(prefix.join("share/minizinc")))?;
    let base = path::absolute(base)?;
    Ok((base.join("lacuna"), base.join("solvers").join("lacuna.msc")))
}

/// Removes the folder if it is Lacuna's library, and says whether it was.
fn remove_library(library: &Path) -> Result<bool> {
    let is_ours = library.join(lacuna_minizinc_lib::MARKER).exists();
    if is_ours {
        fs::remove_dir_all(library)
            .with_context(|| format!("cannot remove {}", library.display()))?;
    }
    Ok(is_ours)
}

/// Returns what it has done.
pub(crate) fn uninstall(prefix: Option<&Path>) -> Result<String> {
    let (library, file) = places(prefix)?;
    let mut report = String::new();
    if fs::read_to_string(&file).is_ok_and(|text| text.contains(ID)) {
        fs::remove_file(&file).with_context(|| format!("cannot remove {}", file.display()))?;
        report += &format!("Removed {}\n", file.display());
    }
    if remove_library(&library)? {
        report += &format!("Removed {}\n", library.display());
    }
    Ok(if report.is_empty() {
        format!("Nothing to remove at {}\n", file.display())
    } else {
        report
    })
}

/// Returns what it has done.
pub(crate) fn install(prefix: Option<&Path>) -> Result<String> {
    let (library, file) = places(prefix)?;
    // A file left by another version would still take the place of MiniZinc's own.
    remove_library(&library)?;
    for (name, contents) in lacuna_minizinc_lib::files() {
        write(&library.join(name), contents)?;
    }

    let mut configuration = configuration(&library)?;
    configuration["inputType"] = "JSON".into();
    write(&file, format!("{configuration:#}\n").as_bytes())?;
    if !minizinc_accepts(&file) {
        configuration.as_object_mut().map(|fields| fields.remove("inputType"));
        write(&file, format!("{configuration:#}\n").as_bytes())?;
    }
    Ok(format!("Wrote {}\nWrote {}\n", library.display(), file.display()))
}

/// Where MiniZinc looks for a user's own files. On macOS it is as on Linux.
fn user_folder() -> Result<PathBuf> {
    let (variable, folder) =
        if cfg!(windows) { ("APPDATA", "MiniZinc") } else { ("HOME", ".minizinc") };
    let home = std::env::var_os(variable).filter(|home| !home.is_empty());
    Ok(Path::new(&home.with_context(|| format!("{variable} is not set: give --prefix"))?)
        .join(folder))
}

fn write(path: &Path, contents: &[u8]) -> Result<()> {
    let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
    folder
        .and_then(|()| fs::write(path, contents))
        .with_context(|| format!("cannot write {}", path.display()))
}

fn configuration(library: &Path) -> Result<Value> {
    let text = |path: &Path| {
        path.to_str()
            .map(str::to_owned)
            .with_context(|| format!("{} is not valid Unicode", path.display()))
    };
    let executable = std::env::current_exe().context("cannot find this program's own path")?;
    Ok(json!({
        "id": ID,
        "name": "Lacuna",
        "description": "A lazy-clause-generation solver for scheduling",
        "version": env!("CARGO_PKG_VERSION"),
        "executable": text(&executable)?,
        "mznlib": text(library)?,
        "tags": ["cp", "lcg", "int", "restart"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t", "-v"],
        "extraFlags": EXTRA_FLAGS,
        "needsSolns2Out": true,
    }))
}

/// Whether there is a MiniZinc on the path that can load this configuration. Old ones refuse JSON.
fn minizinc_accepts(file: &Path) -> bool {
    let output = Command::new("minizinc").arg("--solver-json").arg(file).output();
    output.is_ok_and(|output| {
        output.status.success() && String::from_utf8_lossy(&output.stdout).contains("\"JSON\"")
    })
}
