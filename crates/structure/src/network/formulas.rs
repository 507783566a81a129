//! Turns one constraint at a time into nodes.

use lacuna_model::{Constraint, IntSet, Literal, Model, Reification, Relation, Sum, Term, Var};

use super::{Formula, Node};

/// The network's own variables stay within this, so that their sums do not overflow.
const FAR: i64 = 1 << 52;

pub(super) struct Formulas<'a> {
    model: &'a Model,
    pub(super) nodes: Vec<Node>,
    pub(super) variables: usize,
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
        Self { model, nodes: Vec::new(), variables: model.domains.len() }
    }

    /// A new variable for a formula, which must lie in this range.
    fn within(&mut self, formula: Formula, least: i64, most: i64) -> Term {
        let result = Var::from_index(self.variables).into();
        self.variables += 1;
        self.nodes.push(Node { formula, result, least, most });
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
    fn assign(&mut self, result: Term, formula: Formula) {
        let (least, most) = self.model.bounds(result);
        let is_within = |entry: &Term| {
            entry.as_constant().is_some_and(|value| self.model.source(result, value).is_some())
        };
        let is_safe =
            matches!(&formula, Formula::Element(_, entries) if entries.iter().all(is_within));
        self.nodes.push(Node { formula, result, least, most });
        if !is_safe && self.model.domain(result.var).ranges().len() > 1 {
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
            Constraint::Member(member) => {
                // A test on one value needs a look only when that value comes or goes.
                let outside = member.set.preimage(member.term).complement();
                let outside = outside.intersection(self.model.domain(member.term.var));
                if outside.size() == 1 {
                    Formula::Test(member.term.var.into(), outside.complement())
                } else {
                    Formula::Test(member.term, member.set.clone())
                }
            }
            Constraint::Clause(literals, _) => {
                let terms = literals.iter().map(|&literal| literal.into());
                Formula::Maximum(terms.chain([Term::constant(0)]).collect())
            }
            _ => {
                let mut plain = constraint.clone();
                if let Some(reification) = plain.reification_mut() {
                    *reification = Reification::ALWAYS;
                }
                Formula::Holds(plain.into())
            }
        }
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
        if result.var != var || formula.inputs().contains(&var) {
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

    /// Gives `sign * var` the least value that these constraints allow, which bound it on that [`side`].
    pub(super) fn push(&mut self, var: Var, sign: i64, constraints: &[&Constraint]) {
        let result = Term { var, scale: sign, offset: 0 };
        let floor = Term::constant(self.model.bounds(result).0);
        let mut bounds = vec![floor];
        for constraint in constraints {
            let guard = constraint.reification().expect("it has a side").enforcer();
            let bound = match constraint {
                _ if guard.var == var => {
                    let truth = self.truth(constraint);
                    let holds = self.term_of(truth);
                    Term { scale: -1, offset: floor.offset + 1, ..holds }
                }
                Constraint::Clause(literals, _) => {
                    let others: Vec<_> =
                        literals.iter().copied().filter(|l| l.var != var).collect();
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
            };
            bounds.push(bound);
        }
        self.assign(result, Formula::Maximum(bounds));
    }

    /// Makes the distance between a term and a formula a violation.
    fn check_equal(&mut self, term: Term, formula: Formula) {
        let mut difference = Sum::default();
        difference.add(1, self.term_of(formula));
        difference.add(-1, term);
        self.within(Formula::Sum(difference), 0, 0);
    }

    /// Makes it a violation for a constraint on known variables to fail.
    pub(super) fn check(&mut self, constraint: &Constraint) {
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
