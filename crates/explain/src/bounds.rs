//! Which of the variables' bounds a conflict rests on. MiniZinc folds simple constraints, such as a
//! deadline, into those.
//!
//! A bound is not removed, since a search on endless domains may not end. It is moved out by more
//! than all the numbers in the conflict add up to.

use lacuna_model::{Constraint, IntSet, LIMIT, Model, Origins, Var};
use lacuna_portfolio::Fault;

use crate::oracle::{Oracle, shrink};
use crate::part::{Part, extract};

/// One part of a variable's domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Limit {
    /// Its lower bound.
    Least(Var),
    /// Its upper bound.
    Most(Var),
    /// The values that it lacks between the two.
    Holes(Var),
}

/// The sum of the magnitudes of a model's numbers.
fn scale(model: &Model) -> i64 {
    let size = |(least, most): (i64, i64)| i128::from(most.max(-least));
    let of_constraint = |constraint: &Constraint| match constraint {
        Constraint::Linear(linear) => linear.rhs.abs().min(LIMIT.into()),
        Constraint::SlidingTimeWindow(c) => c
            .durations
            .iter()
            .map(|&duration| size(model.bounds(duration)) + i128::from(c.size))
            .sum(),
        Constraint::IntervalAndSum(c) => i128::from(c.size) * c.origins.len() as i128,
        Constraint::SetupSequence(c) => {
            let setup = i128::from(c.longest_setup());
            c.tasks.iter().map(|task| size(model.bounds(task.duration)) + setup).sum()
        }
        Constraint::AllDifferent(c) => c.terms.len() as i128,
        _ => constraint.tasks().iter().map(|task| size(model.bounds(task.duration))).sum(),
    };
    let bounds =
        model.vars().map(|var| size(model.bounds(var.into()))).filter(|&size| size < LIMIT.into());
    bounds.chain(model.constraints.iter().map(of_constraint)).sum::<i128>().min(LIMIT.into()) as i64
}

/// The limits that some infeasible parts cannot do without.
pub(crate) fn needed(
    model: &Model,
    origins: &Origins,
    parts: &[Part],
    oracle: &Oracle,
) -> Result<Vec<Limit>, Fault> {
    let (mut small, vars) = extract(model, parts);
    let (domains, margin) = (small.domains.clone(), scale(&small) + 1);
    // Those of the compiler's own variables go first, as they say least to the modeller.
    let mut integers: Vec<_> = small.vars().filter(|&var| !small.is_boolean(var)).collect();
    integers.sort_by_key(|var| origins.names.contains_key(&vars[var.index()]));
    let mut limits = Vec::new();
    for &var in &integers {
        let domain = small.domain(var);
        limits.extend((domain.ranges().len() > 1).then_some(Limit::Holes(var)));
        limits.extend((domain.min() > -LIMIT).then_some(Limit::Least(var)));
        limits.extend((domain.max() < LIMIT).then_some(Limit::Most(var)));
    }

    shrink(&mut limits, |kept| {
        let mut kept = kept.to_vec();
        kept.sort_unstable();
        let lacks = |limit| kept.binary_search(&limit).is_err();
        for &var in &integers {
            let domain = &domains[var.index()];
            let (least, most) = (domain.min(), domain.max());
            let freed = [
                (Limit::Least(var), ((least - margin).max(-LIMIT), least)),
                (Limit::Most(var), (most, (most + margin).min(LIMIT))),
                (Limit::Holes(var), (least, most)),
            ];
            let more = freed.into_iter().filter(|entry| lacks(entry.0)).map(|entry| entry.1);
            small.domains[var.index()] =
                IntSet::from_ranges(more.chain(domain.ranges().iter().copied()));
        }
        oracle.judge(&small)
    })?;
    let original = |limit| match limit {
        Limit::Least(var) => Limit::Least(vars[var.index()]),
        Limit::Most(var) => Limit::Most(vars[var.index()]),
        Limit::Holes(var) => Limit::Holes(vars[var.index()]),
    };
    Ok(limits.into_iter().map(original).collect())
}

#[cfg(test)]
mod tests {
    use lacuna_portfolio::Options;

    use super::*;

    #[test]
    fn a_precedence_rests_on_one_bound_of_each_side() {
        let flatzinc =
            b"var 5..9: early; var 0..5: late; constraint int_lt(early, late); solve satisfy;";
        let instance = lacuna_flatzinc::read_with_origins(flatzinc).unwrap();
        let (origins, oracle) = (instance.origins.unwrap(), Oracle::new(&Options::default(), 0));
        let parts = [Part { constraint: 0, task: None }];
        assert_eq!(
            needed(&instance.model, &origins, &parts, &oracle).unwrap(),
            [Limit::Least(Var::from_index(1)), Limit::Most(Var::from_index(2))]
        );
    }
}
