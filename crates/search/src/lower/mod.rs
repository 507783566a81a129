//! Lowering: from a model to variables, clauses and propagators in an engine.

mod arithmetic;
mod catalogue;
mod counting;
mod diagram;
mod logic;
mod orders;
mod rectangles;
mod relative;
mod resources;
mod tables;
mod tasks;
mod values;
mod variables;

use lacuna_core::{Engine, Filtering, Lit, Priority, Propagator, SignedVar, View};
use lacuna_model::{Constraint, Map, Model, Strategy};
use lacuna_propagators::Task;
use lacuna_propagators::resource::{Resource, Timetable};
pub(crate) use orders::{Orders, Precedences, Sum};
pub(crate) use relative::{Helper, Relative, WIDE};
pub(crate) use values::Unnamed;
pub(crate) use variables::Images;

use crate::Options;

/// About how many literals of values, and clauses on them, a model may get where propagators on
/// bounds would do without.
const ALLOWANCE: i64 = 3_000_000;

/// A resource in an engine.
pub(crate) struct Posted {
    pub(crate) resource: Resource,
    /// Whether each two of its tasks have an order literal.
    pub(crate) has_literals: bool,
}

/// A model in an engine.
pub(crate) struct Lowered {
    pub(crate) engine: Engine,
    pub(crate) images: Images,
    pub(crate) precedences: Precedences,
    pub(crate) orders: Orders,
    /// The resources whose tasks a search can reorder.
    pub(crate) resources: Vec<Posted>,
    /// What can take values from a domain without showing it there.
    pub(crate) unnamed: Vec<Unnamed>,
    pub(crate) helpers: Vec<Helper>,
    /// What better solutions make smaller.
    pub(crate) cost: Option<View>,
}

struct Lowering<'a> {
    model: &'a Model,
    filtering: Filtering,
    /// What is left of [`ALLOWANCE`].
    allowance: i64,
    engine: Engine,
    images: Images,
    precedences: Precedences,
    orders: Orders,
    resources: Vec<Posted>,
    /// `None` if no search annotation looks at holes.
    unnamed: Option<Vec<Unnamed>>,
    helpers: Vec<Helper>,
    is_frugal: bool,
    is_wary: bool,
    conjunctions: Map<(Lit, Lit), Lit>,
    /// Variables that equal a scaled one.
    unscaled: Map<(i64, SignedVar), SignedVar>,
    /// Variables that equal a start plus a scaled duration.
    ends: Map<(SignedVar, i64, SignedVar), SignedVar>,
    /// By the presence of an alternative's child: that child, its parent, and a number for the
    /// alternative.
    parents: Map<Lit, (Task, Task, u32)>,
    alternatives: u32,
    /// The tasks of each disjunctive constraint.
    sequences: Vec<Vec<Task>>,
}

pub(crate) fn lower(model: &Model, options: &Options) -> Lowered {
    let filtering = options.filtering;
    let mut engine = Engine::default();
    engine.set_filtering(filtering);
    let precedences = Precedences::new(&mut engine);
    let images = Images::new(model, &mut engine);
    let mut lowering = Lowering {
        model,
        filtering,
        allowance: if options.checks.is_frugal { 0 } else { ALLOWANCE },
        engine,
        images,
        precedences,
        orders: Orders::default(),
        resources: Vec::new(),
        unnamed: model.search.strategies.iter().any(Strategy::sees_holes).then(Vec::new),
        helpers: Vec::new(),
        is_wary: options.checks.is_wary,
        is_frugal: options.checks.is_frugal,
        conjunctions: Map::default(),
        unscaled: Map::default(),
        ends: Map::default(),
        parents: Map::default(),
        alternatives: 0,
        sequences: Vec::new(),
    };
    // Later stages use what earlier ones have learned about tasks.
    let stage = |constraint: &Constraint| match constraint {
        Constraint::Span(_) => 0,
        Constraint::Cumulative(_) | Constraint::Cumulatives(_) | Constraint::Disjunctive(_) => 1,
        Constraint::Track(_) | Constraint::SlidingTimeWindow(_) => 2,
        Constraint::Diffn(_) | Constraint::AllDifferent(_) => 2,
        _ => 3,
    };
    for current in 0..=3 {
        let due = model.constraints.iter().filter(|&constraint| stage(constraint) == current);
        due.for_each(|constraint| lowering.constraint(constraint));
    }
    // The model's search branches on views.
    model.search.terms().for_each(|term| _ = lowering.view(term));
    let cost = model.goal.cost().map(|cost| lowering.view(cost));
    let Lowering {
        mut engine, images, precedences, mut orders, resources, unnamed, helpers, ..
    } = lowering;
    orders.post_pairs(&mut engine, &precedences);
    Lowered {
        engine,
        images,
        precedences,
        orders,
        resources,
        unnamed: unnamed.unwrap_or_default(),
        helpers,
        cost,
    }
}

impl Lowering<'_> {
    fn constraint(&mut self, constraint: &Constraint) {
        match constraint {
            Constraint::Linear(linear) => self.linear(linear),
            Constraint::Clause(literals, reification) => self.clause(literals, *reification),
            Constraint::Xor(literals, reification) => self.xor(literals, *reification),
            Constraint::Member(member) => self.member(member),
            Constraint::Arithmetic(arithmetic) => self.arithmetic(arithmetic),
            Constraint::Maximum(maximum) => self.maximum(maximum),
            Constraint::Element(element) => self.element(element),
            Constraint::AllDifferent(distinct) => self.all_different(distinct),
            Constraint::Circuit(circuit) => self.circuit(circuit),
            Constraint::Inverse(inverse) => self.inverse(inverse),
            Constraint::Diffn(diffn) => self.diffn(diffn),
            Constraint::Table(table) => self.table(table),
            Constraint::Regular(regular) => self.regular(regular),
            Constraint::Cumulative(cumulative) => self.cumulative(cumulative),
            Constraint::Disjunctive(disjunctive) => self.disjunctive(disjunctive),
            Constraint::Cumulatives(cumulatives) => self.cumulatives(cumulatives),
            Constraint::Span(span) => self.span(span),
            Constraint::Calendar(calendar) => self.calendar(calendar),
            Constraint::Track(track) => self.track(track),
            Constraint::SlidingTimeWindow(window) => self.sliding_time_window(window),
            Constraint::IntervalAndSum(intervals) => self.interval_and_sum(intervals),
        }
    }

    /// Takes this much of the allowance, if it is there.
    fn affords(&mut self, size: i64) -> bool {
        let is_there = size <= self.allowance;
        self.allowance -= if is_there { size } else { 0 };
        is_there
    }

    fn post_timetable(&mut self, resource: Resource) {
        let timetable = Timetable::new(resource, &self.engine);
        self.post(if self.is_frugal { timetable.leaping_after(0) } else { timetable });
    }

    /// Posts `guard -> sum`, which is not in the model. `defines` is a new variable that it ties down.
    fn post_helper(&mut self, guard: Lit, sum: Sum, defines: Option<SignedVar>) {
        if self.is_wary || sum.terms.iter().any(|&(_, var)| self.width(var.into()) > WIDE) {
            self.helpers.push(Helper { guard, sum: sum.clone(), defines });
        }
        self.precedences.at_most(&mut self.engine, guard, sum);
    }

    /// The same for `guard -> sum = rhs`.
    fn define(&mut self, guard: Lit, equation: Sum, var: SignedVar) {
        self.post_helper(guard, equation.flipped(), Some(var));
        self.post_helper(guard, equation, Some(var));
    }

    fn note_unnamed(&mut self, unnamed: impl FnOnce() -> Unnamed) {
        if let Some(all) = &mut self.unnamed {
            all.push(unnamed());
        }
    }

    fn post(&mut self, propagator: impl Propagator) {
        if propagator.priority() != Priority::Costly || self.filtering != Filtering::Basic {
            self.engine.add_propagator(propagator);
        }
    }
}
