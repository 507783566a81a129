//! Suite files.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

/// One instance.
pub(crate) struct Row {
    pub(crate) instance: String,
    /// The model, and its data if it has any.
    pub(crate) files: Vec<PathBuf>,
    /// The best objective value known.
    pub(crate) best: Option<i64>,
    /// The best bound proved.
    pub(crate) bound: Option<i64>,
}

/// Reads a suite. Its paths start from the folder above its own.
pub(crate) fn read(path: &Path) -> Result<Vec<Row>> {
    let text =
        std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
    let corpus = path.with_file_name("..");
    let lines = text.lines().enumerate().skip(1).filter(|(_, line)| !line.trim().is_empty());
    lines
        .map(|(index, line)| {
            row(line, &corpus).with_context(|| format!("{}, line {}", path.display(), index + 1))
        })
        .collect()
}

fn row(line: &str, corpus: &Path) -> Result<Row> {
    let [instance, model, data, best, bound] = line.split('\t').collect::<Vec<_>>()[..] else {
        bail!("expected five columns, separated by tabs");
    };
    let number = |text: &str| (!text.is_empty()).then(|| text.parse()).transpose();
    let files = [model, data].into_iter().filter(|file| !file.is_empty());
    Ok(Row {
        instance: instance.into(),
        files: files.map(|file| corpus.join(file)).collect(),
        best: number(best).context("in the column `best`")?,
        bound: number(bound).context("in the column `bound`")?,
    })
}
