//! Relative reasoning, for variables whose bounds creep.
//!
//! Learned clauses speak of bounds. So a conflict that rests on the *distance* between two times is
//! met again at each moment of the horizon. Here the constraints on such variables are stated again
//! as clauses on *atoms*: literals for linear inequalities, such as `start(a) < end(b)`. A search that
//! decides the atoms first meets that conflict once. What is then left is a linear system, for
//! the precedence propagator and [`Elimination`] to refute.
//!
//! All that is added is implied, and gives each solution of the model one of its own.

mod arithmetic;
mod atoms;
mod catalogue;
mod tasks;

use atoms::Atoms;
use lacuna_core::{Bounds, Engine, Lit, PropagatorId, SignedVar, View};
use lacuna_model::{Constraint, Disjunctive, Map, Model, Term, Var};
use lacuna_params as params;
use lacuna_propagators::arithmetic::Elimination;

use super::{Images, Order, Orders, Precedences, Sum};

/// An inequality `guard -> sum` that lowering has added, on a literal or a variable of its own.
#[derive(Debug)]
pub(crate) struct Helper {
    pub(super) guard: Lit,
    pub(super) sum: Sum,
    /// The variable, if it is there to tie one down.
    pub(super) defines: Option<SignedVar>,
}

/// What has been stated so far.
#[derive(Debug, Default)]
pub(crate) struct Relative {
    /// A variable that is no wider is only split, and is no member.
    narrow_width: i64,
    /// The variables of the model whose constraints are stated: those that creep, and their neighbours.
    members: Map<Var, ()>,
    /// The parts that are stated, by the place of their constraint and their own number.
    stated: Map<(usize, usize), ()>,
    /// Those that the elimination does not have yet.
    helpers: Vec<Helper>,
    /// How many order literals have joined those.
    orders_seen: usize,
    elimination: Option<PropagatorId>,
    /// By the terms and the right-hand side of its inequality.
    atoms: Map<(Vec<(i64, SignedVar)>, i128), Lit>,
    /// To be decided before any member: the atoms and guards, and then the narrow variables.
    pub(crate) switches: Vec<Lit>,
    pub(crate) narrow: Vec<View>,
    /// The wide variables of the engine that those constraints have.
    pub(crate) wide: Map<usize, ()>,
}

/// States one constraint.
struct Restating<'a> {
    atoms: Atoms<'a>,
    /// Its place in the model.
    place: usize,
}

impl Relative {
    /// With `is_wary`, any integer can be a member.
    pub(crate) fn new(helpers: Vec<Helper>, is_wary: bool) -> Self {
        Self {
            narrow_width: if is_wary { 1 } else { params::CREEP_NARROW.get() },
            helpers,
            ..Self::default()
        }
    }

    /// States the constraints on these variables of the engine, and on their neighbours. Root only.
    pub(crate) fn extend(
        &mut self,
        model: &Model,
        engine: &mut Engine,
        images: &Images,
        precedences: Precedences,
        orders: &Orders,
        is_creeping: impl Fn(SignedVar) -> bool,
    ) {
        let narrow_width = self.narrow_width;
        engine.spend(model.domains.len() + model.constraints.len());
        let wide_view = |var: Var| {
            images
                .view(engine, var.into())
                .filter(|&view| engine.ub(view) - engine.lb(view) > narrow_width)
        };
        let seeds =
            model.vars().filter(|&var| wide_view(var).is_some_and(|view| is_creeping(view.var)));
        let joined = self.admit(model, seeds.collect(), |var| wide_view(var).is_some());

        let elimination =
            *self.elimination.get_or_insert_with(|| engine.add_propagator(Elimination::default()));
        for &Order { lit: guard, end, start } in &orders.literals[self.orders_seen..] {
            self.helpers.push(Helper {
                guard,
                sum: Sum::new([(1, end), (-1, start)], 0),
                defines: None,
            });
        }
        self.orders_seen = orders.literals.len();
        let mut atoms = Atoms { relative: self, engine, images, precedences, elimination };
        for var in joined {
            let view = atoms.view(var.into());
            atoms.add_column(view);
        }
        atoms.adopt_helpers();
        let mut restating = Restating { atoms, place: 0 };
        for (place, constraint) in model.constraints.iter().enumerate() {
            if restating.atoms.relative.touches(constraint) {
                restating.place = place;
                restating.constraint(constraint);
            }
        }
        self.switches.sort_unstable();
        self.switches.dedup();
        self.narrow.sort_unstable_by_key(|view| view.var);
        self.narrow.dedup();
    }

    /// Makes members of the seeds and of their wide neighbours, and returns those that are new.
    fn admit(
        &mut self,
        model: &Model,
        mut joined: Vec<Var>,
        is_wide: impl Fn(Var) -> bool,
    ) -> Vec<Var> {
        joined.retain(|&var| self.members.insert(var, ()).is_none());
        let mut known = 0;
        while known < joined.len() && joined.len() < params::CREEP_GROUP.get() {
            known = joined.len();
            for constraint in &model.constraints {
                if joined.len() < params::CREEP_GROUP.get() && self.touches(constraint) {
                    let mut scope = Vec::new();
                    constraint.for_each_var(|var| scope.push(var));
                    scope.retain(|&var| is_wide(var));
                    if scope.len() <= params::CREEP_SCOPE.get() {
                        joined.extend(
                            scope.into_iter().filter(|&var| self.members.insert(var, ()).is_none()),
                        );
                    }
                }
            }
        }
        joined
    }

    fn touches(&self, constraint: &Constraint) -> bool {
        let mut touches = false;
        constraint.for_each_var(|var| touches |= self.members.contains_key(&var));
        touches
    }
}

impl Restating<'_> {
    fn constraint(&mut self, constraint: &Constraint) {
        if self.is_due(usize::MAX) {
            constraint.for_each_var(|var| self.atoms.add_switch(var));
            self.whole(constraint);
        }
        match constraint {
            Constraint::AllDifferent(distinct) => self.all_different(distinct),
            Constraint::Diffn(diffn) => self.diffn(diffn),
            Constraint::Disjunctive(disjunctive) => self.disjunctive(disjunctive),
            Constraint::Cumulative(cumulative) => self.cumulative(cumulative),
            Constraint::Cumulatives(cumulatives) => self.cumulatives(cumulatives),
            Constraint::Reservoir(reservoir) => self.reservoir(reservoir),
            Constraint::SetupSequence(sequence) => self.disjunctive(&Disjunctive {
                tasks: sequence.tasks.clone(),
                is_strict: true,
                is_implied: false,
            }),
            Constraint::Calendar(calendar) => self.calendar(calendar),
            Constraint::Track(track) => self.track(track),
            Constraint::SlidingTimeWindow(window) => self.sliding_time_window(window),
            Constraint::IntervalAndSum(intervals) => self.interval_and_sum(intervals),
            _ => {}
        }
    }

    /// The constraints that are stated all at once. The others are stated for one member at a time.
    fn whole(&mut self, constraint: &Constraint) {
        match constraint {
            Constraint::Linear(linear) => self.linear(linear),
            Constraint::Arithmetic(arithmetic) => self.arithmetic(arithmetic),
            Constraint::Maximum(maximum) => self.maximum(maximum),
            Constraint::Element(element) => self.element(element),
            Constraint::Span(span) => self.span(span),
            _ => {}
        }
    }

    /// Whether a part of the constraint is to be stated now. It is so only once.
    fn is_due(&mut self, part: usize) -> bool {
        let relative = &mut *self.atoms.relative;
        relative.atoms.len() < params::CREEP_ATOMS.get()
            && relative.stated.insert((self.place, part), ()).is_none()
    }

    /// The same for a part that is about these terms, and waits until one of them is a member.
    fn is_due_for(&mut self, part: usize, terms: &[Term]) -> bool {
        terms.iter().any(|term| self.atoms.relative.members.contains_key(&term.var))
            && self.is_due(part)
    }
}
