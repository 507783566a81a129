//! The decisions of a model that follow from no others, and how its arrays arrange them.

use std::collections::BTreeMap;

use lacuna_model::{Constraint, Index, Model, Reification, Relation, Var};

use crate::decision_variables;

/// The variable that a constraint computes from its others. In an equation that is the widest.
fn computed(index: &Index, place: usize) -> Option<Var> {
    match &index.model.constraints[place] {
        Constraint::Linear(linear)
            if (linear.relation, linear.reification) == (Relation::Eq, Reification::ALWAYS) =>
        {
            let &(_, widest) = linear.terms.iter().max_by_key(|term| index.width(term.1))?;
            let is_narrower = |var| var == widest || index.width(var) < index.width(widest);
            linear.terms.iter().all(|term| is_narrower(term.1)).then_some(widest)
        }
        _ => index.result(place).map(|result| result.var),
    }
}

/// The [`decision_variables`], without those that can be computed from the rest. To keep the value of
/// such a one would leave the rest little room.
pub fn independent_decisions(model: &Model) -> Vec<Var> {
    let (index, mut decisions) = (Index::new(model), decision_variables(model));
    let results: Vec<_> = index.all().map(|(place, _)| computed(&index, place)).collect();
    let mut is_result = vec![false; model.domains.len()];
    results.iter().flatten().for_each(|var| is_result[var.index()] = true);

    let mut unknowns: Vec<_> = index.all().map(|(place, _)| index.scope(place).len()).collect();
    let mut open: Vec<_> =
        decisions.iter().copied().filter(|var| !is_result[var.index()]).collect();
    let mut follows = vec![false; model.domains.len()];
    while let Some(var) = open.pop() {
        for (place, _) in index.on(var).filter(|reader| results[reader.0] != Some(var)) {
            unknowns[place] -= 1;
            if let Some(result) = results[place].filter(|_| unknowns[place] == 1)
                && !std::mem::replace(&mut follows[result.index()], true)
            {
                open.push(result);
            }
        }
    }
    decisions.retain(|var| !follows[var.index()]);
    decisions
}

/// One index set of a model's arrays, such as its days or its workers.
#[derive(Clone, Debug)]
pub struct Axis {
    /// By index: the decisions that have it, in any array.
    pub slices: Vec<Vec<Var>>,
}

impl Axis {
    /// The axes along which at least a quarter of the decisions lie. Those of one length are taken to
    /// be the same, unless they are in the same array.
    pub fn all(model: &Model, decisions: &[Var]) -> Vec<Self> {
        let mut is_decision = vec![false; model.domains.len()];
        decisions.iter().for_each(|var| is_decision[var.index()] = true);
        let mut axes = BTreeMap::new();
        for array in &model.arrays {
            for (number, &length) in array.shape.iter().enumerate() {
                let twins =
                    array.shape[..number].iter().filter(|&&extent| extent == length).count();
                let stride: usize = array.shape[number + 1..].iter().product();
                for (place, &var) in array.entries.iter().enumerate() {
                    if is_decision[var.index()] {
                        let empty = || Self { slices: vec![Vec::new(); length] };
                        let axis = axes.entry((length, twins)).or_insert_with(empty);
                        axis.slices[place / stride % length].push(var);
                    }
                }
            }
        }
        let mut axes: Vec<_> = axes.into_values().collect();
        axes.iter_mut().for_each(|axis| axis.slices.retain(|slice| !slice.is_empty()));
        axes.retain(|axis| 4 * axis.slices.iter().map(Vec::len).sum::<usize>() >= decisions.len());
        axes
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model_of;

    #[test]
    fn a_matrix_has_rows_and_columns_and_its_total_is_no_decision() {
        let cells: String = (1..=6).map(|cell| format!("var 0..1: x{cell};")).collect();
        let model = model_of(&format!(
            "{cells} var 0..6: total :: output_var;
             array [1..6] of var int: x :: output_array([1..2,1..3]) = [x1,x2,x3,x4,x5,x6];
             constraint int_lin_eq([1,1,1,-1],[x1,x2,x6,total],0); solve satisfy;"
        ));
        let decisions = independent_decisions(&model);
        assert_eq!(decisions, (1..=6).map(Var::from_index).collect::<Vec<_>>());
        let firsts = |axis: &Axis| axis.slices[0].iter().map(|var| var.index()).collect();
        let firsts: Vec<Vec<_>> = Axis::all(&model, &decisions).iter().map(firsts).collect();
        assert_eq!(firsts, [vec![1, 2, 3], vec![1, 4]]);
    }
}
