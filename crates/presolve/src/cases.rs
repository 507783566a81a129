//! Narrows a variable that is defined by cases, as in `m = 1 -> d = 60` and `m = 2 -> d = 90`.
//!
//! Each case says that a *selector* lies in one set, or else the variable in another. If no value of
//! the selector escapes all cases, the variable lies in one of its sets.

use std::collections::BTreeMap;

use lacuna_model::{Constraint, IntSet, Literal, Map, Model, Reification, Var};

use crate::Presolver;

/// A variable lies in a set.
type Test = (Var, IntSet);

/// The cases of one variable on one selector.
struct Cases {
    /// The values of the selector to which no case applies.
    uncovered: IntSet,
    /// The values that some case allows.
    allowed: Vec<(i64, i64)>,
}

/// By literal: a test that it implies.
fn tests(model: &Model) -> Map<Literal, Test> {
    let mut tests = Map::default();
    for constraint in &model.constraints {
        if let Constraint::Member(member) = constraint {
            let (var, set) = (member.term.var, member.set.preimage(member.term));
            if let Reification::Iff(literal) = member.reification {
                tests.insert(!literal, (var, set.complement()));
            }
            tests.insert(member.reification.enforcer(), (var, set));
        }
    }
    tests
}

/// By variable and selector.
fn cases(model: &Model) -> BTreeMap<(Var, Var), Cases> {
    let (tests, mut all) = (tests(model), BTreeMap::new());
    let mut add = |escape: Literal, (var, set): Test| {
        let value = i64::from(!escape.negated);
        let (selector, escaping) =
            tests.get(&escape).cloned().unwrap_or((escape.var, IntSet::range(value, value)));
        let cases = all.entry((var, selector)).or_insert_with(|| Cases {
            uncovered: model.domain(selector).clone(),
            allowed: Vec::new(),
        });
        cases.uncovered = cases.uncovered.intersection(&escaping);
        cases.allowed.extend(set.ranges());
    };
    // A test that most values pass, such as a disequation, makes no case.
    let is_narrow = |(var, set): &Test| {
        let domain = model.domain(*var);
        2 * domain.intersection(set).size() <= domain.size()
    };
    for constraint in &model.constraints {
        match constraint {
            Constraint::Clause(literals, Reification::ALWAYS) if literals.len() == 2 => {
                for (escape, guard) in [(literals[0], literals[1]), (literals[1], literals[0])] {
                    if let Some(test) = tests.get(&guard).filter(|test| is_narrow(test)) {
                        add(escape, test.clone());
                    }
                }
            }
            Constraint::Member(member) => {
                if let Reification::If(guard) = member.reification {
                    add(!guard, (member.term.var, member.set.preimage(member.term)));
                }
            }
            _ => {}
        }
    }
    all
}

impl Presolver {
    /// Returns whether any domain has changed.
    pub(crate) fn narrow_by_cases(&mut self) -> Option<bool> {
        let mut has_changed = false;
        for ((var, _), Cases { uncovered, allowed }) in cases(&self.model) {
            if uncovered.is_empty() {
                let size = self.model.domain(var).size();
                self.restrict(var.into(), &IntSet::from_ranges(allowed))?;
                has_changed |= self.model.domain(var).size() < size;
            }
        }
        Some(has_changed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{has_value, model_with};

    #[test]
    fn a_variable_is_narrowed_only_once_its_cases_cover_the_selector() {
        let (mut model, [is_fast, duration]) = model_with([(0, 1), (0, 1000)]);
        let is_fast = Literal::from(is_fast);
        model.constraints.push(has_value(duration, 60, Reification::If(is_fast)));
        assert_eq!(Presolver::new(&model).narrow_by_cases(), Some(false));

        model.constraints.push(has_value(duration, 90, Reification::If(!is_fast)));
        let mut presolver = Presolver::new(&model);
        assert_eq!(presolver.narrow_by_cases(), Some(true));
        assert_eq!(presolver.model.domain(duration).ranges(), [(60, 60), (90, 90)]);
    }
}
