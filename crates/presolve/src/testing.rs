//! Short ways to state the tiny models on which each pass is tested.

use lacuna_model::{
    Constraint, Disjunctive, IntSet, Linear, Literal, Member, Model, Reification, Relation, Task,
    Term, Var,
};

/// A model with no constraints, and a variable for each of these inclusive ranges.
pub(crate) fn model_with<const N: usize>(ranges: [(i64, i64); N]) -> (Model, [Var; N]) {
    let mut model = Model::default();
    let vars = ranges.map(|(least, most)| model.new_var(IntSet::range(least, most)));
    (model, vars)
}

pub(crate) fn linear<const N: usize>(
    terms: [(i64, Var); N],
    relation: Relation,
    rhs: i128,
) -> Linear {
    Linear::new(terms.map(|(factor, var)| (factor, var.into())), relation, rhs).unwrap()
}

pub(crate) fn has_value(var: Var, value: i64, reification: Reification) -> Constraint {
    Member { term: var.into(), set: IntSet::range(value, value), reification }.into()
}

/// A task that is always present.
pub(crate) fn task(start: Var, duration: i64) -> Task {
    Task { start: start.into(), duration: Term::constant(duration), present: Literal::TRUE }
}

pub(crate) fn disjunctive(tasks: [Task; 2]) -> Constraint {
    Disjunctive { tasks: tasks.into(), is_strict: true, is_implied: false }.into()
}
