//! Reads the model from a file or from standard input.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use lacuna_flatzinc::Instance;

/// The most GiB in a file.
const MAX_SIZE: u64 = 4;

/// What to do with MiniZinc.
const ADVICE: &str = "run `minizinc --solver lacuna MODEL.mzn [DATA.dzn]`";

fn check_size(bytes: u64) -> Result<()> {
    ensure!(bytes <= MAX_SIZE << 30, "it is larger than the limit of {MAX_SIZE} GiB");
    Ok(())
}

/// `expected` is the size, as far as it is known.
fn read_all(source: impl Read, expected: u64) -> Result<Vec<u8>> {
    check_size(expected)?;
    let mut bytes = Vec::with_capacity(expected as usize + 1);
    source.take((MAX_SIZE << 30) + 1).read_to_end(&mut bytes)?;
    check_size(bytes.len() as u64).map(|()| bytes)
}

fn read_file(path: &Path) -> Result<Vec<u8>> {
    let file = File::open(path)?;
    read_all(&file, file.metadata()?.len())
}

fn name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    let bytes =
        if path == Path::new("-") { read_all(std::io::stdin(), 0) } else { read_file(path) };
    bytes.with_context(|| format!("cannot read {}", name(path)))
}

pub(crate) fn parse(path: &Path, bytes: &[u8], with_origins: bool) -> Result<Instance> {
    let name = name(path);
    let read =
        if with_origins { lacuna_flatzinc::read_with_origins } else { lacuna_flatzinc::read };
    let is_minizinc = |kind: &std::ffi::OsStr| {
        ["mzn", "dzn"].iter().any(|extension| kind.eq_ignore_ascii_case(extension))
    };
    match read(bytes) {
        Ok(instance) => Ok(instance),
        Err(_) if path.extension().is_some_and(is_minizinc) => {
            bail!("{name} is MiniZinc, not FlatZinc: {ADVICE}")
        }
        Err(error) if error.is_minizinc => {
            bail!("{name} is MiniZinc, not FlatZinc: {ADVICE} (see line {})", error.line)
        }
        Err(error) => bail!("{name}, {error}"),
    }
}
