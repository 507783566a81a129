//! Fixes variables in ways that lose some solutions, but keep one of the best.
//!
//! - *Dual fixing*: a variable whose fall can break no constraint, and cannot raise the cost, takes
//!   its least value.
//! - *Dominated columns*: a Boolean is false if another could always hold in its place.

use lacuna_model::{Constraint, IntSet, Linear, Literal, Model, Reification, Relation, Var};

use crate::{Presolver, exclusions};

/// The work that one turn of presolve may spend on comparing columns.
const DOMINANCE_WORK: usize = 3_000_000;

/// No variable is fixed further out, since that bound may only have been assumed.
const FAR: i64 = 1 << 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Clause,
    /// At most one of the Booleans with a positive factor holds.
    AtMostOne,
    Cost,
    Other,
}

/// A sum that should be small.
struct Row {
    kind: Kind,
    terms: Vec<(i64, Var)>,
}

/// A model as rows, in which any variable may move that keeps each of them from rising.
struct Matrix {
    rows: Vec<Row>,
    /// By variable: its rows, in order, each with its factor.
    columns: Vec<Vec<(usize, i64)>>,
    /// By variable: whether it is in a constraint that is no row.
    is_tied: Vec<bool>,
}

/// The terms of the cost and the equation that they come from, if the cost's variable is free to
/// follow them down.
pub(crate) fn cost_equation(model: &Model) -> Option<(usize, Vec<(i64, Var)>)> {
    let cost = model.goal.cost().filter(|cost| model.domain(cost.var).ranges().len() == 1)?;
    let mut places = Vec::new();
    for (place, constraint) in model.constraints.iter().enumerate() {
        constraint.for_each_var(|var| places.extend((var == cost.var).then_some(place)));
    }
    let [place] = places[..] else { return None };
    let Constraint::Linear(linear) = &model.constraints[place] else { return None };
    let &(factor, _) = linear.terms.iter().find(|term| term.1 == cost.var)?;
    if (linear.relation, linear.reification, factor.abs()) != (Relation::Eq, Reification::ALWAYS, 1)
    {
        return None;
    }
    // Now the sum of the other terms, less the right side, is `signed`.
    let sign = cost.scale.signum();
    let linear = if factor == sign { linear.flipped() } else { linear.clone() };
    let signed = lacuna_model::Term { var: cost.var, scale: sign, offset: 0 };
    let (least, _) =
        linear.range(|var| if var == cost.var { (0, 0) } else { model.bounds(var.into()) });
    let terms = linear.terms.iter().copied().filter(|term| term.1 != cost.var);
    (least - linear.rhs >= model.bounds(signed).0.into()).then(|| (place, terms.collect()))
}

impl Matrix {
    fn of(model: &Model) -> Self {
        let count = model.domains.len();
        let mut matrix = Self {
            rows: Vec::new(),
            columns: vec![Vec::new(); count],
            is_tied: vec![false; count],
        };
        let equation = cost_equation(model);
        if let Some((_, terms)) = &equation {
            matrix.add(Kind::Cost, terms.clone());
        }
        if let Some(cost) = model.goal.cost() {
            matrix.is_tied[cost.var.index()] = equation.is_some();
            matrix.add(Kind::Cost, vec![(cost.scale.signum(), cost.var)]);
        }
        let falling = |literal: &Literal| (if literal.negated { 1 } else { -1 }, literal.var);
        for (place, constraint) in model.constraints.iter().enumerate() {
            match (constraint, constraint.reification()) {
                _ if equation.as_ref().is_some_and(|&(cost_place, _)| cost_place == place) => {}
                (Constraint::Clause(literals, _), Some(Reification::ALWAYS)) => {
                    matrix.add(Kind::Clause, literals.iter().map(falling).collect());
                }
                (Constraint::Linear(linear), Some(Reification::If(guard)))
                    if linear.relation != Relation::Ne =>
                {
                    matrix.add_sum(model, linear);
                    if guard != Literal::TRUE {
                        matrix.add(Kind::Other, vec![falling(&!guard)]);
                    }
                }
                _ => constraint.for_each_var(|var| matrix.is_tied[var.index()] = true),
            }
        }
        matrix
    }

    fn add_sum(&mut self, model: &Model, linear: &Linear) {
        let is_at_most_one = exclusions::of_sum(model, linear)
            .is_some_and(|exclusion| exclusion.literals.iter().all(|literal| !literal.negated));
        let kind = if is_at_most_one { Kind::AtMostOne } else { Kind::Other };
        self.add(kind, linear.terms.to_vec());
        if linear.relation == Relation::Eq {
            self.add(kind, linear.flipped().terms.into());
        }
    }

    fn add(&mut self, kind: Kind, terms: Vec<(i64, Var)>) {
        for &(factor, var) in &terms {
            self.columns[var.index()].push((self.rows.len(), factor));
        }
        self.rows.push(Row { kind, terms });
    }

    /// The value that a variable may as well take. An integer rises only for the cost's sake, since a
    /// planner would not want a task put off for no reason.
    fn dual_value(&self, model: &Model, var: Var) -> Option<i64> {
        let (column, (least, most)) = (&self.columns[var.index()], model.bounds(var.into()));
        let may_rise = model.is_boolean(var)
            || column.iter().any(|&(row, _)| self.rows[row].kind == Kind::Cost);
        if column.iter().all(|&(_, factor)| factor > 0) {
            Some(least)
        } else if column.iter().all(|&(_, factor)| factor < 0) && may_rise {
            Some(most)
        } else {
            None
        }
    }

    /// Whether any solution in which `worse` holds stays one with `better` in its place.
    fn dominates(&self, better: Var, worse: Var) -> bool {
        let [ours, theirs] = [better, worse].map(|var| &self.columns[var.index()]);
        let factor = |column: &[(usize, i64)], row: usize| {
            column.binary_search_by_key(&row, |&(row, _)| row).map_or(0, |place| column[place].1)
        };
        let is_no_heavier =
            theirs.iter().all(|&(row, their_factor)| factor(ours, row) <= their_factor)
                && ours.iter().all(|&(row, our_factor)| our_factor <= factor(theirs, row));
        // Either both cannot hold, or `worse` is not needed where both do.
        let kind = |row: usize| self.rows[row].kind;
        is_no_heavier
            && (theirs
                .iter()
                .any(|&(row, _)| kind(row) == Kind::AtMostOne && factor(ours, row) != 0)
                || theirs
                    .iter()
                    .all(|&(row, their_factor)| their_factor > 0 || kind(row) == Kind::Clause))
    }
}

impl Presolver {
    /// Returns whether it has fixed any variable.
    pub(crate) fn fix_dominated(&mut self) -> Option<bool> {
        let (matrix, mut work) = (Matrix::of(&self.model), 0);
        let is_free = |var: Var| !matrix.is_tied[var.index()];
        for var in self.model.vars().filter(|&var| is_free(var)) {
            let (model, column) = (&self.model, &matrix.columns[var.index()]);
            if column.is_empty() {
                continue;
            }
            let mut value = matrix.dual_value(model, var).filter(|value| value.abs() < FAR);
            let needing = column
                .iter()
                .filter(|&&(_, factor)| factor < 0)
                .map(|&(row, _)| &matrix.rows[row].terms);
            if let Some(rivals) = needing.min_by_key(|terms| terms.len())
                && value.is_none()
                && model.is_boolean(var)
                && work < DOMINANCE_WORK
            {
                work += rivals.len() * column.len();
                let is_better = |&(_, rival): &(i64, Var)| {
                    rival != var
                        && is_free(rival)
                        && model.is_boolean(rival)
                        && matrix.dominates(rival, var)
                };
                value = rivals.iter().any(is_better).then_some(0);
            }
            if let Some(value) = value {
                self.restrict(var.into(), &IntSet::range(value, value))?;
            }
        }
        Some(self.is_stale)
    }
}

#[cfg(test)]
mod tests {
    use lacuna_model::Goal;

    use super::*;
    use crate::testing::{linear, model_with};

    #[test]
    fn an_integer_falls_if_that_breaks_nothing_but_does_not_rise_for_no_gain() {
        let (mut model, [early, late]) = model_with([(2, 9), (0, 9)]);
        model.constraints.push(linear([(1, early), (-1, late)], Relation::Le, 0).into());
        let mut presolver = Presolver::new(&model);
        assert_eq!(presolver.fix_dominated(), Some(true));
        assert_eq!([early, late].map(|var| presolver.model.bounds(var.into())), [(2, 2), (0, 9)]);
    }

    #[test]
    fn a_boolean_is_false_if_a_cheaper_one_can_take_its_place() {
        let (mut model, [cheap, dear, cost]) = model_with([(0, 1), (0, 1), (0, 7)]);
        model.constraints = vec![
            Constraint::clause([cheap.into(), dear.into()]),
            linear([(2, cheap), (5, dear), (-1, cost)], Relation::Eq, 0).into(),
        ];
        model.goal = Goal::Minimise(cost.into());
        let mut presolver = Presolver::new(&model);
        assert_eq!(presolver.fix_dominated(), Some(true));
        assert_eq!([cheap, dear].map(|var| presolver.model.bounds(var.into())), [(0, 1), (0, 0)]);
    }
}
