//! A small model and an engine, built side by side.

use fastrand::Rng;
use lacuna_core::{Engine, Filtering, Lit, Propagator, PropagatorId, SignedVar, TRUE, View};
use lacuna_model::{
    self as model, Constraint, IntSet, Linear, Literal, Model, Reification, Relation, Term, Var,
};
use lacuna_propagators::{Differences, Inequality, Task};

/// Variable `k` of the model is variable `k` of the engine.
pub(crate) struct Rig {
    pub(crate) model: Model,
    pub(crate) engine: Engine,
    pub(crate) rng: Rng,
    /// The literals of values that the engine has made, each with its term and its value.
    pub(crate) equalities: Vec<(Lit, Term, i64)>,
    differences: PropagatorId,
    /// The non-optional variables so far, which later terms may repeat.
    plain: Vec<Var>,
}

pub(crate) fn view(term: Term) -> View {
    View::from(SignedVar::positive(term.var.index())).times(term.scale) + term.offset
}

pub(crate) fn lit(literal: Literal) -> Lit {
    Lit::new(literal.var.index() as u32, literal.negated)
}

impl Rig {
    pub(crate) fn new(seed: u64) -> Self {
        let mut engine = Engine::default();
        engine.set_filtering(Filtering::Full);
        let differences = engine.add_propagator(Differences::default());
        Self {
            model: Model::default(),
            engine,
            rng: Rng::with_seed(seed),
            equalities: Vec::new(),
            differences,
            plain: Vec::new(),
        }
    }

    pub(crate) fn chance(&mut self, one_in: u32) -> bool {
        self.rng.u32(..one_in) == 0
    }

    pub(crate) fn require(&mut self, constraint: impl Into<Constraint>) {
        self.model.constraints.push(constraint.into());
    }

    pub(crate) fn post(&mut self, propagator: impl Propagator) {
        self.engine.add_propagator(propagator);
    }

    pub(crate) fn optional(&mut self, least: i64, most: i64, present: Literal) -> Term {
        if least == most {
            return Term::constant(least);
        }
        // Literals of bounds take numbers too.
        while self.model.domains.len() < self.engine.slots() {
            self.model.new_var(IntSet::range(0, 0));
        }
        self.engine.new_optional_var(least, most, lit(present));
        let var = self.model.new_var(IntSet::range(least, most));
        self.plain.extend((present == Literal::TRUE).then_some(var));
        var.into()
    }

    pub(crate) fn int(&mut self, least: i64, most: i64) -> Term {
        self.optional(least, most, Literal::TRUE)
    }

    /// The literal for: a term has this value.
    pub(crate) fn equals(&mut self, term: Term, value: i64) -> Lit {
        let lit = self.engine.equality(view(term), value);
        if self.engine.meaning(lit).var.variable() >= self.model.domains.len() {
            self.equalities.push((lit, term, value));
        }
        lit
    }

    pub(crate) fn boolean(&mut self) -> Literal {
        let literal = Literal::from(self.int(0, 1).var);
        if self.chance(2) { literal } else { !literal }
    }

    /// A Boolean, or in most cases true.
    pub(crate) fn guard(&mut self, one_in: u32) -> Literal {
        if self.chance(one_in) { self.boolean() } else { Literal::TRUE }
    }

    /// A term with up to `width + 1` values from `least` on. Its variable may be negated or old.
    pub(crate) fn term(&mut self, least: i64, width: i64) -> Term {
        let old = self
            .rng
            .choice(&self.plain)
            .copied()
            .filter(|&var| self.model.domain(var).size() <= width + 1);
        let var = match old {
            Some(var) if self.chance(8) => var,
            _ => {
                let (from, width) = (self.rng.i64(-2..=2), self.rng.i64(width / 2..=width));
                self.int(from, from + width).var
            }
        };
        let scale = if self.chance(4) && var != Var::ZERO { -1 } else { 1 };
        let term = Term { var, scale, offset: 0 };
        Term { offset: least - self.model.bounds(term).0, ..term }
    }

    /// A term around zero, perhaps scaled.
    pub(crate) fn any_term(&mut self, width: i64) -> Term {
        let (least, factor) = (self.rng.i64(-width..=1), self.rng.choice([1, 1, 1, 2, 3]).unwrap());
        Term { var: Var::from_index(1), scale: factor, offset: 0 }
            .compose(self.term(least, width))
            .unwrap()
    }

    /// A size from `least` on: a constant in most cases.
    pub(crate) fn size(&mut self, least: i64, most: i64) -> Term {
        let (value, width) = (self.rng.i64(least..=most), if self.chance(5) { 2 } else { 0 });
        self.term(value, width)
    }

    /// `guard -> the sum <= 0`, in the model and as a difference. Other sums are left out.
    pub(crate) fn difference(&mut self, guard: Literal, terms: &[Term]) -> bool {
        let linear = Linear::new(terms.iter().map(|&term| (1, term)), Relation::Le, 0).unwrap();
        let signed = |index| {
            linear
                .terms
                .get(index)
                .map_or(SignedVar::ZERO, |&(scale, var)| view(Term { var, scale, offset: 0 }).var)
        };
        let inequality =
            Inequality { guard: lit(guard), terms: [0, 1, 2].map(signed), rhs: linear.rhs as i64 };
        let fits = linear.terms.len() >= 2 && linear.terms.iter().all(|term| term.0.abs() == 1);
        if fits {
            self.engine.extend_propagator(
                self.differences,
                |all: &mut Differences, domains, wake| {
                    all.add(inequality, domains, wake);
                },
            );
            self.require(linear.reified(Reification::If(guard)));
        }
        fits
    }

    /// A task in the model, and the same in the engine.
    pub(crate) fn task_of(
        &mut self,
        start: Term,
        duration: Term,
        present: Literal,
    ) -> (model::Task, Task) {
        let end_presence =
            if self.engine.presence(view(start).var) == TRUE { Literal::TRUE } else { present };
        let end = match (start.as_constant(), duration.as_constant()) {
            (_, Some(length)) => Term { offset: start.offset + length, ..start },
            (Some(time), _) => Term { offset: duration.offset + time, ..duration },
            _ if start.var == duration.var => {
                return self.task_of(start, Term::constant(self.model.bounds(duration).1), present);
            }
            _ => {
                let (starts, lengths) = (self.model.bounds(start), self.model.bounds(duration));
                let end = self.optional(starts.0 + lengths.0, starts.1 + lengths.1, end_presence);
                self.plain.retain(|&var| var != end.var);
                assert!(
                    self.difference(end_presence, &[start, duration, -end])
                        && self.difference(end_presence, &[-start, -duration, end])
                );
                end
            }
        };
        let task = Task {
            start: view(start),
            duration: view(duration),
            end: view(end),
            present: lit(present),
        };
        (model::Task { start, duration, present }, task)
    }

    /// A random task. It is optional one time in `optional`, and its start then often is too.
    pub(crate) fn task(&mut self, least_duration: i64, optional: u32) -> (model::Task, Task) {
        let (present, least, width) =
            (self.guard(optional), self.rng.i64(-3..=0), self.rng.i64(2..=6));
        let start = if present != Literal::TRUE && self.chance(2) {
            self.optional(least, least + width, present)
        } else {
            self.term(least, width)
        };
        let duration = self.size(least_duration, 3);
        self.task_of(start, duration, present)
    }

    pub(crate) fn tasks(
        &mut self,
        count: usize,
        least_duration: i64,
        optional: u32,
    ) -> (Vec<model::Task>, Vec<Task>) {
        (0..count).map(|_| self.task(least_duration, optional)).unzip()
    }
}
