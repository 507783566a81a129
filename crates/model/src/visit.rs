//! The variables of a constraint: listing them, and replacing them.

use std::sync::Arc;

use crate::{Constraint, Goal, Linear, Literal, Map, Reification, Task, Term, Var};

impl Constraint {
    /// Calls `visit` for each mention of a variable, [`Var::ZERO`] included.
    pub fn for_each_var(&self, mut visit: impl FnMut(Var)) {
        let mut visit_tasks = |tasks: &[Task]| {
            let vars = tasks.iter().flat_map(|t| [t.start.var, t.duration.var, t.present.var]);
            vars.for_each(&mut visit);
        };
        match self {
            Self::Linear(linear) => {
                linear.terms.iter().for_each(|&(_, var)| visit(var));
                visit(linear.reification.enforcer().var);
            }
            Self::Clause(literals, reification) | Self::Xor(literals, reification) => {
                literals.iter().for_each(|literal| visit(literal.var));
                visit(reification.enforcer().var);
            }
            Self::Member(c) => {
                [c.term.var, c.reification.enforcer().var].into_iter().for_each(visit)
            }
            Self::Arithmetic(c) => [c.left, c.right, c.result].iter().for_each(|t| visit(t.var)),
            Self::Maximum(c) => c.terms.iter().chain([&c.result]).for_each(|t| visit(t.var)),
            Self::Element(c) => {
                c.entries.iter().chain([&c.index, &c.result]).for_each(|term| visit(term.var));
            }
            Self::Cumulative(c) => {
                visit_tasks(&c.tasks);
                c.demands.iter().chain([&c.capacity]).for_each(|term| visit(term.var));
            }
            Self::Disjunctive(c) => visit_tasks(&c.tasks),
        }
    }
}

/// Puts a term in place of each variable. A Boolean must get a literal or a constant.
///
/// Each method gives `None` if a number would leave its range.
pub struct Substitution<F> {
    replace: F,
    /// Arrays done so far, by address, so that those shared stay shared. Each entry also holds the
    /// original, whose address therefore cannot be used again.
    arrays: Map<*const Term, [Arc<[Term]>; 2]>,
}

impl<F: Fn(Var) -> Term> Substitution<F> {
    /// The substitution that `replace` describes.
    pub fn new(replace: F) -> Self {
        Self { replace, arrays: Map::default() }
    }

    /// Rewrites a term.
    pub fn term(&self, term: &mut Term) -> Option<()> {
        *term = term.compose((self.replace)(term.var))?;
        Some(())
    }

    /// Rewrites some terms.
    pub fn terms<'a>(&self, terms: impl IntoIterator<Item = &'a mut Term>) -> Option<()> {
        terms.into_iter().try_for_each(|term| self.term(term))
    }

    /// Rewrites a goal.
    pub fn goal(&self, goal: &mut Goal) -> Option<()> {
        match goal {
            Goal::Satisfy => Some(()),
            Goal::Minimise(term) | Goal::Maximise(term) => self.term(term),
        }
    }

    /// Rewrites a constraint.
    pub fn constraint(&mut self, constraint: &mut Constraint) -> Option<()> {
        match constraint {
            Constraint::Linear(linear) => self.linear(linear),
            Constraint::Clause(literals, reification) | Constraint::Xor(literals, reification) => {
                literals.iter_mut().try_for_each(|literal| self.literal(literal))?;
                self.reification(reification)
            }
            Constraint::Member(c) => {
                self.term(&mut c.term).and(self.reification(&mut c.reification))
            }
            Constraint::Arithmetic(c) => self.terms([&mut c.left, &mut c.right, &mut c.result]),
            Constraint::Maximum(c) => self.terms(c.terms.iter_mut().chain([&mut c.result])),
            Constraint::Element(c) => {
                self.array(&mut c.entries)?;
                self.terms([&mut c.index, &mut c.result])
            }
            Constraint::Cumulative(c) => {
                self.tasks(&mut c.tasks)?;
                self.terms(c.demands.iter_mut().chain([&mut c.capacity]))
            }
            Constraint::Disjunctive(c) => self.tasks(&mut c.tasks),
        }
    }

    fn literal(&self, literal: &mut Literal) -> Option<()> {
        let positive = (self.replace)(literal.var).as_literal()?;
        *literal = if literal.negated { !positive } else { positive };
        Some(())
    }

    fn reification(&self, reification: &mut Reification) -> Option<()> {
        let (Reification::If(literal) | Reification::Iff(literal)) = reification;
        self.literal(literal)?;
        if *literal == Literal::TRUE {
            *reification = Reification::ALWAYS;
        }
        Some(())
    }

    fn linear(&self, linear: &mut Linear) -> Option<()> {
        if linear.terms.iter().any(|&(_, var)| (self.replace)(var) != var.into()) {
            let summands = linear.terms.iter().map(|&(factor, var)| (factor, (self.replace)(var)));
            *linear =
                Linear::new(summands, linear.relation, linear.rhs)?.reified(linear.reification);
        }
        self.reification(&mut linear.reification)
    }

    fn tasks<'a>(&self, tasks: impl IntoIterator<Item = &'a mut Task>) -> Option<()> {
        tasks.into_iter().try_for_each(|task| {
            self.terms([&mut task.start, &mut task.duration])?;
            self.literal(&mut task.present)
        })
    }

    fn array(&mut self, array: &mut Arc<[Term]>) -> Option<()> {
        if !self.arrays.contains_key(&array.as_ptr()) {
            let mut terms = array.to_vec();
            self.terms(&mut terms)?;
            let new = if terms[..] == array[..] { array.clone() } else { terms.into() };
            self.arrays.insert(array.as_ptr(), [array.clone(), new]);
        }
        *array = self.arrays[&array.as_ptr()][1].clone();
        Some(())
    }
}
