//! Whether it can pay to start an activity later than it could.

use std::collections::VecDeque;

use lacuna_model::{Constraint, Index, Model, Reification, Relation};

use crate::Parts;

/// Follows sums and maxima back from the cost, and says whether some start raises it by being early.
pub fn rewards_waiting(model: &Model, parts: &Parts) -> bool {
    let (index, mut is_start) = (Index::new(model), vec![false; model.domains.len()]);
    parts.schedule.activities.iter().for_each(|activity| is_start[activity.start.index()] = true);
    let mut is_crossed = vec![false; model.constraints.len()];
    // Variables, each with whether it costs by rising.
    let mut open: VecDeque<_> =
        model.goal.cost().map(|cost| (cost.var, cost.scale > 0)).into_iter().collect();
    while let Some((var, by_rising)) = open.pop_front() {
        if is_start[var.index()] && !by_rising {
            return true;
        }
        for (place, _) in index.on(var).filter(|_| !is_start[var.index()]) {
            match &model.constraints[place] {
                _ if is_crossed[place] => continue,
                Constraint::Linear(sum) if sum.reification == Reification::ALWAYS => {
                    let is_pushed =
                        sum.terms.iter().any(|term| term.1 == var && (term.0 < 0) == by_rising);
                    if sum.relation != Relation::Eq && !(sum.relation == Relation::Le && is_pushed)
                    {
                        continue;
                    }
                    let others = sum.terms.iter().filter(|term| term.1 != var);
                    open.extend(others.map(|term| (term.1, (term.0 > 0) == is_pushed)));
                }
                Constraint::Maximum(maximum) if maximum.result.var == var => {
                    let rises = (maximum.result.scale > 0) == by_rising;
                    open.extend(
                        maximum.terms.iter().map(|term| (term.var, (term.scale > 0) == rises)),
                    );
                }
                _ => continue,
            }
            is_crossed[place] = true;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model_of;

    #[test]
    fn earliness_rewards_waiting_and_lateness_does_not() {
        for (sign, is_rewarded) in [(1, false), (-1, true)] {
            let model = model_of(&format!(
                "var 0..99: a; var 0..99: b; var -99..99: off; var 0..99: x; var 0..999: cost;
                 constraint fzn_disjunctive([a,b],[2,3]); constraint int_lin_eq([1,{}],[a,off],20);
                 constraint int_max(off,0,x); constraint int_lin_eq([2,3,-1],[x,b,cost],0); solve minimize cost;",
                -sign
            ));
            assert_eq!(rewards_waiting(&model, &Parts::of(&Index::new(&model))), is_rewarded);
        }
    }
}
