//! Which activity each term of the cost comes from.

use std::collections::VecDeque;

use lacuna_implied::cost_as_sum;
use lacuna_model::{Index, Model, Var};

use crate::Parts;

/// A constraint on more variables does not tie a term of the cost to an activity.
const MAX_SCOPE: usize = 6;

/// A term of the cost, and the activity that constraints tie it to most directly.
#[derive(Clone, Copy, Debug)]
pub struct CostDriver {
    /// The term's factor.
    pub weight: i64,
    /// Its variable.
    pub var: Var,
    /// The number of the activity in the schedule.
    pub activity: usize,
}

/// The terms that come from some activity. There are none unless the cost is a sum.
pub fn cost_drivers(model: &Model, parts: &Parts) -> Vec<CostDriver> {
    let Some(sum) = cost_as_sum(model) else { return Vec::new() };
    let index = Index::new(model);
    let (mut owners, mut open) = (vec![None; model.domains.len()], VecDeque::new());
    for (number, activity) in parts.schedule.activities.iter().enumerate() {
        open.push_back((activity.start, number));
        open.extend(parts.choices[activity.choice].variables.iter().map(|&var| (var, number)));
    }
    for sequence in &parts.schedule.sequences {
        let nodes = sequence.nodes.iter().enumerate();
        open.extend(
            nodes.filter_map(|(number, node)| Some((sequence.terms[(*node)?].var, number))),
        );
    }
    let mut is_crossed = vec![false; model.constraints.len()];
    while let Some((var, number)) = open.pop_front() {
        if owners[var.index()].is_some() {
            continue;
        }
        owners[var.index()] = Some(number);
        for (place, _) in index.on(var) {
            let scope = index.scope(place);
            if scope.len() <= MAX_SCOPE && !std::mem::replace(&mut is_crossed[place], true) {
                open.extend(scope.iter().map(|&other| (other, number)));
            }
        }
    }
    let driver = |(weight, var): (i64, Var)| {
        Some(CostDriver { weight, var, activity: owners[var.index()]? })
    };
    sum.terms.into_iter().filter_map(driver).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model_of;

    #[test]
    fn tardiness_comes_from_the_activity_that_is_late() {
        let model = model_of(
            "var 0..99: a; var 0..99: b; var 0..99: x; var 0..99: y; var 0..9: fee; var 0..999: cost;
             constraint fzn_disjunctive([a,b],[2,3]); constraint int_max(a,5,x); constraint int_max(b,7,y);
             constraint int_lin_eq([2,3,1,-1],[x,y,fee,cost],0); solve minimize cost;",
        );
        let drivers = cost_drivers(&model, &Parts::of(&Index::new(&model)));
        let of =
            |weight: i64| drivers.iter().find(|driver| driver.weight == weight).unwrap().activity;
        assert_eq!((of(2), of(3)), (0, 1));
    }
}
