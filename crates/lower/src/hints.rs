//! What the rest of a model says about one constraint, so that it can be posted better.

use lacuna_model::{Constraint, LIMIT, Map, Model, Reification, Term, Var};

/// For each of these pairs of a start and an end: the least distance that a precedence of the model states.
pub(crate) fn least_lengths(
    model: &Model,
    pairs: impl Iterator<Item = (Var, Var)>,
) -> Map<(Var, Var), i64> {
    let mut lengths: Map<_, _> = pairs.map(|pair| (pair, -2 * LIMIT)).collect();
    for constraint in &model.constraints {
        if let Constraint::Linear(linear) = constraint
            && linear.reification == Reification::ALWAYS
        {
            for precedence in linear.precedences().filter(|found| found.lag.scale.abs() == 1) {
                if let Some(length) = lengths.get_mut(&(precedence.from, precedence.to)) {
                    *length = model.bounds(precedence.lag).0.max(*length);
                }
            }
        }
    }
    lengths
}

/// About how many values of these terms the model's tests and look-ups speak of.
pub(crate) fn named_values(model: &Model, terms: &[Term]) -> i64 {
    let mut is_wanted = vec![false; model.domains.len()];
    terms.iter().for_each(|term| is_wanted[term.var.index()] = true);
    let named = |constraint: &Constraint| match constraint {
        Constraint::Member(member) if is_wanted[member.term.var.index()] => 1,
        Constraint::Element(element) if is_wanted[element.index.var.index()] => {
            model.domain(element.index.var).size()
        }
        _ => 0,
    };
    model.constraints.iter().map(named).sum()
}
