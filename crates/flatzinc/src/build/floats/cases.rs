//! Whether one of some literals must hold. That gives a float a grid where it is defined by cases: it then
//! equals one of several sums.
//!
//! The test makes all the literals false, and propagates until some variable or some sum has no value left.
//! It may miss a reason, but never gives a false one.

use std::collections::VecDeque;

use lacuna_model::{
    Assignment, Constraint, IntSet, LIMIT, Linear, Literal, Map, Model, Reification, Relation, Var,
};

/// The most combinations that are tried for one constraint, and the most mentions of variables in it.
const COMBINATIONS: i64 = 256;
const MENTIONS: usize = 200;
/// The most constraints that one test looks at.
const VISITS: usize = 3000;

/// A weighted sum whose first factor is positive. A variable is a sum of one term.
type Terms = Box<[(i64, Var)]>;

pub(super) struct Cases {
    /// By variable: the places of the constraints on it.
    uses: Vec<Vec<usize>>,
    values: Assignment,
    /// The values that are left, for each sum that has lost some. The limits stand for all beyond them too.
    left: Map<Terms, IntSet>,
}

fn scope(constraint: &Constraint) -> Vec<Var> {
    let mut vars = Vec::new();
    constraint.for_each_var(|var| vars.push(var));
    vars.sort_unstable();
    vars.dedup();
    vars
}

fn alone(var: Var) -> Terms {
    [(1, var)].into()
}

/// The value that makes a literal false.
fn falsified(literal: Literal) -> (Terms, IntSet) {
    (alone(literal.var), IntSet::from_values([literal.negated.into()]))
}

/// A comparison as a sum and the values of it that pass.
fn passing(linear: &Linear) -> Option<(Terms, IntSet)> {
    let mut linear = linear.clone();
    linear.reduce();
    let is_flipped = linear.terms.first()?.0 < 0;
    let Linear { terms, relation, rhs, .. } = if is_flipped { linear.flipped() } else { linear };
    let rhs = i64::try_from(rhs).ok().filter(|rhs| rhs.abs() < LIMIT)?;
    let values = match relation {
        Relation::Le if is_flipped => IntSet::range(rhs, LIMIT),
        Relation::Le => IntSet::range(-LIMIT, rhs),
        Relation::Eq => IntSet::range(rhs, rhs),
        Relation::Ne => IntSet::range(rhs, rhs).complement(),
    };
    Some((terms, values))
}

impl Cases {
    pub(super) fn new(model: &Model) -> Self {
        let mut cases = Self { uses: Vec::new(), values: vec![0].into(), left: Map::default() };
        cases.index(model, 0..model.constraints.len());
        cases
    }

    /// Takes in the constraints at these places.
    pub(super) fn index(&mut self, model: &Model, places: impl IntoIterator<Item = usize>) {
        self.uses.resize(model.domains.len(), Vec::new());
        if self.values.len() < model.domains.len() {
            self.values = vec![0; 2 * model.domains.len()].into();
        }
        for place in places {
            let vars = scope(&model.constraints[place]);
            if vars.len() <= MENTIONS {
                vars.iter().for_each(|var| self.uses[var.index()].push(place));
            }
        }
    }

    pub(super) fn are_exhaustive(&mut self, model: &Model, literals: &[Literal]) -> bool {
        self.left.clear();
        let mut due = VecDeque::<usize>::new();
        let mut narrowings: Vec<_> = literals.iter().copied().map(falsified).collect();
        for _ in 0..VISITS {
            for (terms, values) in narrowings {
                let before = self.left(model, &terms);
                let after = before.intersection(&values);
                if after.is_empty() {
                    return true;
                }
                if after != before {
                    due.extend(self.uses[terms[0].1.index()].iter().take(VISITS));
                    self.left.insert(terms, after);
                }
            }
            let Some(place) = due.pop_front() else { break };
            narrowings = self.narrowings(model, &model.constraints[place]);
        }
        false
    }

    fn left(&self, model: &Model, terms: &[(i64, Var)]) -> IntSet {
        self.left.get(terms).cloned().unwrap_or_else(|| match *terms {
            [(1, var)] => model.domain(var).clone(),
            _ => IntSet::ALL,
        })
    }

    /// Sums, each with a set that a constraint keeps it in.
    fn narrowings(&mut self, model: &Model, constraint: &Constraint) -> Vec<(Terms, IntSet)> {
        let mut narrowings = self.supported(model, constraint);
        let test = match constraint {
            Constraint::Linear(linear) => passing(linear).zip(Some(linear.reification)),
            Constraint::Member(member) => Some((
                (alone(member.term.var), member.set.preimage(member.term)),
                member.reification,
            )),
            _ => None,
        };
        if let Some(((terms, passing), reification)) = test {
            narrowings.extend(self.propagate(model, &terms, passing, reification));
        }
        narrowings
    }

    /// What follows from a test of a sum, however wide that is.
    fn propagate(
        &self,
        model: &Model,
        terms: &Terms,
        passing: IntSet,
        reification: Reification,
    ) -> Vec<(Terms, IntSet)> {
        let (left, mut narrowings) = (self.left(model, terms), Vec::new());
        let failing = passing.complement();
        for (literal, values) in
            [(reification.enforcer(), passing), (reification.refuter(), failing)]
        {
            if !self.left(model, &alone(literal.var)).contains(literal.negated.into()) {
                narrowings.push((terms.clone(), values));
            } else if left.intersection(&values).is_empty() {
                narrowings.push(falsified(literal));
            }
        }
        narrowings
    }

    /// The values of each variable that some solution of a small constraint has.
    fn supported(&mut self, model: &Model, constraint: &Constraint) -> Vec<(Terms, IntSet)> {
        let vars = scope(constraint);
        let domains: Vec<_> = vars.iter().map(|&var| self.left(model, &[(1, var)])).collect();
        let combinations = domains.iter().map(IntSet::size).fold(1, i64::saturating_mul);
        if combinations > COMBINATIONS {
            return Vec::new();
        }
        let domains: Vec<Vec<_>> = domains.iter().map(|domain| domain.values().collect()).collect();
        let mut supported = vec![Vec::new(); vars.len()];
        for mut number in 0..combinations as usize {
            for (&var, domain) in vars.iter().zip(&domains) {
                self.values.set(var, domain[number % domain.len()]);
                number /= domain.len();
            }
            if constraint.holds(&self.values) {
                for (&var, values) in vars.iter().zip(&mut supported) {
                    values.push(self.values.value(var));
                }
            }
        }
        vars.into_iter().map(alone).zip(supported.into_iter().map(IntSet::from_values)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tests_of_a_wide_sum_are_exhaustive_only_if_they_leave_no_gap() {
        let mut model = Model::default();
        let [x, y] = [(); 2].map(|()| model.new_var(IntSet::range(0, 1_000_000)));
        let mut at_most = |sign: i64, rhs: i128| {
            let holds = model.new_bool();
            let test =
                Linear::new([(sign, x.into()), (-sign, y.into())], Relation::Le, rhs).unwrap();
            model.constraints.push(test.reified(Reification::Iff(holds)).into());
            holds
        };
        let (up_to_500, from_501, from_502) =
            (at_most(1, 500), at_most(-1, -501), at_most(-1, -502));
        let mut cases = Cases::new(&model);
        assert!(cases.are_exhaustive(&model, &[up_to_500, from_501]));
        assert!(!cases.are_exhaustive(&model, &[up_to_500, from_502]));
    }
}
