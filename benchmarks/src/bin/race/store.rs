//! Results kept between races, one JSON line each. A later line replaces an earlier one.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::sync::Mutex;

use anyhow::{Context, Result};

use crate::run::Run;

#[derive(Default)]
pub(crate) struct Store {
    runs: Mutex<HashMap<String, Run>>,
    file: Option<File>,
}

impl Store {
    /// Without a path, results last only for this race.
    pub(crate) fn open(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path else { return Ok(Self::default()) };
        let load = || -> Result<Self> {
            let file = File::options().create(true).read(true).append(true).open(path)?;
            let lines = BufReader::new(&file).lines();
            let runs = lines.map(|line| Ok(serde_json::from_str::<(String, Run)>(&line?)?));
            Ok(Self { runs: Mutex::new(runs.collect::<Result<_>>()?), file: Some(file) })
        };
        load().with_context(|| format!("cannot use {}", path.display()))
    }

    pub(crate) fn get(&self, key: &str) -> Option<Run> {
        self.runs.lock().expect("no job panics").get(key).cloned()
    }

    pub(crate) fn put(&self, key: String, run: Run) -> Result<()> {
        let mut runs = self.runs.lock().expect("no job panics");
        if let Some(mut file) = self.file.as_ref() {
            writeln!(file, "{}", serde_json::to_string(&(&key, &run))?)?;
        }
        runs.insert(key, run);
        Ok(())
    }
}
