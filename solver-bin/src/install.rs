//! Registers Lacuna with MiniZinc: writes the library and the solver configuration.

use std::fs;
use std::io::Write;
use std::path::{self, Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::{Value, json};

pub(crate) fn install(prefix: Option<&Path>) -> Result<()> {
    let base = path::absolute(
        prefix.map_or_else(user_folder, |prefix| Ok(prefix.join("share/minizinc")))?,
    )?;
    let (library, solvers) = (base.join("lacuna"), base.join("solvers"));
    // A file left by another version would still take the place of MiniZinc's own.
    if library.join(lacuna_minizinc_lib::MARKER).exists() {
        fs::remove_dir_all(&library)
            .with_context(|| format!("cannot replace {}", library.display()))?;
    }
    for (name, contents) in lacuna_minizinc_lib::files() {
        write(&library.join(name), contents)?;
    }

    let (file, mut configuration) = (solvers.join("lacuna.msc"), configuration(&library)?);
    configuration["inputType"] = "JSON".into();
    write(&file, format!("{configuration:#}\n").as_bytes())?;
    if !minizinc_accepts(&file) {
        configuration.as_object_mut().map(|fields| fields.remove("inputType"));
        write(&file, format!("{configuration:#}\n").as_bytes())?;
    }
    // The files are in place, whether or not anybody reads this.
    _ = writeln!(std::io::stdout(), "Wrote {}\nWrote {}", library.display(), file.display());
    Ok(())
}

/// Where MiniZinc looks for a user's own files.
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
        "id": "org.lacuna.lacuna",
        "name": "Lacuna",
        "description": "A lazy-clause-generation solver for scheduling",
        "version": env!("CARGO_PKG_VERSION"),
        "executable": text(&executable)?,
        "mznlib": text(library)?,
        "tags": ["cp", "lcg", "int"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t", "-v"],
        "extraFlags": [
            ["--filtering", "When the costly scheduling rules run", "opt:basic:adaptive:full", "adaptive"],
        ],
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
