//! Variables whose values are only names: they are compared for equality and tested for membership,
//! but never added up or put in order.

use lacuna_model::{Constraint, IntSet, Map, Model, Relation, Term, Var};

/// Whether a constraint treats all values of its integers alike, apart from the set of a membership.
fn is_blind(constraint: &Constraint) -> bool {
    let is_plain = |term: &Term| term.var != Var::ZERO && *term == term.var.into();
    match constraint {
        Constraint::Member(c) => is_plain(&c.term),
        Constraint::AllDifferent(c) => c.terms.iter().all(is_plain),
        Constraint::Linear(c) => {
            c.relation != Relation::Le
                && c.rhs == 0
                && matches!(c.terms[..], [(1, _), (-1, _)] | [(-1, _), (1, _)])
        }
        _ => false,
    }
}

/// The variables that a blind constraint compares.
fn compared(constraint: &Constraint) -> Vec<Var> {
    match constraint {
        Constraint::AllDifferent(c) => c.terms.iter().map(|term| term.var).collect(),
        Constraint::Linear(c) => c.terms.iter().map(|term| term.1).collect(),
        _ => Vec::new(),
    }
}

/// Sorted groups of such variables. Each has all those of one domain, and all that they are compared with.
pub(super) fn classes<'a>(model: &Model, mentions: impl Fn(Var) -> &'a [usize]) -> Vec<Vec<Var>> {
    let is_blind: Vec<_> = model.constraints.iter().map(is_blind).collect();
    let is_nominal = |var: Var| {
        !model.is_boolean(var)
            && !mentions(var).is_empty()
            && mentions(var).iter().all(|&place| is_blind[place])
    };
    let mut by_domain = Map::<&IntSet, Vec<Var>>::default();
    for var in model.vars().filter(|&var| is_nominal(var)) {
        by_domain.entry(model.domain(var)).or_default().push(var);
    }
    let mut seeds: Vec<_> = by_domain.into_values().collect();
    seeds.sort_by_key(|vars| (std::cmp::Reverse(vars.len()), vars[0]));

    let mut is_taken = vec![false; model.domains.len()];
    let mut is_crossed = vec![false; model.constraints.len()];
    let mut classes = Vec::new();
    for mut open in seeds {
        let mut class = Vec::new();
        while let Some(var) = open.pop() {
            if std::mem::replace(&mut is_taken[var.index()], true) {
                continue;
            }
            class.push(var);
            for &place in mentions(var) {
                if is_blind[place] && !std::mem::replace(&mut is_crossed[place], true) {
                    open.extend(compared(&model.constraints[place]));
                }
            }
        }
        if class.len() > 1 && class.iter().all(|&var| is_nominal(var)) {
            class.sort_unstable();
            classes.push(class);
        }
    }
    classes
}
