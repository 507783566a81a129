//! Finds at-most-ones: literals of which no two hold together.
//!
//! They come from sums, from the values of one variable, and from clauses whose literals exclude
//! each other pair by pair.

use lacuna_model::{Constraint, Linear, Literal, Map, Member, Model, Reification, Relation, Var};

/// The pairs of literals in a clause longer than this are not looked up as exclusions.
const PRESOLVE_CLAUSE_LENGTH: usize = 100;

/// At most one of the literals holds. No two have the same variable.
#[derive(Debug)]
pub(crate) struct Exclusion {
    pub(crate) literals: Vec<Literal>,
    /// Whether one of them does.
    pub(crate) is_exact: bool,
}

/// The at-most-one that a linear constraint implies, if it does so for all its terms.
pub(crate) fn of_sum(model: &Model, linear: &Linear) -> Option<Exclusion> {
    let is_candidate = linear.reification == Reification::ALWAYS
        && linear.relation != Relation::Ne
        && linear.terms.len() >= 2
        && linear.terms.iter().all(|&(_, var)| model.is_boolean(var));
    let signs: &[i64] = if linear.relation == Relation::Eq { &[1, -1] } else { &[1] };
    signs.iter().filter(|_| is_candidate).find_map(|&sign| {
        let (least, most) = linear.range(|_| (0, 1));
        let room = if sign == 1 { linear.rhs - least } else { most - linear.rhs };
        let lightest = linear.terms.iter().map(|term| i128::from(term.0.abs())).min()?;
        let literal = |&(factor, var): &(i64, Var)| Literal { var, negated: sign * factor < 0 };
        (2 * lightest > room).then(|| Exclusion {
            literals: linear.terms.iter().map(literal).collect(),
            is_exact: linear.relation == Relation::Eq && room > 0,
        })
    })
}

pub(crate) fn find(model: &Model) -> Vec<Exclusion> {
    let mut found = Vec::new();
    let (mut values, mut pairs, mut clauses) = (Vec::new(), Map::default(), Vec::new());
    for constraint in &model.constraints {
        match constraint {
            Constraint::Linear(linear) => found.extend(of_sum(model, linear)),
            Constraint::Member(member) => {
                let Member { term, ref set, reification } = **member;
                if set.size() == 1
                    && term == term.var.into()
                    && reification.enforcer().var != Var::ZERO
                {
                    let is_full = matches!(reification, Reification::Iff(_))
                        && model.domain(term.var).contains(set.min());
                    values.push((term.var, set.min(), !is_full, reification.enforcer()));
                }
            }
            Constraint::Clause(literals, Reification::ALWAYS) => match literals[..] {
                [a, b] => pairs.extend([((!a.min(b), !a.max(b)), ())]),
                _ => clauses.extend((literals.len() <= PRESOLVE_CLAUSE_LENGTH).then_some(literals)),
            },
            _ => {}
        }
    }

    values.sort_unstable();
    values.dedup_by_key(|entry| (entry.0, entry.1));
    for same in values.chunk_by(|a, b| a.0 == b.0) {
        let is_exact = same.len() as i64 == model.domain(same[0].0).size()
            && same.iter().all(|entry| !entry.2);
        found.push(Exclusion { literals: same.iter().map(|entry| entry.3).collect(), is_exact });
    }
    found.iter_mut().for_each(|exclusion| exclusion.literals.sort_unstable());
    let places: Map<_, _> =
        found.iter().map(|exclusion| exclusion.literals.clone()).zip(0usize..).collect();
    for literals in clauses {
        let excludes_earlier = |(index, &b): (usize, &Literal)| {
            literals[..index].iter().all(|&a| pairs.contains_key(&(a, b)))
        };
        match places.get(&literals[..]) {
            Some(&place) => found[place].is_exact = true,
            None if literals.iter().enumerate().all(excludes_earlier) => {
                found.push(Exclusion { literals: literals.to_vec(), is_exact: true });
            }
            None => {}
        }
    }
    found.retain(|Exclusion { literals, .. }| {
        literals.len() >= 2 && literals.is_sorted_by(|a, b| a.var < b.var)
    });
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{linear, model_with};

    #[test]
    fn a_sum_with_no_room_for_two_of_its_terms_is_an_at_most_one() {
        let (model, [a, b, c]) = model_with([(0, 1); 3]);
        let at_most = |rhs| linear([(3, a), (4, b), (5, c)], Relation::Le, rhs);
        let exclusion = of_sum(&model, &at_most(5)).unwrap();
        assert_eq!(exclusion.literals, [a, b, c].map(Literal::from));
        assert!(!exclusion.is_exact);
        assert!(of_sum(&model, &at_most(7)).is_none());
    }

    #[test]
    fn a_clause_whose_literals_exclude_each_other_is_an_exactly_one() {
        let (mut model, vars) = model_with([(0, 1); 3]);
        let [a, b, c] = vars.map(Literal::from);
        model.constraints.extend([[!a, !b], [!a, !c], [!b, !c]].map(Constraint::clause));
        model.constraints.push(Constraint::clause([a, b, c]));
        let found = find(&model);
        assert_eq!(found.len(), 1);
        assert_eq!(found[0].literals, [a, b, c]);
        assert!(found[0].is_exact);
    }
}
