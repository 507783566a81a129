//! The scores of a race. `docs/benchmarks.md` defines them.

use std::cmp::Ordering;

use crate::run::Run;
use crate::suite::Row;

/// Added to each time, so that tiny ones do not rule a ratio.
const SHIFT: f64 = 0.1;

pub(crate) struct Table<'a> {
    rows: &'a [Row],
    solvers: &'a [String],
    /// By row, then by solver.
    runs: &'a [Vec<Run>],
    seconds: f64,
}

impl Run {
    fn is_solved(&self) -> bool {
        self.first_solution.or(self.proof).is_some()
    }

    /// A value, turned so that less is better.
    fn cost(&self, value: Option<i64>) -> Option<i64> {
        value.map(|value| if self.maximises { -value } else { value })
    }

    /// This run's part of one row's point.
    fn share(&self, rival: &Self) -> f64 {
        let rank = |run: &Self| (!run.is_solved(), run.cost(run.value), run.proof.is_none());
        match (rank(self).cmp(&rank(rival)), self.proof, rival.proof) {
            _ if !self.is_solved() => 0.0,
            (Ordering::Less, ..) => 1.0,
            (Ordering::Greater, ..) => 0.0,
            (_, Some(ours), Some(theirs)) => (theirs + SHIFT) / (ours + theirs + 2.0 * SHIFT),
            _ => 0.5,
        }
    }
}

impl<'a> Table<'a> {
    pub(crate) fn new(
        rows: &'a [Row],
        solvers: &'a [String],
        runs: &'a [Vec<Run>],
        seconds: f64,
    ) -> Self {
        Self { rows, solvers, runs, seconds }
    }

    /// The least cost known for a row, or found by any solver, as `run` sees costs.
    fn least_cost(&self, row: usize, run: &Run) -> Option<i64> {
        let (best, bound) = (self.rows[row].best, run.cost(self.rows[row].bound));
        let found = self.runs[row].iter().filter(|run| !run.is_rejected).map(|run| run.value);
        let costs = found.chain([best]).filter_map(|value| run.cost(value));
        costs.filter(|&cost| Some(cost) >= bound).min()
    }

    fn is_wrong(&self, row: usize, solver: usize) -> bool {
        let run = &self.runs[row][solver];
        let (cost, least) = (run.cost(run.value), self.least_cost(row, run));
        let has_solution = |run: &Run| run.first_solution.is_some() && !run.is_rejected;
        let is_contradicted = match run.first_solution {
            Some(_) => cost > least,
            None => least.is_some() || self.runs[row].iter().any(has_solution),
        };
        run.is_rejected
            || (cost.is_some() && cost < run.cost(self.rows[row].bound))
            || (run.proof.is_some() && is_contradicted)
    }

    pub(crate) fn wrong(&self, solver: usize) -> usize {
        (0..self.rows.len()).filter(|&row| self.is_wrong(row, solver)).count()
    }

    fn gap(&self, row: usize, solver: usize) -> f64 {
        let run = &self.runs[row][solver];
        match (run.cost(run.value), self.least_cost(row, run)) {
            (Some(cost), Some(least)) => {
                (cost.abs_diff(least) as f64 / least.abs().max(1) as f64).min(1.0)
            }
            _ => f64::from(!run.is_solved()),
        }
    }

    /// The first solver's part of the points against another.
    fn share(&self, rival: usize) -> f64 {
        let points = |a: usize, b: usize| self.runs.iter().map(|r| r[a].share(&r[b])).sum::<f64>();
        points(0, rival) / (points(0, rival) + points(rival, 0))
    }

    /// One line for each solver.
    pub(crate) fn summary(&self) -> String {
        let count = self.rows.len();
        let mut text =
            format!("| Solver | Proved (of {count}) | Solved | Wrong | Gap | Time | Share |\n");
        text += "|---|--:|--:|--:|--:|--:|--:|";
        for (solver, name) in self.solvers.iter().enumerate() {
            let runs = || self.runs.iter().map(|runs| &runs[solver]);
            let proved = runs().filter(|run| run.proof.is_some()).count();
            let solved = runs().filter(|run| run.is_solved()).count();
            let gap =
                100.0 * (0..count).map(|row| self.gap(row, solver)).sum::<f64>() / count as f64;
            let logs = runs().map(|run| (run.proof.unwrap_or(self.seconds) + SHIFT).ln());
            let time = (logs.sum::<f64>() / count as f64).exp() - SHIFT;
            let share =
                if solver > 0 { format!("{:.2}", self.share(solver)) } else { String::new() };
            let wrong = self.wrong(solver);
            text += &format!(
                "\n| {name} | {proved} | {solved} | {wrong} | {gap:.2}% | {time:.2} s | {share} |"
            );
        }
        text
    }

    /// One line for each row: each solver's value, and the time of its proof.
    pub(crate) fn by_row(&self) -> String {
        let mut text = format!("{:36}{:>9}", "", "best");
        text.extend(self.solvers.iter().map(|name| format!("{name:>18.17}")));
        for (index, row) in self.rows.iter().enumerate() {
            let shown = |value: Option<i64>| value.map_or("-".into(), |value| value.to_string());
            text += &format!("\n{:36.35}{:>9}", row.instance, shown(row.best));
            for (solver, run) in self.runs[index].iter().enumerate() {
                let note = match run.proof {
                    _ if self.is_wrong(index, solver) => "WRONG".into(),
                    _ if run.error.is_some() => "ERROR".into(),
                    Some(seconds) => format!("{seconds:.2} s"),
                    None => String::new(),
                };
                text += &format!("{:>10} {note:7}", shown(run.value));
            }
        }
        text + "\n"
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(value: Option<i64>, proof: Option<f64>) -> Run {
        Run { value, proof, first_solution: value.map(|_| 0.0), ..Run::default() }
    }

    #[test]
    fn the_better_value_and_then_the_proof_takes_the_point() {
        assert_eq!(run(Some(5), None).share(&run(Some(6), None)), 1.0);
        assert_eq!(run(Some(5), None).share(&run(Some(5), Some(9.0))), 0.0);
        assert_eq!(run(Some(5), None).share(&run(Some(5), None)), 0.5);
        assert_eq!(run(None, None).share(&run(None, None)), 0.0);
        assert!((run(Some(5), Some(0.9)).share(&run(Some(5), Some(2.9))) - 0.75).abs() < 1e-9);
    }

    #[test]
    fn answers_that_contradict_what_is_known_are_wrong() {
        let rows =
            [Row { instance: "a".into(), files: Vec::new(), best: Some(10), bound: Some(8) }];
        let past_the_bound = run(Some(7), None);
        let (false_optimum, false_refutation) = (run(Some(10), Some(1.0)), run(None, Some(1.0)));
        let runs = [vec![past_the_bound, false_optimum, false_refutation, run(Some(9), Some(1.0))]];
        let table = Table::new(&rows, &[], &runs, 10.0);
        assert_eq!([0, 1, 2, 3].map(|solver| table.wrong(solver)), [1, 1, 1, 0]);
    }
}
