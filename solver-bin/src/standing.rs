//! How far a run has come.

use std::time::Instant;

use lacuna_flatzinc::{Output, Solution, Unit};
use lacuna_model::{Assignment, Model, Term};
use lacuna_portfolio::Statistics;

use crate::memory;

/// A solution is optimal if rounded floats can hide none that is better by more than this share of its value.
const PROOF_TOLERANCE: f64 = 1e-6;

#[derive(Clone, Debug)]
pub(crate) struct Standing {
    pub(crate) started: Instant,
    /// When the file had been read.
    pub(crate) read_at: Option<Instant>,
    pub(crate) solutions: u64,
    /// One for each goal.
    pub(crate) levels: Vec<Level>,
    /// The place of the one that the search is on.
    pub(crate) current: usize,
    pub(crate) statistics: Statistics,
}

/// How far one goal has come.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level {
    objective: Term,
    is_minimised: bool,
    unit: Unit,
    /// That of the best solution.
    pub(crate) value: Option<i64>,
    /// The same as the user reads it, if it is a float.
    float: Option<f64>,
    /// It holds given the values of the levels before.
    pub(crate) bound: Option<i64>,
}

/// The distance between the best value and the bound.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    /// In the user's units.
    pub(crate) absolute: f64,
    /// As a share of the best value's magnitude, or of 1 if that is 0.
    pub(crate) relative: f64,
}

impl Level {
    pub(crate) fn gap(self) -> Option<Gap> {
        let (best, bound) = self.value.zip(self.bound)?;
        let absolute = self.unit.measure(best.abs_diff(bound) as f64);
        Some(Gap { absolute, relative: absolute / self.size()? })
    }

    /// The magnitude of the best value, or 1 if that is more.
    fn size(self) -> Option<f64> {
        Some(self.unit.measure(self.value? as f64).abs().max(1.0))
    }

    /// By how much rounded floats may hide a better solution.
    pub(crate) fn doubt(self) -> f64 {
        2.0 * self.value.map_or(0.0, |value| self.unit.error_at(value))
    }

    /// Whether that is so little that a complete search counts as a proof.
    pub(crate) fn is_provable(self) -> bool {
        self.size().is_none_or(|size| self.doubt() <= PROOF_TOLERANCE * size)
    }

    pub(crate) fn shown_value(self) -> Option<String> {
        let value = self.value?;
        Some(self.float.map_or_else(|| self.unit.show(value), |float| format!("{float:?}")))
    }

    pub(crate) fn shown_bound(self) -> Option<String> {
        let bound = self.bound?;
        let error = self.unit.error_at(bound);
        if error > 0.0 {
            let outwards = if self.is_minimised { -error } else { error };
            return Some(format!("{:?}", self.unit.measure(bound as f64) + outwards));
        }
        if self.value == self.bound { self.shown_value() } else { Some(self.unit.show(bound)) }
    }

    /// Its value and its bound as statistics, where they are known.
    fn entries(self, name: &str) -> impl Iterator<Item = (String, String)> + use<> {
        let both =
            [(name.to_owned(), self.shown_value()), (format!("{name}Bound"), self.shown_bound())];
        both.into_iter().filter_map(|(name, value)| Some((name, value?)))
    }
}

impl Standing {
    pub(crate) fn new() -> Self {
        Self {
            started: Instant::now(),
            read_at: None,
            solutions: 0,
            levels: Vec::new(),
            current: 0,
            statistics: Statistics::default(),
        }
    }

    /// Hears that the file has been read.
    pub(crate) fn begin(&mut self, model: &Model, output: &Output) {
        self.read_at = Some(Instant::now());
        for goal in model.goals() {
            let Some(objective) = goal.objective() else { continue };
            let (is_minimised, unit) = (goal.cost() == Some(objective), output.unit(objective));
            self.levels.push(Level {
                objective,
                is_minimised,
                unit,
                value: None,
                float: None,
                bound: None,
            });
        }
    }

    pub(crate) fn take_solution(&mut self, values: &Assignment, solution: &Solution) {
        self.solutions += 1;
        let mut has_changed = false;
        for level in &mut self.levels {
            if has_changed {
                level.bound = None;
            }
            let value = values.value(level.objective);
            level.float = solution.float(level.objective);
            has_changed |= level.value.replace(value) != Some(value);
        }
    }

    pub(crate) fn take_statistics(&mut self, statistics: &Statistics) {
        self.statistics.clone_from(statistics);
        if let Some((level, new)) =
            self.levels.get_mut(self.current).zip(statistics.objective_bound)
        {
            // Each turn of a level starts its bound again.
            let tighter = if level.is_minimised { i64::max } else { i64::min };
            level.bound = Some(level.bound.map_or(new, |old| tighter(old, new)));
        }
    }

    pub(crate) fn bounds(&self) -> Vec<Option<i64>> {
        self.levels.iter().map(|level| level.bound).collect()
    }

    /// The objective is the first goal. Where there are several, each has a name of its own too.
    fn goals(&self) -> Vec<(String, String)> {
        let mut entries: Vec<_> =
            self.levels.iter().take(1).flat_map(|first| first.entries("objective")).collect();
        for (number, level) in (1..).zip(&self.levels).filter(|_| self.levels.len() > 1) {
            entries.extend(level.entries(&format!("goal{number}")));
        }
        entries
    }

    /// The names and values of the main statistics.
    pub(crate) fn brief(&self) -> Vec<(String, String)> {
        let all = &self.statistics;
        let seconds = self.read_at.map_or(0.0, |read_at| read_at.elapsed().as_secs_f64());
        let mut entries = vec![
            ("nodes".into(), all.nodes.to_string()),
            ("failures".into(), all.failures.to_string()),
        ];
        entries.extend(self.goals());
        entries.push(("solveTime".into(), format!("{seconds:.3}")));
        entries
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
        let measures = [
            ("peakMem", memory::peak()),
            ("initTime", Some((read_at - self.started).as_secs_f64())),
            ("solveTime", Some(read_at.elapsed().as_secs_f64())),
        ];
        let mut entries: Vec<_> =
            counts.iter().map(|(name, count)| (name.to_string(), count.to_string())).collect();
        entries.extend(self.goals());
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
