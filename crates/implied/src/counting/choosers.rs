//! What could be an item: a *chooser*, which takes one of several values, and the literals that say which.

use lacuna_model::{Constraint, Linear, Literal, Map, Member, Model, Reification, Relation, Var};

use super::rows::sums;

/// An item with more values outside a packing's bins is taken to be always free to stay out.
const MAX_ELSEWHERE: i64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Chooser {
    /// A variable.
    Variable(Var),
    /// The Booleans of the sum at this place, of which at most one holds. Its value is the index of that variable.
    Group(usize),
}

/// A literal that holds exactly if a chooser has a value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Test {
    pub(super) chooser: Chooser,
    pub(super) value: i64,
    pub(super) literal: Literal,
}

pub(super) struct Choosers<'a> {
    model: &'a Model,
    /// By Boolean: the test that it is, or that its negation is.
    tests: Map<Var, Test>,
}

/// Whether a sum says that at most one of some Booleans holds, or exactly one.
fn is_group(model: &Model, linear: &Linear) -> bool {
    (linear.rhs == 1 || (linear.rhs, linear.relation) == (-1, Relation::Eq))
        && linear
            .terms
            .iter()
            .all(|&(factor, var)| factor == linear.rhs as i64 && model.is_boolean(var))
}

/// The test that a constraint defines, if it asks whether a variable has or lacks one value.
fn test_of(model: &Model, Member { term, set, reification }: &Member) -> Option<Test> {
    let &Reification::Iff(literal) = reification else { return None };
    let (domain, set) = (model.domain(term.var), set.preimage(*term));
    [(set.clone(), literal), (set.complement(), !literal)].into_iter().find_map(|(set, literal)| {
        let values = domain.intersection(&set);
        let chooser = Chooser::Variable(term.var);
        (values.size() == 1).then(|| Test { chooser, value: values.min(), literal })
    })
}

impl<'a> Choosers<'a> {
    pub(super) fn of(model: &'a Model) -> Self {
        let mut is_summed = vec![false; model.domains.len()];
        for (_, linear) in sums(model) {
            linear.terms.iter().for_each(|term| is_summed[term.1.index()] = true);
        }
        // The Booleans of a disjunction count if it does.
        for constraint in &model.constraints {
            if let Constraint::Clause(literals, Reification::Iff(any)) = constraint
                && is_summed[any.var.index()]
            {
                literals.iter().for_each(|literal| is_summed[literal.var.index()] = true);
            }
        }
        let mut tests = Map::default();
        for constraint in &model.constraints {
            if let Constraint::Member(member) = constraint
                && is_summed[member.reification.enforcer().var.index()]
                && member.reification.enforcer().var != Var::ZERO
                && let Some(test) = test_of(model, member)
            {
                tests.entry(test.literal.var).or_insert(test);
            }
        }
        // A Boolean belongs to one chooser. One that must choose says more, and so comes first.
        let mut groups: Vec<_> = sums(model).filter(|(_, sum)| is_group(model, sum)).collect();
        groups.sort_by_key(|(_, group)| group.relation != Relation::Eq);
        for (place, Linear { terms, .. }) in groups {
            if terms.iter().all(|term| !tests.contains_key(&term.1)) {
                for &(_, var) in terms {
                    let (chooser, value) = (Chooser::Group(place), var.index() as i64);
                    tests.insert(var, Test { chooser, value, literal: var.into() });
                }
            }
        }
        Self { model, tests }
    }

    /// The test that a variable is, or that its negation is.
    pub(super) fn test(&self, var: Var) -> Option<Test> {
        self.tests.get(&var).copied()
    }

    /// The test that a literal is.
    pub(super) fn test_that_is(&self, literal: Literal) -> Option<Test> {
        let test = self.test(literal.var)?;
        if test.literal == literal { Some(test) } else { self.opposite(test) }
    }

    /// The test for the other value, if the chooser has just two.
    pub(super) fn opposite(&self, test: Test) -> Option<Test> {
        let Chooser::Variable(var) = test.chooser else { return None };
        let domain = Some(self.model.domain(var)).filter(|domain| domain.size() == 2)?;
        let value = domain.min() + domain.max() - test.value;
        Some(Test { value, literal: !test.literal, ..test })
    }

    /// The ways for a chooser to take none of these values, which are sorted, as an item lists them.
    pub(super) fn elsewhere(&self, chooser: Chooser, values: &[i64]) -> Vec<(Var, i64)> {
        const ANY: (Var, i64) = (Var::ZERO, 0);
        let (size, is_exact) = match chooser {
            Chooser::Variable(var) => (self.model.domain(var).size(), true),
            Chooser::Group(place) => {
                (self.group(place).terms.len() as i64, self.group(place).relation == Relation::Eq)
            }
        };
        if !is_exact || size - values.len() as i64 > MAX_ELSEWHERE {
            return vec![ANY];
        }
        let is_other = |value: i64| values.binary_search(&value).is_err();
        match chooser {
            Chooser::Variable(var) => {
                let others = self.model.domain(var).values().filter(|&value| is_other(value));
                others.map(|value| (var, value)).collect()
            }
            Chooser::Group(place) => {
                let members = self.group(place).terms.iter().map(|term| term.1);
                members.filter(|var| is_other(var.index() as i64)).map(|var| (var, 1)).collect()
            }
        }
    }

    fn group(&self, place: usize) -> &'a Linear {
        match &self.model.constraints[place] {
            Constraint::Linear(linear) => linear,
            _ => unreachable!("a group is a sum"),
        }
    }
}
