//! Reads the tests of an `if` with several branches as the cases of its result.
//!
//! MiniZinc writes `if c then 4 elseif ...` as a clause that asks for `y = 4`. That looks like a test on `y`, which would
//! need a value for `y` first. As an implication it gives `y` its value.

use lacuna_model::{Constraint, Index, IntSet, Literal, Member, Reification, Var};

use super::Edit;

/// Whether all that speaks of a literal, but for one constraint, is clauses that want it to hold.
fn is_only_wanted(index: &Index, literal: Literal, but: usize) -> bool {
    index.on(literal.var).filter(|&(place, _)| place != but).all(|(_, constraint)| {
        matches!(constraint, Constraint::Clause(literals, Reification::ALWAYS) if !literals.contains(&!literal))
    })
}

/// A test as an implication, if that gives its variable one value and says as much.
fn as_case(index: &Index, place: usize, var: Var) -> Option<Member> {
    let Constraint::Member(test) = &index.model.constraints[place] else { return None };
    let Reification::Iff(literal) = test.reification else { return None };
    let inside = test.set.preimage(test.term);
    let sides: [(Literal, IntSet); 2] = [(!literal, inside.complement()), (literal, inside)];
    sides.into_iter().find_map(|(guard, set)| {
        let set = set.intersection(index.model.domain(var));
        let is_case =
            test.term.var == var && set.size() == 1 && is_only_wanted(index, guard, place);
        is_case.then(|| Member { term: var.into(), set, reification: Reification::If(guard) })
    })
}

pub(super) fn read(index: &Index, is_given: &[bool], edit: &mut Edit) {
    let model = index.model;
    let mut is_decision = is_given.to_vec();
    is_decision.resize(model.domains.len(), false);
    let searched = model.search.terms().map(|term| term.var);
    model.outputs.iter().copied().chain(searched).for_each(|var| is_decision[var.index()] = true);
    for var in model
        .vars()
        .filter(|&var| !is_decision[var.index()] && !index.is_result(var) && !model.is_boolean(var))
    {
        let cases: Vec<_> = index
            .on(var)
            .filter_map(|(place, _)| Some((place, as_case(index, place, var)?)))
            // A Boolean that the model shows or searches on must keep its exact meaning.
            .filter(|(_, case)| !is_decision[case.reification.enforcer().var.index()])
            .collect();
        let is_implied = |(_, constraint): (usize, &Constraint)| matches!(constraint.reification(), Some(Reification::If(guard)) if guard != Literal::TRUE);
        if cases.len() > 1 || index.on(var).any(is_implied) {
            for (place, case) in cases {
                edit.dropped.push(place);
                edit.added.push(case.into());
            }
        }
    }
}
