//! The objective, as a sum.

use lacuna_model::{Constraint, Linear, Map, Model, Reification, Relation, Var, WeightedSum};

/// With no weight or value above this, the sums of terms stay in range.
const MAX_NUMBER: i64 = 1 << 36;

/// For the cost's variable, and each one that only carries a sum to one other constraint: the sums
/// that may define it.
fn defining_sums(model: &Model, cost: Var) -> Map<Var, Vec<&Linear>> {
    let occurrences = model.occurrences();
    let mut sums = Map::<Var, Vec<&Linear>>::default();
    for constraint in &model.constraints {
        if let Constraint::Linear(linear) = constraint
            && linear.terms.len() > 2
            && linear.reification == Reification::ALWAYS
            && linear.relation != Relation::Ne
        {
            for &(factor, var) in &linear.terms {
                if factor.abs() == 1 && (var == cost || occurrences[var.index()] == 2) {
                    sums.entry(var).or_default().push(linear);
                }
            }
        }
    }
    sums
}

/// A term that has yet to be written out, and the sum that it came from.
struct Open<'a> {
    weight: i64,
    var: Var,
    source: Option<&'a Linear>,
}

/// A sum that a model's cost is no less than, with sums within it written out. `None` if it has
/// fewer than three terms, or numbers that are too large.
pub fn cost_as_sum(model: &Model) -> Option<WeightedSum> {
    let cost = model.goal.cost()?;
    let mut sums = defining_sums(model, cost.var);
    let mut whole = WeightedSum { terms: Vec::new(), constant: cost.offset.into() };
    let mut open = vec![Open { weight: cost.scale, var: cost.var, source: None }];
    while let Some(Open { weight, var, source }) = open.pop() {
        let sign = |linear: &Linear| {
            linear.terms.iter().find(|term| term.1 == var).map_or(0, |term| term.0)
        };
        let bounds_it = |linear: &&Linear| {
            Some(*linear) != source
                && (linear.relation == Relation::Eq || sign(linear) * weight < 0)
        };
        let candidates = sums.remove(&var).into_iter().flatten().filter(bounds_it);
        let Some(sum) =
            candidates.max_by_key(|linear| (linear.relation == Relation::Eq, linear.terms.len()))
        else {
            let (least, most) = model.bounds(var.into());
            if weight.abs().max(most).max(-least) > MAX_NUMBER {
                return None;
            }
            whole.terms.push((weight, var));
            continue;
        };
        let weight = weight * sign(sum);
        whole.constant = whole.constant.checked_add(sum.rhs.checked_mul(weight.into())?)?;
        for &(factor, other) in sum.terms.iter().filter(|term| term.1 != var) {
            let weight = factor.checked_mul(-weight)?;
            if weight.unsigned_abs() > MAX_NUMBER as u64 {
                return None;
            }
            open.push(Open { weight, var: other, source: Some(sum) });
        }
    }
    (whole.terms.len() > 2 && whole.constant.abs() < 1 << 100).then_some(whole)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model_of;

    #[test]
    fn a_sum_within_the_objective_is_written_out() {
        let model = model_of(
            "var 0..5: a; var 0..5: b; var 0..5: c; var 0..99: inner; var 0..999: cost;
             constraint int_lin_eq([2,3,-1],[a,b,inner],-1);
             constraint int_lin_eq([10,1,-1],[inner,c,cost],0); solve minimize cost;",
        );
        let WeightedSum { mut terms, constant } = cost_as_sum(&model).unwrap();
        terms.sort_by_key(|term| term.1);
        let weights: Vec<_> = terms.iter().map(|term| term.0).collect();
        assert_eq!((weights, constant), (vec![20, 30, 1], 10));
    }
}
