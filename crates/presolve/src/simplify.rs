//! Rewrites each constraint in its simplest form, until no more variables are fixed or merged.

use lacuna_model::{
    Arithmetic, Constraint, Element, IntSet, LIMIT, Linear, Literal, Map, Maximum, Member,
    Operator, Reification, Relation, Span, Term, Var,
};
use lacuna_params as params;

use crate::Presolver;

impl Presolver {
    pub(crate) fn simplify(&mut self) -> Option<()> {
        for _ in 0..params::PRESOLVE_ROUNDS.get() {
            self.substitute()?;
            let constraints = std::mem::take(&mut self.model.constraints);
            constraints.into_iter().try_for_each(|constraint| self.add(constraint))?;
            self.merge_equivalent_literals()?;
            if !self.is_stale || self.is_infeasible {
                return Some(());
            }
        }
        self.substitute()
    }

    pub(crate) fn keep(&mut self, constraint: impl Into<Constraint>) -> Option<()> {
        self.model.constraints.push(constraint.into());
        Some(())
    }

    /// Adds what is left of a constraint once it has been simplified.
    fn add(&mut self, constraint: Constraint) -> Option<()> {
        match constraint {
            _ if constraint.reification() == Some(Reification::If(Literal::FALSE)) => Some(()),
            Constraint::Linear(linear) => self.linear(linear),
            Constraint::Clause(literals, reification) => self.clause(literals.into(), reification),
            Constraint::Xor(literals, reification) => self.xor(literals.into(), reification),
            Constraint::Member(member) => self.member(*member),
            Constraint::Arithmetic(arithmetic) => self.arithmetic(*arithmetic),
            Constraint::Maximum(maximum) => self.maximum(*maximum),
            Constraint::Element(element) => self.element(*element),
            Constraint::AllDifferent(distinct) => self.all_different(*distinct),
            Constraint::Diffn(diffn) => self.diffn(*diffn),
            Constraint::Table(table) => self.table(*table),
            Constraint::Span(span) => self.span(*span),
            _ => self.keep(constraint),
        }
    }

    /// An alternative whose start and mode are fixed, as for a task that has begun, fixes all else. Its
    /// machine can then see a closed period in its place.
    fn span(&mut self, span: Span) -> Option<()> {
        let has_begun = span.is_alternative && span.parent.start.var == Var::ZERO;
        let chosen = span.children.iter().position(|child| child.present == Literal::TRUE);
        let Some(chosen) = chosen.filter(|_| has_begun) else { return self.keep(span) };
        let Span { parent, mut children, .. } = span;
        let child = children.swap_remove(chosen);
        self.require(parent.present)?;
        children.iter().try_for_each(|other| self.require(!other.present))?;
        self.is_zero([(1, parent.start), (-1, child.start)])?;
        self.is_zero([(1, parent.duration), (-1, child.duration)])
    }

    /// Draws the conclusion from a condition whose truth is known.
    fn settle(&mut self, reification: Reification, holds: bool) -> Option<()> {
        self.require(if holds { !reification.refuter() } else { !reification.enforcer() })
    }

    fn is_zero(&mut self, summands: [(i64, Term); 2]) -> Option<()> {
        self.linear(Linear::new(summands, Relation::Eq, 0)?)
    }

    fn linear(&mut self, mut linear: Linear) -> Option<()> {
        if linear.reification == Reification::Iff(Literal::FALSE) {
            linear = linear.negated().reified(Reification::ALWAYS);
        }
        linear.reduce();
        let Linear { relation, rhs, reification, .. } = linear;
        let (least, most) = linear.range(|var| self.model.bounds(var.into()));
        let is_decided =
            rhs < least || rhs > most || least == most || (relation, rhs) == (Relation::Le, most);
        if is_decided {
            return self.settle(reification, relation.holds(least, rhs));
        }
        if let [(scale, var)] = linear.terms[..] {
            let set = match relation {
                Relation::Le => IntSet::range(-LIMIT, rhs as i64),
                Relation::Eq => IntSet::range(rhs as i64, rhs as i64),
                Relation::Ne => IntSet::range(rhs as i64, rhs as i64).complement(),
            };
            return self.member(Member { term: Term { var, scale, offset: 0 }, set, reification });
        }
        if (relation, reification, linear.terms.len()) == (Relation::Eq, Reification::ALWAYS, 2)
            && self.solve(&linear)?
        {
            return Some(());
        }
        if relation == Relation::Le
            && linear.terms.iter().all(|&(_, var)| self.model.is_boolean(var))
        {
            let step = linear.terms.iter().map(|term| i128::from(term.0.abs())).min()?;
            let mut lows =
                linear.terms.iter().map(|&(factor, var)| Literal { var, negated: factor > 0 });
            if most - step <= rhs {
                return self.clause(lows.collect(), reification);
            } else if let (Reification::If(guard), true) = (reification, least + step > rhs) {
                return lows.try_for_each(|low| self.clause(vec![low], Reification::If(guard)));
            }
        }
        if self.tighten(&mut linear) {
            return self.linear(linear);
        }
        self.keep(linear)
    }

    fn member(&mut self, Member { term, set, reification }: Member) -> Option<()> {
        let domain = self.model.domain(term.var);
        let set = set.preimage(term).intersection(domain);
        match reification {
            _ if set.is_empty() || set == *domain => self.settle(reification, !set.is_empty()),
            Reification::ALWAYS => self.restrict(term.var.into(), &set),
            Reification::Iff(Literal::FALSE) => self.restrict(term.var.into(), &set.complement()),
            _ if self.model.is_boolean(term.var) => {
                self.clause(vec![Literal { var: term.var, negated: set.min() == 0 }], reification)
            }
            _ => self.keep(Member { term: term.var.into(), set, reification }),
        }
    }

    fn clause(&mut self, mut literals: Vec<Literal>, mut reification: Reification) -> Option<()> {
        if let Reification::If(guard) = reification {
            literals.extend((guard != Literal::TRUE).then_some(!guard));
            reification = Reification::ALWAYS;
        }
        literals.retain(|&literal| literal != Literal::FALSE);
        literals.sort_unstable();
        literals.dedup();
        if literals.contains(&Literal::TRUE) || literals.windows(2).any(|pair| pair[0] == !pair[1])
        {
            return self.settle(reification, true);
        }
        match (&literals[..], reification) {
            ([], _) => self.settle(reification, false),
            (_, Reification::Iff(Literal::FALSE)) => {
                literals.iter().try_for_each(|&literal| self.require(!literal))
            }
            (&[only], _) => self.equate(only, reification.enforcer()),
            _ => self.keep(Constraint::Clause(literals.into(), reification)),
        }
    }

    fn xor(&mut self, mut literals: Vec<Literal>, mut reification: Reification) -> Option<()> {
        if let Reification::Iff(result) = reification {
            literals.push(!result);
            reification = Reification::ALWAYS;
        }
        let is_flipped =
            literals.iter().filter(|&&literal| literal == Literal::TRUE).count() % 2 == 1;
        literals.retain(|literal| literal.var != Literal::TRUE.var);
        match literals.first_mut() {
            None => return self.settle(reification, is_flipped),
            Some(first) => first.negated ^= is_flipped,
        }
        match literals[..] {
            [_] => self.clause(literals, reification),
            [a, b] if reification == Reification::ALWAYS => self.equate(a, !b),
            _ => self.keep(Constraint::Xor(literals.into(), reification)),
        }
    }

    fn arithmetic(&mut self, arithmetic: Arithmetic) -> Option<()> {
        let Arithmetic { operator, left, right, result } = arithmetic;
        match (operator, left.as_constant(), right.as_constant()) {
            (Operator::Times, Some(factor), _) => self.is_zero([(factor, right), (-1, result)]),
            (Operator::Times, _, Some(factor)) => self.is_zero([(factor, left), (-1, result)]),
            _ => self.keep(arithmetic),
        }
    }

    fn maximum(&mut self, mut maximum: Maximum) -> Option<()> {
        maximum.terms.sort_unstable();
        maximum.terms.dedup();
        match maximum.terms[..] {
            [only] => self.is_zero([(1, only), (-1, maximum.result)]),
            [a, b] if a == -b => {
                self.restrict(maximum.result, &IntSet::range(0, LIMIT)).and(self.keep(maximum))
            }
            _ => self.keep(maximum),
        }
    }

    fn element(&mut self, element: Element) -> Option<()> {
        self.restrict(element.index, &IntSet::range(1, element.entries.len() as i64))?;
        let place = element.index.as_constant().and_then(|index| usize::try_from(index - 1).ok());
        match place.and_then(|place| element.entries.get(place)) {
            Some(&entry) => self.is_zero([(1, entry), (-1, element.result)]),
            None if element.entries.iter().all(|entry| entry.var == Var::ZERO) => {
                let Element { index, entries, result } = &element;
                let index_values = IntSet::range(1, entries.len() as i64)
                    .preimage(*index)
                    .intersection(self.model.domain(index.var));
                let places = index_values.values().map(|value| index.apply(value));
                let rows = places.map(|place| (place, entries[place as usize - 1].offset));
                let (places, values): (Vec<_>, Vec<_>) =
                    rows.filter(|row| self.model.source(*result, row.1).is_some()).unzip();
                self.restrict(*index, &IntSet::from_values(places))?;
                self.restrict(*result, &IntSet::from_values(values)).and(self.keep(element))
            }
            None => self.keep(element),
        }
    }

    /// Merges two literals that imply each other through binary clauses.
    fn merge_equivalent_literals(&mut self) -> Option<()> {
        let mut seen = Map::default();
        let mut opposites = Vec::new();
        for constraint in &self.model.constraints {
            if let Constraint::Clause(literals, Reification::ALWAYS) = constraint
                && let [a, b] = literals[..]
            {
                opposites.extend(seen.get(&(!a, !b)).map(|()| (a, b)));
                seen.insert((a, b), ());
            }
        }
        opposites.into_iter().try_for_each(|(a, b)| self.equate(a, !b))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{linear, model_with};

    #[test]
    fn a_unit_clause_sets_off_a_chain_that_ends_in_a_domain() {
        let (mut model, [a, b, x]) = model_with([(0, 1), (0, 1), (0, 9)]);
        let [a, b] = [a, b].map(Literal::from);
        model.constraints = vec![
            linear([(1, x)], Relation::Le, 4).reified(Reification::If(b)).into(),
            Constraint::clause([!a, b]),
            Constraint::clause([a]),
        ];
        let mut presolver = Presolver::new(&model);
        presolver.simplify().unwrap();
        assert_eq!(presolver.model.constraints, []);
        assert_eq!(presolver.model.bounds(x.into()), (0, 4));
    }

    #[test]
    fn a_sum_that_only_forbids_all_its_booleans_together_becomes_a_clause() {
        let (mut model, [a, b, c]) = model_with([(0, 1); 3]);
        model.constraints.push(linear([(2, a), (3, b), (4, c)], Relation::Le, 7).into());
        let mut presolver = Presolver::new(&model);
        presolver.simplify().unwrap();
        let clause = Constraint::clause([a, b, c].map(|var| !Literal::from(var)));
        assert_eq!(presolver.model.constraints, [clause]);
    }
}
