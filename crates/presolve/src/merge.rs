//! Narrowing domains, and merging variables that are affine functions of each other.

use lacuna_model::{IntSet, LIMIT, Linear, Literal, Relation, Substitution, Term, Var};

use crate::{Presolver, Step};

impl Presolver {
    /// The term, over a variable that has been neither merged nor fixed.
    fn resolve(&self, mut term: Term) -> Option<Term> {
        while self.parents[term.var.index()].var != term.var {
            term = term.compose(self.parents[term.var.index()])?;
        }
        match self.model.domain(term.var).ranges() {
            &[(least, most)] if least == most => term.compose(Term::constant(least)),
            _ => Some(term),
        }
    }

    /// Rewrites the whole model over the variables that are left.
    pub(crate) fn substitute(&mut self) -> Option<()> {
        self.is_stale = false;
        let terms =
            self.parents.iter().map(|&parent| self.resolve(parent)).collect::<Option<Vec<_>>>()?;
        let mut substitution = Substitution::new(|var: Var| terms[var.index()]);
        let model = &mut self.model;
        model
            .constraints
            .iter_mut()
            .try_for_each(|constraint| substitution.constraint(constraint))?;
        substitution.terms(model.search.terms_mut())?;
        let entries = model.arrays.iter_mut().flat_map(|array| &mut array.entries);
        model.outputs.iter_mut().chain(entries).for_each(|var| *var = terms[var.index()].var);
        substitution.goal(&mut model.goal)
    }

    /// Keeps a term within a set.
    pub(crate) fn restrict(&mut self, term: Term, set: &IntSet) -> Option<()> {
        let term = self.resolve(term)?;
        let narrowed = self.model.domain(term.var).intersection(&set.preimage(term));
        if narrowed.is_empty() {
            self.is_infeasible = true;
        } else if term.var != Var::ZERO {
            self.is_stale |= narrowed.size() == 1;
            self.model.domains[term.var.index()] = narrowed;
        }
        Some(())
    }

    /// Makes a literal true.
    pub(crate) fn require(&mut self, literal: Literal) -> Option<()> {
        self.restrict(literal.into(), &IntSet::range(1, 1))
    }

    /// Makes two literals equal.
    pub(crate) fn equate(&mut self, a: Literal, b: Literal) -> Option<()> {
        let is_done =
            self.solve(&Linear::new([(1, a.into()), (-1, b.into())], Relation::Eq, 0)?)?;
        if is_done { Some(()) } else { None }
    }

    /// Uses an equation on two variables to eliminate one. Returns whether it is then redundant.
    pub(crate) fn solve(&mut self, equation: &Linear) -> Option<bool> {
        let resolved =
            equation.terms.iter().map(|&(factor, var)| Some((factor, self.resolve(var.into())?)));
        let mut equation =
            Linear::new(resolved.collect::<Option<Vec<_>>>()?, Relation::Eq, equation.rhs)?;
        equation.reduce();
        let rhs = i64::try_from(equation.rhs).ok().filter(|rhs| rhs.abs() <= LIMIT);
        match (&equation.terms[..], rhs) {
            ([], _) => self.is_infeasible |= equation.rhs != 0,
            (&[(sign, var)], Some(rhs)) => {
                self.restrict(var.into(), &IntSet::range(sign * rhs, sign * rhs))?;
            }
            (&[first, second], Some(rhs)) => return self.merge(first, second, rhs),
            _ => return Some(false),
        }
        Some(true)
    }

    fn merge(&mut self, first: (i64, Var), second: (i64, Var), rhs: i64) -> Option<bool> {
        let definition = |(sign, var): (i64, Var), (factor, other): (i64, Var)| {
            let term = Term { var: other, scale: -sign * factor, offset: sign * rhs };
            // A Boolean may be in clauses, so it can only become another literal.
            let is_literal = self.model.is_boolean(other) && term.as_literal().is_some();
            (factor.abs() <= LIMIT && (is_literal || !self.model.is_boolean(var)))
                .then_some((var, term))
        };
        let choices = [(first, second), (second, first)]
            .into_iter()
            .filter(|&((factor, _), _)| factor.abs() == 1);
        let choices = choices.filter_map(|(eliminated, kept)| definition(eliminated, kept));
        let Some((var, term)) =
            choices.min_by_key(|&(var, _)| (self.class_sizes[var.index()], std::cmp::Reverse(var)))
        else {
            return Some(false);
        };
        self.restrict(term, &self.model.domain(var).clone())?;
        self.parents[var.index()] = term;
        self.class_sizes[term.var.index()] += 1 + self.class_sizes[var.index()];
        self.steps.push(Step::Define { var, term, when: Literal::TRUE, otherwise: 0 });
        self.is_stale = true;
        Some(true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{linear, model_with};

    #[test]
    fn an_equation_on_two_variables_eliminates_one_and_passes_its_domain_on() {
        let (model, [x, y]) = model_with([(0, 9), (0, 4)]);
        let mut presolver = Presolver::new(&model);
        assert_eq!(presolver.solve(&linear([(1, x), (-3, y)], Relation::Eq, 1)), Some(true));
        assert_eq!(presolver.resolve(x.into()), Some(Term { var: y, scale: 3, offset: 1 }));
        assert_eq!(presolver.model.bounds(y.into()), (0, 2));
    }

    #[test]
    fn requiring_a_literal_fixes_the_one_that_it_was_equated_with() {
        let (model, vars) = model_with([(0, 1); 2]);
        let [a, b] = vars.map(Literal::from);
        let mut presolver = Presolver::new(&model);
        presolver.equate(a, !b).unwrap();
        presolver.require(b).unwrap();
        assert_eq!(presolver.resolve(a.into()), Some(Term::constant(0)));
    }
}
