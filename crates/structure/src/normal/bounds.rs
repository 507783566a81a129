//! Brings out the inequalities in other constraints, so that they can push their variables.

use lacuna_model::{Constraint, Index, Linear, Reification, Relation, Term, Var};

use super::Edit;

/// A variable with fewer values is no time or amount.
const LEAST_WIDTH: i64 = 8;

/// `b -> x in 5..9` becomes `b -> x >= 5` and `b -> x <= 9`.
pub(super) fn split_ranges(index: &Index, edit: &mut Edit) {
    for (place, constraint) in index.all() {
        let Constraint::Member(member) = constraint else { continue };
        let (least, most) = index.model.bounds(member.term);
        if let (Reification::If(_), &[(from, to)]) = (member.reification, member.set.ranges())
            && most - least > LEAST_WIDTH
            && from.max(least) < to.min(most)
            // All but one value of a choice is no range.
            && (from - least).max(most - to) > 1
        {
            let sides = [(from > least, -1, -from), (to < most, 1, to)];
            for (_, sign, rhs) in sides.into_iter().filter(|side| side.0) {
                let bound = Linear::new([(sign, member.term)], Relation::Le, rhs.into());
                edit.added.extend(bound.map(|bound| bound.reified(member.reification).into()));
            }
            edit.dropped.push(place);
        }
    }
}

/// `arrival + wait + drive = next`, where nothing else but the cost speaks of `wait`, also says that
/// `arrival + drive <= next`. That pushes `next`, and the equation then gives `wait`.
pub(super) fn drop_slacks(index: &Index, edit: &mut Edit) {
    let cost = index.model.goal.cost().map_or(Var::ZERO, |cost| cost.var);
    let is_cost = |place: usize| index.scope(place).binary_search(&cost).is_ok();
    for (place, constraint) in index.all() {
        let Constraint::Linear(linear) = constraint else { continue };
        if !linear.always(Relation::Eq) || linear.terms.len() < 3 || is_cost(place) {
            continue;
        }
        let is_private = |&&(factor, var): &&(i64, Var)| {
            factor.abs() == 1
                && !index.model.is_boolean(var)
                && index.on(var).all(|(other, _)| other == place || is_cost(other))
        };
        let Some(&(factor, slack)) = linear.terms.iter().rfind(is_private) else { continue };
        // A variable that only takes up the rest of a sum needs no help. Another must have room to be pushed.
        let is_pushed = |&(other_factor, var): &(i64, Var)| {
            other_factor * factor < 0 && !index.model.is_boolean(var) && !is_computed(index, var)
        };
        if linear.terms.iter().any(is_pushed) {
            let least = Term::constant(index.model.domain(slack).min());
            let summand = |&(other_factor, var): &(i64, Var)| {
                (other_factor * factor, if var == slack { least } else { var.into() })
            };
            let rhs = linear.rhs * i128::from(factor);
            edit.added.extend(
                Linear::new(linear.terms.iter().map(summand), Relation::Le, rhs).map(Into::into),
            );
        }
    }
}

/// Whether a variable is the result of a constraint, other than of a look-up that may write.
fn is_computed(index: &Index, var: Var) -> bool {
    index.on(var).any(|(place, constraint)| {
        let may_write = matches!(constraint, Constraint::Element(element) if element.entries.iter().any(|entry| entry.var != Var::ZERO));
        index.result(place).is_some_and(|result| result.var == var) && !may_write
    })
}
