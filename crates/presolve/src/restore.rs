//! From a solution of the presolved model to one of the original.

use lacuna_model::{Assignment, Constraint, Literal, Model, Term, Var};

/// One thing that presolve did, as it is undone.
#[derive(Debug)]
pub(crate) enum Step {
    /// `var` is `term` if `when` holds, and else `otherwise`.
    Define { var: Var, term: Term, when: Literal, otherwise: i64 },
    /// The Boolean takes the one value under which the constraint, a full reification, holds.
    Reify(Var, Constraint),
}

impl Step {
    /// The variable that the presolved model no longer mentions.
    pub(crate) fn eliminated(&self) -> Option<Var> {
        if let Self::Define { var, .. } = self { Some(*var) } else { None }
    }
}

/// A presolved model.
#[derive(Debug)]
pub struct Presolved {
    /// The model to solve.
    pub model: Model,
    pub(crate) steps: Vec<Step>,
    /// Those of the original.
    pub(crate) outputs: Vec<Var>,
}

impl Presolved {
    /// The model as it is.
    pub fn unchanged(model: &Model) -> Self {
        Self { model: model.clone(), steps: Vec::new(), outputs: model.outputs.clone() }
    }

    /// The solution of the original model that a solution of the presolved one stands for.
    pub fn restore(&self, mut values: Assignment) -> Assignment {
        for step in self.steps.iter().rev() {
            match *step {
                Step::Define { var, term, when, otherwise } => {
                    values
                        .set(var, if values.holds(when) { values.value(term) } else { otherwise });
                }
                Step::Reify(var, ref constraint) if !constraint.holds(&values) => {
                    values.set(var, 1 - values.value(var));
                }
                Step::Reify(..) => {}
            }
        }
        values
    }

    /// The variables of the presolved model on which another solution must differ from this
    /// restored one, if it is to differ on the outputs. By variable.
    pub fn telling(&self, restored: &Assignment) -> Vec<bool> {
        let mut tells = vec![false; self.model.domains.len()];
        self.outputs.iter().for_each(|var| tells[var.index()] = true);
        for step in &self.steps {
            if let Step::Define { var, term, when, .. } = *step
                && std::mem::take(&mut tells[var.index()])
            {
                tells[when.var.index()] = true;
                tells[term.var.index()] |= restored.holds(when);
            }
        }
        tells
    }
}
