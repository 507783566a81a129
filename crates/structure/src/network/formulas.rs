//! Turns one constraint at a time into nodes.

use std::collections::BTreeMap;

use lacuna_model::{Constraint, IntSet, Literal, Model, Reification, Relation, Sum, Term, Var};

use super::{FAR, Formula, Lookup, Network, Node};

/// The most values, of all its terms, for which an `all_different` is checked value by value.
const MOST_DISTINCT_VALUES: i64 = 1_000_000;
/// A longer clause is counted, so that a change to one literal does not cost a look at all.
const LONGEST_SCANNED_CLAUSE: usize = 8;

pub(super) struct Formulas<'a> {
    model: &'a Model,
    pub(super) network: Network,
}

fn count_of(literals: &[Literal]) -> Sum {
    let mut sum = Sum::default();
    literals.iter().for_each(|&literal| sum.add(1, literal.into()));
    sum
}

/// 1 if the constraint can only bound the variable from below, and -1 if only from above.
pub(super) fn side(constraint: &Constraint, var: Var) -> Option<i64> {
    let Reification::If(guard) = constraint.reification()? else { return None };
    let wanted = |literal: Literal| Some(if literal.negated { -1 } else { 1 });
    let is_only_mention = || {
        let mut mentions = 0;
        constraint.for_each_var(|other| mentions += usize::from(other == var));
        mentions == 1
    };
    match constraint {
        _ if guard.var == var => wanted(!guard).filter(|_| is_only_mention()),
        Constraint::Clause(literals, Reification::ALWAYS) if is_only_mention() => {
            wanted(*literals.iter().find(|literal| literal.var == var)?)
        }
        Constraint::Linear(linear) if linear.relation == Relation::Le => {
            let place = linear.terms.binary_search_by_key(&var, |term| term.1).ok()?;
            Some(-linear.terms[place].0.signum())
        }
        _ => None,
    }
}

/// A literal under which a constraint gives the variable one value, and that value.
pub(super) fn case(constraint: &Constraint, var: Var) -> Option<(Literal, Sum)> {
    let guard = constraint.reification()?.enforcer();
    match constraint {
        _ if guard.var == var || guard.var == Var::ZERO => None,
        Constraint::Linear(linear) if linear.relation == Relation::Eq => {
            let mut sum = Sum::of(linear);
            let factor = sum.remove(var);
            (factor.abs() == 1).then(|| (guard, sum.times(-factor)))
        }
        Constraint::Member(member) if matches!(member.reification, Reification::If(_)) => {
            let values = member.set.preimage(member.term);
            (values.size() == 1).then(|| (guard, Sum { terms: Vec::new(), constant: values.min() }))
        }
        _ => None,
    }
}

/// `then` if the literal holds, and else `otherwise`.
fn either(literal: Literal, then: Term, otherwise: Term) -> Formula {
    let switch = Term::from(literal);
    Formula::Element(Term { offset: switch.offset + 1, ..switch }, [otherwise, then].into())
}

impl<'a> Formulas<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let ranges = model.domains.iter().map(|domain| (domain.min(), domain.max())).collect();
        let cost = model.goal.cost().unwrap_or(Term::constant(0));
        Self { model, network: Network { ranges, cost, ..Network::default() } }
    }

    /// A new variable for a formula, which must lie in this range.
    pub(super) fn within(&mut self, formula: Formula, least: i64, most: i64) -> Term {
        let result = self.network.new_var(least, most).into();
        self.network.nodes.push(Node { formula, result, least, most });
        result
    }

    fn term_of(&mut self, formula: Formula) -> Term {
        match formula {
            Formula::Sum(Sum { terms, constant }) if terms.len() == 1 => {
                Term { var: terms[0].1, scale: terms[0].0, offset: constant }
            }
            Formula::Sum(Sum { terms, constant }) if terms.is_empty() => Term::constant(constant),
            _ => self.within(formula, -FAR, FAR),
        }
    }

    /// Gives a term of the model the value of a formula.
    pub(super) fn assign(&mut self, result: Term, formula: Formula) {
        let (least, most) = self.model.bounds(result);
        let has_holes = self.model.domain(result.var).ranges().len() > 1;
        let is_within = |entry: &Term| {
            entry.as_constant().is_some_and(|value| self.model.source(result, value).is_some())
        };
        let needs_check = has_holes
            && !matches!(&formula, Formula::Element(_, entries) if entries.iter().all(is_within));
        self.network.nodes.push(Node { formula, result, least, most });
        if needs_check {
            self.check_domain(result.var);
        }
    }

    /// Makes it a violation for a variable to lie outside its domain.
    pub(super) fn check_domain(&mut self, var: Var) {
        self.within(Formula::Test(var.into(), self.model.domain(var).clone()), 1, 1);
    }

    /// Whether the condition of a constraint holds, whatever its reification.
    fn truth(&mut self, constraint: &Constraint) -> Formula {
        match constraint {
            Constraint::Linear(linear) => {
                let set = match linear.relation {
                    Relation::Le => IntSet::range(-lacuna_model::LIMIT, 0),
                    Relation::Eq => IntSet::range(0, 0),
                    Relation::Ne => IntSet::range(0, 0).complement(),
                };
                Formula::Test(self.term_of(Formula::Sum(Sum::of(linear))), set)
            }
            Constraint::Member(member) => Formula::Test(member.term, member.set.clone()),
            Constraint::Clause(literals, _) if literals.len() > LONGEST_SCANNED_CLAUSE => {
                Formula::Test(self.term_of(Formula::Sum(count_of(literals))), IntSet::range(1, FAR))
            }
            Constraint::Clause(literals, _) => {
                let terms = literals.iter().map(|&literal| literal.into());
                Formula::Maximum(terms.chain([Term::constant(0)]).collect())
            }
            Constraint::Xor(literals, _) => self.parity(literals, 1),
            _ => {
                let mut plain = constraint.clone();
                if let Some(reification) = plain.reification_mut() {
                    *reification = Reification::ALWAYS;
                }
                Formula::Holds(plain.into())
            }
        }
    }

    /// Whether the number of some literals that hold leaves this remainder when it is halved.
    fn parity(&mut self, literals: &[Literal], remainder: i64) -> Formula {
        let counts = (remainder..=literals.len() as i64).step_by(2);
        Formula::Test(self.term_of(Formula::Sum(count_of(literals))), IntSet::from_values(counts))
    }

    /// Defines the one unknown variable of a constraint, if the constraint is a function for it.
    pub(super) fn define(&mut self, constraint: &Constraint, var: Var) -> bool {
        let (result, formula) = match (constraint, constraint.reification()) {
            (Constraint::Maximum(c), _) if !c.terms.is_empty() => {
                (c.result, Formula::Maximum(c.terms.clone()))
            }
            (Constraint::Element(c), _) if !c.entries.is_empty() => {
                (c.result, Formula::Element(c.index, c.entries.clone()))
            }
            (Constraint::Arithmetic(c), _) => {
                (c.result, Formula::Arithmetic(c.operator, c.left, c.right))
            }
            (Constraint::Linear(linear), Some(Reification::ALWAYS))
                if linear.relation == Relation::Eq =>
            {
                let mut sum = Sum::of(linear);
                let factor = sum.remove(var);
                let result = Term { var, scale: factor.abs(), offset: 0 };
                (result, Formula::Sum(sum.times(-factor.signum())))
            }
            (Constraint::Xor(literals, _), Some(Reification::ALWAYS)) => {
                let (own, others): (Vec<Literal>, Vec<_>) =
                    literals.iter().partition(|literal| literal.var == var);
                let [literal] = own[..] else { return false };
                (literal.into(), self.parity(&others, 0))
            }
            (_, Some(Reification::Iff(literal))) if literal.var == var => {
                let mut mentions = 0;
                constraint.for_each_var(|other| mentions += usize::from(other == var));
                if mentions > 1 {
                    return false;
                }
                (literal.into(), self.truth(constraint))
            }
            _ => return false,
        };
        let is_entry = matches!(&formula, Formula::Element(_, entries) if entries.iter().any(|entry| entry.var == var));
        if result.var != var || is_entry || formula.direct_inputs().contains(&var) {
            return false;
        }
        self.assign(result, formula);
        true
    }

    /// Gives a variable the value of the last of these [`case`]s that holds, as `if` and `else` do.
    pub(super) fn choose(&mut self, var: Var, cases: Vec<(Literal, Sum)>) {
        let mut value = Sum { terms: Vec::new(), constant: self.model.domain(var).min() };
        for (guard, case) in cases {
            let [then, otherwise] = [case, value].map(|sum| self.term_of(Formula::Sum(sum)));
            value = Sum::default();
            value.add(1, self.term_of(either(guard, then, otherwise)));
        }
        self.assign(var.into(), Formula::Sum(value));
    }

    /// The least value that a constraint allows `sign * var`, which it bounds on that [`side`]. It is at
    /// most `floor` where the constraint allows any.
    pub(super) fn bound(&mut self, constraint: &Constraint, var: Var, floor: Term) -> Term {
        let guard = constraint.reification().expect("it has a side").enforcer();
        match constraint {
            _ if guard.var == var => {
                let truth = self.truth(constraint);
                let holds = self.term_of(truth);
                Term { scale: -1, offset: floor.offset + 1, ..holds }
            }
            Constraint::Clause(literals, _) => {
                let others: Vec<_> = literals.iter().copied().filter(|l| l.var != var).collect();
                let mut missing = count_of(&others).times(-1);
                missing.constant += floor.offset + 1;
                self.term_of(Formula::Sum(missing))
            }
            Constraint::Linear(linear) => {
                let mut rest = Sum::of(linear);
                let divisor = rest.remove(var).abs();
                let mut bound = self.term_of(Formula::Sum(rest));
                if divisor > 1 {
                    bound = self.term_of(Formula::Ceiling(bound, divisor));
                }
                if guard != Literal::TRUE {
                    bound = self.term_of(either(guard, bound, floor));
                }
                bound
            }
            _ => unreachable!("{constraint:?} has no side"),
        }
    }

    /// Gives `sign * var` the least value that these constraints allow, which bound it on that [`side`].
    pub(super) fn push(&mut self, var: Var, sign: i64, constraints: &[&Constraint]) {
        let result = Term { var, scale: sign, offset: 0 };
        let floor = Term::constant(self.model.bounds(result).0);
        let mut bounds = vec![floor];
        bounds.extend(constraints.iter().map(|constraint| self.bound(constraint, var, floor)));
        self.network.pushed.push(self.network.nodes.len());
        self.assign(result, Formula::Maximum(bounds));
    }

    /// Makes it a violation for several terms to have one value, unless they have too many values.
    fn check_each_value(&mut self, terms: &[Term]) -> bool {
        let ranges = &self.network.ranges;
        let width = |term: &Term| ranges[term.var.index()].1 - ranges[term.var.index()].0;
        let is_narrow = |term: &Term| width(term) <= 4 * terms.len() as i64;
        if !terms.iter().all(is_narrow)
            || terms.iter().map(width).sum::<i64>() > MOST_DISTINCT_VALUES
        {
            return false;
        }
        let mut takers = BTreeMap::<i64, Vec<Lookup>>::new();
        for &term in terms {
            let (least, most) = ranges[term.var.index()];
            for value in least..=most {
                let lookup = Lookup { var: term.var, amounts: vec![(value, 1)] };
                takers.entry(term.apply(value)).or_default().push(lookup);
            }
        }
        for mut lookups in takers.into_values() {
            let constant = lookups.extract_if(.., |lookup| lookup.var == Var::ZERO).count() as i64;
            self.within(Formula::Total(Sum { terms: Vec::new(), constant }, lookups), 0, 1);
        }
        true
    }

    /// Makes the distance between a term and a formula a violation.
    pub(super) fn check_equal(&mut self, term: Term, formula: Formula) {
        let mut difference = Sum::default();
        difference.add(1, self.term_of(formula));
        difference.add(-1, term);
        self.within(Formula::Sum(difference), 0, 0);
    }

    /// Makes it a violation for a constraint on known variables to fail.
    pub(super) fn check(&mut self, constraint: &Constraint) {
        if matches!(constraint, Constraint::AllDifferent(c) if self.check_each_value(&c.terms)) {
            return;
        }
        match (constraint, constraint.reification()) {
            (Constraint::Linear(linear), Some(Reification::ALWAYS))
                if linear.relation != Relation::Ne =>
            {
                let least = if linear.relation == Relation::Eq { 0 } else { -FAR };
                self.within(Formula::Sum(Sum::of(linear)), least, 0);
            }
            (Constraint::Clause(literals, _), Some(Reification::ALWAYS)) => {
                self.within(Formula::Sum(count_of(literals)), 1, FAR);
            }
            (Constraint::Maximum(c), _) if !c.terms.is_empty() => {
                self.check_equal(c.result, Formula::Maximum(c.terms.clone()));
            }
            (Constraint::Element(c), _) if !c.entries.is_empty() => {
                self.check_equal(c.result, Formula::Element(c.index, c.entries.clone()));
            }
            (Constraint::Arithmetic(c), _) => {
                self.check_equal(c.result, Formula::Arithmetic(c.operator, c.left, c.right));
            }
            (Constraint::Linear(linear), Some(Reification::If(guard)))
                if linear.relation != Relation::Ne =>
            {
                let least = if linear.relation == Relation::Eq { 0 } else { -FAR };
                let miss = self.term_of(Formula::Sum(Sum::of(linear)));
                self.within(either(guard, miss, Term::constant(0)), least, 0);
            }
            (_, None) => _ = self.within(Formula::Excess(constraint.clone().into()), 0, 0),
            (_, Some(Reification::ALWAYS)) => {
                let truth = self.truth(constraint);
                self.within(truth, 1, 1);
            }
            (_, Some(reification)) => {
                let (truth, mut slack) = (self.truth(constraint), Sum::default());
                slack.add(1, self.term_of(truth));
                slack.add(-1, reification.enforcer().into());
                let most = if matches!(reification, Reification::Iff(_)) { 0 } else { 1 };
                self.within(Formula::Sum(slack), 0, most);
            }
        }
    }
}
