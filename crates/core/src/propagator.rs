//! The [`Propagator`] trait, and what a propagator may read and do.

use std::any::Any;
use std::ops::Deref;

use crate::domains::{Position, Reason};
use crate::{Bound, Bounds, Conflict, Domains, Lit, PropagatorId, SignedVar, TRUE, View};

/// When a propagator runs: no propagator starts while a cheaper one is waiting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    /// Constant work for each change.
    Immediate,
    /// A short pass over its variables.
    Cheap,
    /// A pass over a larger structure.
    Moderate,
    /// A filter that the constraint is complete without. The engine skips it where it does not
    /// pay, so it must not use tags.
    Costly,
    /// A filter that the constraints are complete without, and that keeps to a budget of its own.
    Last,
}

/// A filtering rule that explains itself.
///
/// Unless it is [`Priority::Costly`] or later, it must fail when its variables are fixed to a non-solution.
pub trait Propagator: Any {
    /// The name under which the statistics list it.
    fn name(&self) -> &'static str;

    /// Says which changes wake it. It also runs once at the start.
    fn subscribe(&self, subscriptions: &mut Subscriptions);

    /// Tightens bounds.
    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict>;

    /// Gives premises that imply `needed`: a bound passed to [`Context::infer`] with this `hint`,
    /// or a weaker one on the same variable. Slack should go to weaker premises.
    fn explain(&mut self, hint: u32, needed: Bound, _why: &mut Explanation) {
        unreachable!("{} cannot explain {needed:?} with hint {hint}", self.name())
    }

    /// How soon it runs.
    fn priority(&self) -> Priority {
        Priority::Cheap
    }

    /// Whether one call reaches its own fixed point, so that its own changes need not wake it.
    /// Those include the bound behind any literal that it sets.
    fn is_idempotent(&self) -> bool {
        false
    }
}

/// The changes that wake a propagator. Those with a tag are listed in [`Context::changes`].
#[derive(Debug, Default)]
pub struct Subscriptions {
    /// The index of a signed variable or a literal, the tag, and a literal that must not be false.
    pub(crate) entries: Vec<(usize, Option<u32>, Lit)>,
}

impl Subscriptions {
    /// Wakes when the view's lower bound rises.
    pub fn lower(&mut self, view: View, tag: Option<u32>) {
        self.lower_while(TRUE, view, tag);
    }

    /// The same, for as long as a literal is not false.
    pub fn lower_while(&mut self, guard: Lit, view: View, tag: Option<u32>) {
        if !view.is_constant() {
            self.entries.push((view.var.index(), tag, guard));
        }
    }

    /// Wakes when either bound of the view moves.
    pub fn bounds(&mut self, view: View, tag: Option<u32>) {
        self.lower(view, tag);
        self.lower(-view, tag);
    }

    /// Wakes when the literal becomes true.
    pub fn literal(&mut self, lit: Lit, tag: Option<u32>) {
        if lit.vidx() != 0 {
            self.entries.push((lit.lidx(), tag, TRUE));
        }
    }
}

/// A running propagator's access to the domains. It reads through [`Bounds`] and [`Domains`].
#[derive(Debug)]
pub struct Context<'a> {
    pub(crate) domains: &'a mut Domains,
    pub(crate) owner: PropagatorId,
    pub(crate) changes: &'a [u32],
    pub(crate) work: u64,
    pub(crate) clock: u64,
}

impl Deref for Context<'_> {
    type Target = Domains;

    #[inline]
    fn deref(&self) -> &Domains {
        self.domains
    }
}

impl Bounds for Context<'_> {
    #[inline]
    fn lower(&self, var: SignedVar) -> i64 {
        self.domains.lower(var)
    }

    #[inline]
    fn is_true(&self, lit: Lit) -> bool {
        self.domains.is_true(lit)
    }
}

impl<'a> Context<'a> {
    /// The tags of the changes since the last call, perhaps with repeats.
    #[inline]
    pub fn changes(&self) -> &'a [u32] {
        self.changes
    }

    /// Sets a bound. [`Propagator::explain`] gets `hint` back if the reason is ever needed.
    #[inline]
    pub fn infer(&mut self, bound: Bound, hint: u32) -> Result<(), Conflict> {
        self.domains.set(bound, Reason::Lazy(self.owner, hint))
    }

    /// Makes a literal true, as [`infer`](Self::infer) sets a bound.
    #[inline]
    pub fn infer_literal(&mut self, lit: Lit, hint: u32) -> Result<(), Conflict> {
        self.infer(self.meaning(lit), hint)
    }

    /// Puts numbers aside for an explanation, and returns the hint that finds them again through
    /// [`Explanation::recall`]. They go when the search backtracks.
    #[inline]
    pub fn note<const N: usize>(&mut self, numbers: [i64; N]) -> u32 {
        let notes = &mut self.domains.trail.notes;
        notes.extend(numbers);
        (notes.len() - N) as u32
    }

    /// Sets a bound and explains it at once. `explain` runs only if the bound is new.
    #[inline]
    pub fn infer_because(
        &mut self,
        bound: Bound,
        explain: impl FnOnce(&mut Explanation),
    ) -> Result<(), Conflict> {
        if self.holds(bound) {
            return Ok(());
        }
        let mut premises = std::mem::take(&mut self.domains.trail.premises);
        let start = premises.len() as u32;
        explain(&mut Explanation {
            domains: self.domains,
            moment: self.trail.end(),
            premises: &mut premises,
        });
        let reason = Reason::Stored(start, premises.len() as u32);
        self.domains.trail.premises = premises;
        self.domains.set(bound, reason)
    }

    /// Fails, because the premises that `explain` gives cannot all hold.
    pub fn fail(&mut self, explain: impl FnOnce(&mut Explanation)) -> Result<(), Conflict> {
        self.infer_because(Bound::FALSE, explain)
    }

    /// All the work that the engine had done when this call began.
    pub fn clock(&self) -> u64 {
        self.clock
    }

    /// Counts work done, in about the cost of reading one clause.
    #[inline]
    pub fn spend(&mut self, work: usize) {
        self.work += work as u64;
    }
}

/// Collects premises. Through [`Bounds`] it shows the domains as they stood at the inference.
#[derive(Debug)]
pub struct Explanation<'a> {
    pub(crate) domains: &'a Domains,
    pub(crate) moment: Position,
    pub(crate) premises: &'a mut Vec<Bound>,
}

impl Bounds for Explanation<'_> {
    #[inline]
    fn lower(&self, var: SignedVar) -> i64 {
        self.domains.lower_before(var, self.moment)
    }

    #[inline]
    fn holds(&self, bound: Bound) -> bool {
        self.domains.holds(bound) && self.lower(bound.var) >= bound.value
    }

    #[inline]
    fn is_true(&self, lit: Lit) -> bool {
        self.domains.is_true(lit) && self.domains.fact_of(lit).event < self.moment
    }
}

impl<'a> Explanation<'a> {
    /// Adds a premise, which must have held at the inference.
    #[inline]
    pub fn add(&mut self, premise: Bound) {
        debug_assert!(self.holds(premise), "the premise {premise:?} did not hold");
        if premise.var.variable() != 0 {
            self.premises.push(premise);
        }
    }

    /// Adds a literal as a premise.
    #[inline]
    pub fn add_literal(&mut self, premise: Lit) {
        if premise != TRUE {
            self.add(self.domains.meaning(premise));
        }
    }

    /// Adds the view's lower bound as a premise, and returns it.
    #[inline]
    pub fn add_lb(&mut self, view: View) -> i64 {
        let value = self.lower(view.var);
        self.add(view.var.at_least(value));
        view.apply(value)
    }

    /// Adds the view's upper bound as a premise, and returns it.
    #[inline]
    pub fn add_ub(&mut self, view: View) -> i64 {
        -self.add_lb(-view)
    }

    /// Adds the value of a fixed view as a premise: its equality literal if it has one.
    pub fn add_value(&mut self, view: View) {
        let equality = self.domains.existing_equality(view, self.lb(view));
        if let Some(lit) = equality.filter(|&lit| self.is_true(lit)) {
            self.add_literal(lit);
        } else {
            self.add_lb(view);
            self.add_ub(view);
        }
    }

    /// The numbers that [`Context::note`] put aside.
    #[inline]
    pub fn recall<const N: usize>(&self, hint: u32) -> [i64; N] {
        std::array::from_fn(|index| self.domains.trail.notes[hint as usize + index])
    }

    /// The domains as they are now. Only what never changes, such as presence, is safe to read.
    #[inline]
    pub fn domains(&self) -> &'a Domains {
        self.domains
    }

    /// The view's lower bound at the root. A premise that is no stronger costs nothing.
    #[inline]
    pub fn root_lb(&self, view: View) -> i64 {
        self.domains.root_lb(view)
    }

    /// When a bound that holds came to hold: 0 at the root, and larger for later.
    #[inline]
    pub fn age(&self, bound: Bound) -> u32 {
        self.domains.fact(bound).event
    }
}
