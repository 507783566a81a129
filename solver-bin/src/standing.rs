//! How far a run has come.

use std::time::Instant;

use lacuna_portfolio::Statistics;

use crate::memory;

#[derive(Clone, Debug)]
pub(crate) struct Standing {
    pub(crate) started: Instant,
    /// When the file had been read.
    pub(crate) read_at: Option<Instant>,
    pub(crate) solutions: u64,
    /// That of the best solution.
    pub(crate) objective: Option<i64>,
    pub(crate) statistics: Statistics,
}

/// The distance between the best value and the bound.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    pub(crate) absolute: u64,
    /// As a share of the best value's magnitude, or of 1 if that is 0.
    pub(crate) relative: f64,
}

impl Standing {
    pub(crate) fn new() -> Self {
        Self {
            started: Instant::now(),
            read_at: None,
            solutions: 0,
            objective: None,
            statistics: Statistics::default(),
        }
    }

    pub(crate) fn gap(&self) -> Option<Gap> {
        let (best, bound) = self.objective.zip(self.statistics.objective_bound)?;
        let absolute = best.abs_diff(bound);
        Some(Gap { absolute, relative: absolute as f64 / best.abs().max(1) as f64 })
    }

    /// The names and values of the main statistics.
    pub(crate) fn brief(&self) -> Vec<(&'static str, String)> {
        let all = &self.statistics;
        let seconds = self.read_at.map_or(0.0, |read_at| read_at.elapsed().as_secs_f64());
        let entries = [
            ("nodes", Some(all.nodes.to_string())),
            ("failures", Some(all.failures.to_string())),
            ("objective", self.objective.map(|value| value.to_string())),
            ("objectiveBound", all.objective_bound.map(|value| value.to_string())),
            ("solveTime", Some(format!("{seconds:.3}"))),
        ];
        entries.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }

    /// The names and values of all statistics.
    pub(crate) fn entries(&self) -> Vec<(String, String)> {
        let (all, read_at) = (&self.statistics, self.read_at.unwrap_or_else(Instant::now));
        let counts = [
            ("solutions", self.solutions),
            ("nodes", all.nodes),
            ("failures", all.failures),
            ("restarts", all.restarts),
            ("variables", (all.int_variables + all.bool_variables) as u64),
            ("intVariables", all.int_variables as u64),
            ("boolVariables", all.bool_variables as u64),
            ("propagators", all.propagators as u64),
            ("propagations", all.rules.values().map(|tally| tally.calls).sum()),
            ("peakDepth", all.peak_depth.into()),
            ("nogoods", all.nogoods),
            ("keptNogoods", all.kept_nogoods),
            ("vivifiedNogoods", all.vivified),
            ("imports", all.imports),
            ("backjumps", all.backjumps),
            ("creepingVariables", all.creeping as u64),
        ];
        let objectives = [("objective", self.objective), ("objectiveBound", all.objective_bound)];
        let measures = [
            ("peakMem", memory::peak()),
            ("initTime", Some((read_at - self.started).as_secs_f64())),
            ("solveTime", Some(read_at.elapsed().as_secs_f64())),
        ];
        let mut entries: Vec<_> =
            counts.iter().map(|(name, count)| (name.to_string(), count.to_string())).collect();
        entries.extend(
            objectives.iter().filter_map(|&(name, value)| Some((name.into(), value?.to_string()))),
        );
        entries.extend(
            measures
                .iter()
                .filter_map(|&(name, value)| Some((name.into(), format!("{:.3}", value?)))),
        );
        for (rule, tally) in all.rules.iter().filter(|(_, tally)| tally.calls > 0) {
            let counts = [
                ("Calls", tally.calls),
                ("Prunings", tally.prunings),
                ("Conflicts", tally.conflicts),
            ];
            entries
                .extend(counts.map(|(what, count)| (format!("{rule}{what}"), count.to_string())));
        }
        for (name, credit) in &all.subsolvers {
            let counts =
                [("Work", credit.work), ("Solutions", credit.solutions), ("Bounds", credit.bounds)];
            entries
                .extend(counts.map(|(what, count)| (format!("{name}{what}"), count.to_string())));
        }
        entries
    }
}
