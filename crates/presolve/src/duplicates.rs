//! Constraints that say the same as an earlier one.
//!
//! Of two limits on one sum the tighter stays, and two opposite ones that meet become an equation. Two
//! reifications of one condition have equal literals, and two calls of one function equal results.

use std::collections::hash_map::Entry;

use lacuna_model::{
    Constraint, IntSet, Linear, Literal, Map, Operator, Reification, Relation, Term, Var,
};

use crate::Presolver;

/// What is the same in two duplicates.
#[derive(PartialEq, Eq, Hash)]
enum Key<'a> {
    /// A sum that has an upper limit under a guard.
    Limit(&'a [(i64, Var)], Literal),
    /// Each condition has its guard, or `None` if it is reified in full.
    Comparison(&'a [(i64, Var)], Relation, i128, Option<Literal>),
    Clause(&'a [Literal], Option<Literal>),
    Member(Term, &'a IntSet, Option<Literal>),
    Maximum(&'a [Term]),
    Arithmetic(Operator, Term, Term),
    /// The array is known by its address.
    Element(Term, *const Term),
}

fn key(constraint: &Constraint) -> Option<Key<'_>> {
    let guard = match constraint.reification() {
        Some(Reification::If(guard)) => Some(guard),
        _ => None,
    };
    Some(match (constraint, guard) {
        (Constraint::Linear(c), Some(guard)) if c.relation == Relation::Le => {
            Key::Limit(&c.terms, guard)
        }
        (Constraint::Linear(c), _) => Key::Comparison(&c.terms, c.relation, c.rhs, guard),
        (Constraint::Clause(literals, _), _) => Key::Clause(literals, guard),
        (Constraint::Member(c), _) => Key::Member(c.term, &c.set, guard),
        (Constraint::Maximum(c), _) => Key::Maximum(&c.terms),
        (Constraint::Arithmetic(c), _) => Key::Arithmetic(c.operator, c.left, c.right),
        (Constraint::Element(c), _) => Key::Element(c.index, c.entries.as_ptr()),
        _ => return None,
    })
}

/// What a function or a full reification computes.
fn result(constraint: &Constraint) -> Option<Term> {
    match (constraint, constraint.reification()) {
        (_, Some(Reification::Iff(literal))) => Some(literal.into()),
        (Constraint::Maximum(c), _) => Some(c.result),
        (Constraint::Arithmetic(c), _) => Some(c.result),
        (Constraint::Element(c), _) => Some(c.result),
        _ => None,
    }
}

fn limit(constraint: &Constraint) -> Option<&Linear> {
    match constraint {
        Constraint::Linear(linear) if linear.relation == Relation::Le => Some(linear),
        _ => None,
    }
}

impl Presolver {
    /// Returns whether it has added equations.
    pub(crate) fn merge_duplicates(&mut self) -> Option<bool> {
        let constraints = &self.model.constraints;
        let (mut kept, mut equations) = (Map::default(), Vec::new());
        let mut is_dropped = vec![false; constraints.len()];
        kept.reserve(constraints.len());
        for (place, constraint) in constraints.iter().enumerate() {
            match key(constraint).map(|key| kept.entry(key)) {
                None => {}
                Some(Entry::Vacant(entry)) => _ = entry.insert(place),
                Some(Entry::Occupied(mut entry)) => {
                    let earlier = &constraints[*entry.get()];
                    if let Some((a, b)) = result(earlier).zip(result(constraint)) {
                        equations.push(Linear::new([(1, a), (-1, b)], Relation::Eq, 0)?);
                    }
                    let limits = limit(constraint).zip(limit(earlier));
                    let is_tighter = limits.is_some_and(|(new, old)| new.rhs < old.rhs);
                    is_dropped[if is_tighter { entry.insert(place) } else { place }] = true;
                }
            }
        }
        for (place, constraint) in constraints.iter().enumerate() {
            if let Some(upper) = limit(constraint)
                && upper.reification == Reification::ALWAYS
                && upper.terms.first().is_some_and(|term| term.0 > 0)
                && !is_dropped[place]
            {
                let lower = upper.flipped();
                let same = |&other: &usize| {
                    limit(&constraints[other]).is_some_and(|linear| linear.rhs == lower.rhs)
                };
                let opposite = kept.get(&Key::Limit(&lower.terms, Literal::TRUE)).copied();
                if let Some(other) = opposite.filter(same) {
                    (is_dropped[place], is_dropped[other]) = (true, true);
                    equations.push(Linear { relation: Relation::Eq, ..upper.clone() });
                }
            }
        }
        let (mut flags, has_equations) = (is_dropped.into_iter(), !equations.is_empty());
        self.model.constraints.retain(|_| flags.next() == Some(false));
        self.model.constraints.extend(equations.into_iter().map(Constraint::from));
        Some(has_equations)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{linear, model_with};

    #[test]
    fn the_tightest_limit_on_a_sum_stays() {
        let (mut model, [x, y]) = model_with([(0, 9); 2]);
        let at_most = |rhs| Constraint::from(linear([(1, x), (1, y)], Relation::Le, rhs));
        model.constraints = vec![at_most(9), at_most(7), at_most(8)];
        let mut presolver = Presolver::new(&model);
        assert_eq!(presolver.merge_duplicates(), Some(false));
        assert_eq!(presolver.model.constraints, [at_most(7)]);
    }

    #[test]
    fn opposite_limits_that_meet_become_an_equation() {
        let (mut model, [x, y]) = model_with([(0, 9); 2]);
        let at_most = linear([(1, x), (1, y)], Relation::Le, 7);
        model.constraints = vec![at_most.flipped().into(), at_most.into()];
        let mut presolver = Presolver::new(&model);
        assert_eq!(presolver.merge_duplicates(), Some(true));
        assert_eq!(presolver.model.constraints, [linear([(1, x), (1, y)], Relation::Eq, 7).into()]);
    }
}
