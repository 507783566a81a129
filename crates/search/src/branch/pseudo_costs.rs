//! Pseudo-costs: by how much the relaxation's cost has risen for each unit by which a column was rounded.

#[derive(Clone, Copy, Debug, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

/// Each pair is for rounding down, and for rounding up.
#[derive(Debug, Default)]
pub(super) struct PseudoCosts {
    by_column: Vec<[Mean; 2]>,
    overall: [Mean; 2],
}

impl PseudoCosts {
    pub(super) fn record(&mut self, column: usize, is_up: bool, rise_per_unit: f64) {
        if self.by_column.len() <= column {
            self.by_column.resize(column + 1, Default::default());
        }
        for means in [&mut self.by_column[column], &mut self.overall] {
            means[usize::from(is_up)].sum += rise_per_unit;
            means[usize::from(is_up)].count += 1.0;
        }
    }

    /// The rise that each rounding should give a column with this fractional part. One that has never
    /// been rounded is taken for an average one.
    pub(super) fn estimates(&self, column: usize, fraction: f64) -> [f64; 2] {
        let per_unit = |side: usize| {
            let usual = (self.overall[side].sum + 1e-3) / (self.overall[side].count + 1.0);
            let record = self
                .by_column
                .get(column)
                .map(|record| record[side])
                .filter(|record| record.count > 0.0);
            record.map_or(usual, |record| (record.sum / record.count).max(1e-3 * usual))
        };
        [fraction * per_unit(0), (1.0 - fraction) * per_unit(1)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_has_its_own_mean_or_else_the_usual_one() {
        let mut costs = PseudoCosts::default();
        costs.record(1, true, 8.0);
        costs.record(2, true, 1.0);
        assert_eq!(costs.estimates(1, 0.75)[1], 2.0);
        assert!((costs.estimates(7, 0.5)[1] - 1.5).abs() < 0.01);
    }
}
