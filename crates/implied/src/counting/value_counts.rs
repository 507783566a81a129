//! Finds `nvalue`, as MiniZinc decomposes it: a sum of Booleans, each of which says that some
//! variable has a certain value.

use std::collections::BTreeMap;

use lacuna_model::{Constraint, Linear, Literal, Map, Model, Reification, Term, ValueCount, Var};

use super::choosers::{Chooser, Choosers, Test};
use super::rows::sums;

/// By Boolean: the literals whose disjunction it is.
type Disjunctions<'a> = Map<Var, &'a [Literal]>;

/// Reads `sum <= rhs`.
fn read(
    model: &Model,
    linear: &Linear,
    disjunctions: &Disjunctions,
    choosers: &Choosers,
) -> Option<ValueCount> {
    let (mut used, mut most) = (Vec::new(), Term::constant(linear.rhs as i64));
    for &(factor, var) in &linear.terms {
        if factor == 1 && model.is_boolean(var) {
            used.push(Literal::from(var));
        } else if factor.abs() == 1 && most.var == Var::ZERO {
            most = Term { var, scale: -factor, ..most };
        } else {
            return None;
        }
    }
    let mut takers = BTreeMap::<Chooser, BTreeMap<i64, (usize, Literal)>>::new();
    for (number, literal) in used.iter().enumerate() {
        // Where only one item can take a value, its test is the Boolean itself.
        let literals =
            disjunctions.get(&literal.var).copied().unwrap_or(std::slice::from_ref(literal));
        for Test { chooser, value, literal } in
            literals.iter().filter_map(|&disjunct| choosers.test_that_is(disjunct))
        {
            takers.entry(chooser).or_default().insert(value, (number, literal));
        }
    }
    let mut items = Vec::new();
    for (chooser, by_value) in takers {
        if choosers.elsewhere(chooser, &Vec::from_iter(by_value.keys().copied())).is_empty() {
            items.push(by_value.into_values().collect());
        }
    }
    (items.len() >= 2).then_some(ValueCount { used, items, most })
}

pub(super) fn find(model: &Model, choosers: &Choosers) -> Vec<ValueCount> {
    let mut disjunctions = Disjunctions::default();
    for constraint in &model.constraints {
        if let Constraint::Clause(literals, Reification::Iff(any)) = constraint
            && !any.negated
            && literals.iter().any(|literal| choosers.test(literal.var).is_some())
        {
            disjunctions.insert(any.var, literals);
        }
    }
    let counts =
        |linear: &&Linear| linear.terms.iter().any(|term| disjunctions.contains_key(&term.1));
    let candidates = sums(model).map(|(_, sum)| sum).filter(counts).flat_map(Linear::inequalities);
    candidates.filter_map(|linear| read(model, &linear, &disjunctions, choosers)).collect()
}
