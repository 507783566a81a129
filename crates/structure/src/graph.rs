//! Which variables belong together, and which ones the others follow from.

use lacuna_model::{Model, Term, Var};

/// A constraint on more variables than this says little about which belong together.
const LNS_SCOPE: usize = 200;

/// Variables, and the constraints between them. It leaves out constraints on very many.
#[derive(Debug)]
pub struct ConstraintGraph {
    /// By variable: the places in `scopes` of the constraints that it is in.
    pub mentions: Vec<Vec<u32>>,
    /// The variables of each constraint.
    pub scopes: Vec<Vec<Var>>,
}

impl ConstraintGraph {
    /// The graph of a model.
    pub fn of(model: &Model) -> Self {
        let mut graph =
            Self { mentions: vec![Vec::new(); model.domains.len()], scopes: Vec::new() };
        for constraint in &model.constraints {
            let mut scope = Vec::new();
            constraint.for_each_var(|var| scope.push(var));
            scope.retain(|&var| var != Var::ZERO);
            if scope.len() <= LNS_SCOPE {
                for var in &scope {
                    graph.mentions[var.index()].push(graph.scopes.len() as u32);
                }
                graph.scopes.push(scope);
            }
        }
        graph
    }
}

/// The variables from which the others follow, each once: those that the model relaxes, or else
/// those that it searches, or else its outputs. The objective and optional variables are left out.
pub fn decision_variables(model: &Model) -> Vec<Var> {
    let mut is_barred = vec![false; model.domains.len()];
    if let Some(objective) = model.goal.objective() {
        is_barred[objective.var.index()] = true;
    }
    for (var, _) in &model.optional {
        is_barred[var.index()] = true;
    }
    let var = |term: &Term| term.var;
    let relaxed = model.search.relaxation.iter().flat_map(|relaxation| &relaxation.terms);
    let searched = model.search.strategies.iter().flat_map(|strategy| &strategy.terms);
    let choices = [relaxed.map(var).collect(), searched.map(var).collect(), model.outputs.clone()];
    let mut decisions = Vec::new();
    for candidates in choices {
        for var in candidates {
            if model.domain(var).size() > 1 && !is_barred[var.index()] {
                is_barred[var.index()] = true;
                decisions.push(var);
            }
        }
        if !decisions.is_empty() {
            break;
        }
    }
    decisions
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model_of;

    const VARIABLES: &str = "var 0..5: a :: output_var; var 0..5: b; var 0..5: c :: output_var;
        constraint int_le(a,b); constraint int_le(b,c);";

    #[test]
    fn the_searched_variables_decide_and_else_the_outputs() {
        let decisions = |solve: &str| -> Vec<_> {
            let model = model_of(&format!("{VARIABLES} solve {solve};"));
            decision_variables(&model).iter().map(|var| var.index()).collect()
        };
        assert_eq!(decisions("satisfy"), [1, 3]);
        assert_eq!(decisions(":: int_search([b,c,b],input_order,indomain_min) minimize c"), [2]);
    }

    #[test]
    fn mentions_and_scopes_agree() {
        let graph = ConstraintGraph::of(&model_of(&format!("{VARIABLES} solve satisfy;")));
        assert_eq!(graph.mentions, [vec![], vec![0], vec![0, 1], vec![1]]);
        assert_eq!(graph.scopes[1], [2, 3].map(Var::from_index));
    }
}
