//! Finds pairs of 0/1 columns that exclude each other, by probing.

use lacuna_core::{Bounds, Engine};
use lacuna_model::Map;
use lacuna_params as params;
use lacuna_propagators::relaxation::Column;

/// Each pair is of a column and a value. The engine must be at the root, and is left there.
pub(super) fn exclusions(engine: &mut Engine, columns: &[Column]) -> Vec<[(usize, bool); 2]> {
    let (budget, mut pairs) = (params::LP_PROBING.get(), Vec::new());
    if engine.propagate_for(budget) != Ok(true) {
        return pairs;
    }
    let bound = |(column, value): (usize, bool)| {
        if value { columns[column].at_least(1) } else { columns[column].at_most(0) }
    };
    let binary = (0..columns.len()).filter(|&column| columns[column].range(engine) == (0, 1));
    let settings: Vec<_> = binary.flat_map(|column| [(column, true), (column, false)]).collect();
    let mut by_variable = Map::<_, Vec<_>>::default();
    for &setting in &settings {
        by_variable.entry(bound(setting).var.variable()).or_default().push(setting);
    }
    let end = engine.work() + budget;
    for probe in settings {
        if engine.work() >= end {
            break;
        }
        let (events, known) = (engine.events(), pairs.len());
        engine.decide(bound(probe));
        if engine.propagate_for(end - engine.work()).is_ok() {
            let others =
                engine.changed_since(events).filter_map(|var| by_variable.get(&var)).flatten();
            let refuted =
                others.filter(|&&other| other.0 != probe.0 && engine.holds(!bound(other)));
            pairs.extend(refuted.map(|&other| [probe.min(other), probe.max(other)]));
        }
        engine.spend(30 * (pairs.len() - known));
        engine.backtrack(0);
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}
