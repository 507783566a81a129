//! The *plain* model: the presolved one before symmetries are broken and sums are grouped.
//!
//! Those two passes help a proof and hinder local search, which would have to keep to an order of like
//! rows and to work out each group. So local search runs on the plain model, and its solutions are
//! translated.

use lacuna_model::{Assignment, IntSet, Model, Sum, Var};

use crate::symmetry::Ordered;
use crate::{Presolved, Presolver, Step};

/// How a variable that the plain model lacks follows from earlier ones.
#[derive(Debug)]
pub(crate) enum Addition {
    /// It is 1 if this variable has this value, and else 0.
    Test(Var, i64),
    Sum(Sum),
}

#[derive(Debug)]
pub(crate) struct Plain {
    model: Model,
    /// How many of presolve's steps lead to it.
    steps: usize,
    pub(crate) symmetries: Vec<Ordered>,
    /// For each further variable, in order.
    pub(crate) additions: Vec<Addition>,
}

impl Presolver {
    /// Keeps the model as it is now for the plain one, unless an earlier one has been kept.
    pub(crate) fn keep_plain(&mut self) -> &mut Plain {
        self.plain.get_or_insert_with(|| Plain {
            model: self.model.clone(),
            steps: self.steps.len(),
            symmetries: Vec::new(),
            additions: Vec::new(),
        })
    }
}

fn within_domains(model: &Model, values: &Assignment) -> Assignment {
    let nearest =
        |(var, domain): (usize, &IntSet)| domain.nearest(values.value(Var::from_index(var)));
    model.domains.iter().enumerate().map(nearest).collect::<Vec<_>>().into()
}

impl Presolved {
    /// The model for local search. Its cost may be counted in a smaller unit than that of the presolved one.
    pub fn plain_model(&self) -> &Model {
        self.plain.as_ref().map_or(&self.model, |plain| &plain.model)
    }

    /// The solution of the plain model that one of the presolved model stands for.
    pub fn to_plain(&self, values: &Assignment) -> Assignment {
        let Some(plain) = &self.plain else { return values.clone() };
        let mut values = Vec::from(self.undo_steps(plain.steps, values.clone()));
        values.truncate(plain.model.domains.len());
        values.into()
    }

    /// A solution of the presolved model that is as good as some values for the plain one, if
    /// those are a solution.
    pub fn from_plain(&self, values: Assignment) -> Option<Assignment> {
        Some(self.translate(values)).filter(|values| self.model.check(values).is_ok())
    }

    /// The same for values that may break constraints. The result lies within the domains, so it can be restored.
    pub fn nearly_from_plain(&self, values: &Assignment) -> Assignment {
        within_domains(&self.model, &self.translate(within_domains(self.plain_model(), values)))
    }

    fn translate(&self, mut values: Assignment) -> Assignment {
        if let Some(plain) = &self.plain {
            plain.symmetries.iter().for_each(|symmetry| symmetry.sort(&mut values));
            let mut extended = Vec::from(values);
            for addition in &plain.additions {
                extended.push(match addition {
                    Addition::Test(var, value) => (extended[var.index()] == *value).into(),
                    Addition::Sum(sum) => sum.value(|var| extended[var.index()]),
                });
            }
            values = extended.into();
            for step in &self.steps[plain.steps..] {
                if let Step::Multiply(var, unit) = *step {
                    values.set(var, values.value(var).div_euclid(unit));
                }
            }
            for var in self.steps.iter().filter_map(Step::eliminated) {
                values.set(var, self.model.domain(var).min());
            }
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use lacuna_model::Relation;

    use crate::testing::{linear, model_with};
    use crate::{Keep, presolve};

    #[test]
    fn each_colouring_becomes_the_one_that_is_in_order() {
        let (mut model, [x, y, z]) = model_with([(1, 3); 3]);
        for (a, b) in [(x, y), (y, z), (x, z)] {
            model.constraints.push(linear([(1, a), (-1, b)], Relation::Ne, 0).into());
        }
        let presolved = presolve(&model, Keep::One);
        let ordered = presolved.model.brute_force();
        let colourings = presolved.plain_model().brute_force();
        assert_eq!((ordered.len(), colourings.len()), (1, 6));
        for colouring in &colourings {
            assert_eq!(presolved.from_plain(colouring.clone()).as_ref(), Some(&ordered[0]));
        }
        assert!(colourings.contains(&presolved.to_plain(&ordered[0])));
    }
}
