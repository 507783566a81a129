//! Whether a proof may rest on the bounds that a variable gets when it is declared with none.
//!
//! It does not if the constraints keep each such variable well within those bounds anyway. This
//! works out how far from 0 they let each reach, up and down, generously and in floats.

use lacuna_model::{Constraint, LIMIT, Linear, Model, Operator, Reification, Relation, Term, Var};
use lacuna_params as params;

/// A reach beyond this counts as no bound, which leaves room for rounding.
const FAR: f64 = (LIMIT / 2) as f64;

/// By variable: no less than 0, and than its value and its negation in any solution.
struct Reach {
    sides: Vec<[f64; 2]>,
    has_changed: bool,
}

/// Those of the `undeclared` variables that the constraints may leave unbounded, in a solution
/// whose objective is no worse than `best`.
pub fn loose_variables(model: &Model, undeclared: &[Var], best: Option<i64>) -> Vec<Var> {
    if undeclared.is_empty() {
        return Vec::new();
    }
    let side = |end: i64| end.max(0) as f64;
    let sides = model.domains.iter().map(|domain| [side(domain.max()), side(-domain.min())]);
    let mut reach = Reach { sides: sides.collect(), has_changed: false };
    let all_sides = undeclared.iter().flat_map(|var| [(var.index(), 0), (var.index(), 1)]);
    for (var, side) in all_sides {
        if reach.sides[var][side] >= FAR {
            reach.sides[var][side] = f64::INFINITY;
        }
    }
    if let Some((cost, best)) = model.goal.cost().zip(best) {
        reach.limit(cost, best.abs() as f64);
    }
    for _ in 0..params::PRESOLVE_BOUND_PASSES.get() {
        let there_and_back = model.constraints.iter().chain(model.constraints.iter().rev());
        there_and_back.for_each(|constraint| reach.apply(constraint));
        if !std::mem::take(&mut reach.has_changed) {
            break;
        }
    }
    undeclared.iter().copied().filter(|&var| reach.size(var.into()).is_infinite()).collect()
}

impl Reach {
    /// No less than the term.
    fn up(&self, term: Term) -> f64 {
        let side = self.sides[term.var.index()][usize::from(term.scale < 0)];
        term.scale.abs() as f64 * side + term.offset.max(0) as f64
    }

    fn size(&self, term: Term) -> f64 {
        self.up(term).max(self.up(-term))
    }

    /// Takes in that the term is at most `most`, which is not negative.
    fn limit(&mut self, term: Term, most: f64) {
        let reach = (most + term.offset.abs() as f64) / term.scale.abs() as f64;
        let side = &mut self.sides[term.var.index()][usize::from(term.scale < 0)];
        if side.is_infinite() && reach < FAR {
            (*side, self.has_changed) = (reach, true);
        }
    }

    fn limit_size(&mut self, term: Term, most: f64) {
        self.limit(term, most);
        self.limit(-term, most);
    }

    fn apply(&mut self, constraint: &Constraint) {
        if constraint.reification().is_some_and(|tie| tie != Reification::ALWAYS) {
            return;
        }
        let greatest =
            |terms: &[Term]| terms.iter().map(|&term| self.size(term)).fold(0.0, f64::max);
        match constraint {
            Constraint::Linear(linear) if linear.relation != Relation::Ne => {
                self.at_most(linear, 1);
                if linear.relation == Relation::Eq {
                    self.at_most(linear, -1);
                }
            }
            Constraint::Member(c) if !c.set.is_empty() => {
                self.limit_size(c.term, c.set.max().max(-c.set.min()) as f64);
            }
            Constraint::Maximum(c) => {
                self.limit_size(c.result, greatest(&c.terms));
                c.terms.iter().for_each(|&term| self.limit(term, self.up(c.result)));
            }
            Constraint::Element(c) => {
                if self.size(c.result).is_infinite() {
                    self.limit_size(c.result, greatest(&c.entries));
                }
                self.limit_size(c.index, c.entries.len() as f64);
            }
            Constraint::Arithmetic(c) => {
                let (left, right) = (self.size(c.left).max(1.0), self.size(c.right).max(1.0));
                let most = match c.operator {
                    Operator::Times => left * right,
                    Operator::Div => left,
                    Operator::Mod => left.min(right),
                    Operator::Pow => left.powf(right),
                };
                self.limit_size(c.result, most);
            }
            _ => {}
        }
    }

    /// Each term of `sign * sum <= sign * rhs` is at most what the others can make room for.
    fn at_most(&mut self, linear: &Linear, sign: i64) {
        let terms = || {
            linear.terms.iter().map(|&(factor, var)| Term { var, scale: sign * factor, offset: 0 })
        };
        let (mut room, mut endless) = (linear.rhs.abs() as f64, Vec::new());
        for term in terms() {
            match self.up(-term) {
                f64::INFINITY => endless.push(term),
                reach => room += reach,
            }
        }
        match endless[..] {
            [] => terms().for_each(|term| self.limit(term, room)),
            [only] => self.limit(only, room),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use lacuna_model::Goal;

    use super::*;
    use crate::testing::{linear, model_with};

    #[test]
    fn a_variable_is_loose_until_both_of_its_sides_are_limited() {
        let (mut model, [declared, tied, capped]) =
            model_with([(0, 10), (-LIMIT, LIMIT), (-LIMIT, LIMIT)]);
        model.constraints.push(linear([(1, tied), (-1, declared)], Relation::Eq, 5).into());
        model.constraints.push(linear([(1, capped), (-1, declared)], Relation::Le, 0).into());
        assert_eq!(loose_variables(&model, &[tied, capped], None), [capped]);

        // A solution limits the objective from the other side.
        model.goal = Goal::Maximise(capped.into());
        assert_eq!(loose_variables(&model, &[tied, capped], Some(3)), []);
    }
}
