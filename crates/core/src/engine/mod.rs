//! The engine: the parts of the core, put together behind the steps of a search.

mod audit;
mod build;
mod learn;
mod vivify;

use std::ops::Deref;

pub use audit::Inference;
pub use learn::Learned;

use crate::analysis::{Analysis, Reasons};
use crate::clauses::Clauses;
use crate::domains::Reason;
use crate::queue::PropagationQueue;
use crate::vsids::Vsids;
use crate::{Bound, Bounds, Conflict, Domains, Filtering, Lit, Priority, SignedVar, Tally};

/// What an engine has done so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counters {
    /// Decisions taken.
    pub decisions: u64,
    /// Conflicts met.
    pub conflicts: u64,
    /// Clauses learned.
    pub nogoods: u64,
    /// The sum of their lengths.
    pub nogood_literals: u64,
    /// Conflicts that undid more than one level.
    pub backjumps: u64,
    /// Learned clauses that vivification has shortened or removed.
    pub vivified: u64,
    /// The greatest number of decisions on one branch.
    pub peak_depth: u32,
}

/// A CDCL engine. The caller runs the loop: [`decide`](Self::decide), [`propagate`](Self::propagate),
/// and [`learn`](Self::learn) from each conflict. It reads through [`Bounds`] and [`Domains`].
#[derive(Default)]
pub struct Engine {
    domains: Domains,
    clauses: Clauses,
    queue: PropagationQueue,
    analysis: Analysis,
    vsids: Vsids,
    /// By literal number: whether a caller holds it, so that it must not be reclaimed.
    pinned: Vec<bool>,
    /// Whether the root has failed.
    is_refuted: bool,
    /// Whether the first level holds assumptions.
    is_assuming: bool,
    counters: Counters,
    scratch_bounds: Vec<Bound>,
    scratch_lits: Vec<Lit>,
}

impl Deref for Engine {
    type Target = Domains;

    #[inline]
    fn deref(&self) -> &Domains {
        &self.domains
    }
}

impl Bounds for Engine {
    #[inline]
    fn lower(&self, var: SignedVar) -> i64 {
        self.domains.lower(var)
    }

    #[inline]
    fn is_true(&self, lit: Lit) -> bool {
        self.domains.is_true(lit)
    }
}

impl Engine {
    /// Opens a level on which `bound` holds. Propagation must be done or postponed, and the bound open.
    pub fn decide(&mut self, bound: Bound) {
        debug_assert!(!self.holds(bound) && !self.holds(!bound), "{bound:?} is already decided");
        self.open_level();
        self.counters.decisions += 1;
        self.counters.peak_depth = self.counters.peak_depth.max(self.level());
        self.domains.set(bound, Reason::Given).expect("an open bound leaves a value");
    }

    /// Opens a level with no decision.
    pub fn open_level(&mut self) {
        self.domains.trail.open_level();
    }

    /// Opens the first level, and sets all these bounds on it. Learned clauses do not rest on them:
    /// a conflict on this level only ends in [`Learned::Exhausted`]. Returns `false`, at the root,
    /// if the bounds plainly contradict the root or each other.
    pub fn assume(&mut self, bounds: impl IntoIterator<Item = Bound>) -> bool {
        debug_assert_eq!(self.level(), 0);
        self.open_level();
        self.is_assuming = true;
        for bound in bounds {
            if self.holds(!bound) {
                self.backtrack(0);
                return false;
            }
            self.domains.set(bound, Reason::Given).expect("an open bound leaves a value");
        }
        true
    }

    /// Runs clauses and propagators until nothing changes.
    pub fn propagate(&mut self) -> Result<(), Conflict> {
        self.propagate_for(u64::MAX).map(drop)
    }

    /// Propagates for about this much [`work`](Self::work). Returns whether that was enough.
    pub fn propagate_for(&mut self, work: u64) -> Result<bool, Conflict> {
        if self.is_refuted {
            return Err(Conflict);
        }
        self.grow();
        let outcome = self.fixed_point(self.queue.work.saturating_add(work));
        self.is_refuted = outcome.is_err() && self.level() == 0;
        outcome
    }

    /// The same, and adds each bound of an integer to `moves` for each call that has moved it.
    pub fn propagate_noting(
        &mut self,
        work: u64,
        moves: &mut Vec<SignedVar>,
    ) -> Result<bool, Conflict> {
        self.queue.moves = Some(Vec::new());
        let outcome = self.propagate_for(work);
        moves.extend(self.queue.moves.take().unwrap_or_default());
        outcome
    }

    /// Gives up on a propagation that would take too long, so that the search can take a decision.
    /// Each propagator that waits gets one more call. What is left goes on after that decision.
    pub fn postpone(&mut self) -> Result<(), Conflict> {
        let outcome = self.last_round();
        self.is_refuted = outcome.is_err() && self.level() == 0;
        outcome
    }

    /// Whether some propagation has been postponed, so that fixed variables may be no solution.
    pub fn has_postponed(&self) -> bool {
        self.queue.is_busy()
    }

    fn last_round(&mut self) -> Result<(), Conflict> {
        use Priority::{Cheap, Costly, Immediate, Last, Moderate};
        for priority in [Last, Costly, Moderate, Cheap, Immediate] {
            for _ in 0..self.queue.waiting(priority) {
                self.clauses.propagate(&mut self.domains)?;
                let other_work = self.clauses.work + self.analysis.work;
                self.queue.step_at(priority, &mut self.domains, other_work)?;
            }
        }
        self.clauses.propagate(&mut self.domains)?;
        self.queue.wake(&mut self.domains);
        self.queue.note_backlog(self.level());
        Ok(())
    }

    fn fixed_point(&mut self, last_work: u64) -> Result<bool, Conflict> {
        while self.queue.work <= last_work {
            if !self.domains.fresh.is_empty() {
                self.clauses.propagate(&mut self.domains)?;
            }
            let other_work = self.clauses.work + self.analysis.work;
            if !self.queue.step(&mut self.domains, other_work)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Undoes every level above `level`.
    pub fn backtrack(&mut self, level: u32) {
        if level < self.level() {
            self.domains.backtrack(level, |lit| self.vsids.release(lit));
            self.queue.reset(&self.domains);
            self.is_assuming &= level > 0;
        }
    }

    /// The open literal that recent conflicts involved most, in the sign that it had last.
    #[inline]
    pub fn best_by_vsids(&mut self) -> Option<Lit> {
        self.vsids.best(|lit| !self.domains.is_true(lit) && !self.domains.is_false(lit))
    }

    /// How many levels, `floor` at least, a restart would only decide again: those whose decisions have
    /// a higher score than any open literal (van der Tak, Ramos and Heule 2011).
    pub fn reusable_levels(&mut self, floor: u32) -> u32 {
        let Some(next) = self.best_by_vsids() else { return floor };
        let is_better = |bound| {
            let lit = self.domains.existing_literal(bound);
            lit.is_some_and(|lit| self.vsids.score(lit) > self.vsids.score(next))
        };
        let decisions = self.decisions().skip(floor as usize);
        floor + decisions.take_while(|&bound| is_better(bound)).count() as u32
    }

    /// Undoes every decision, and gives each literal the saved phase that `choose` makes of its own.
    pub fn rephase(&mut self, choose: impl FnMut(Lit) -> Lit) {
        self.backtrack(self.is_assuming.into());
        self.spend(self.slots() / 4);
        self.vsids.rephase(choose);
    }

    /// As [`best_by_vsids`](Self::best_by_vsids), among these literals only. O(their number).
    pub fn best_by_vsids_of(&mut self, lits: &[Lit]) -> Option<Lit> {
        self.spend(lits.len() / 4);
        let open = lits.iter().copied().filter(|&lit| !self.is_true(lit) && !self.is_false(lit));
        self.vsids.best_of(open)
    }

    /// Lets [`best_by_vsids`](Self::best_by_vsids) offer this literal, in this sign at first, as if it
    /// had been in `weight` conflicts just now.
    pub fn suggest(&mut self, lit: Lit, weight: f64) {
        if lit.vidx() != 0 {
            self.vsids.bump(lit, weight);
            self.vsids.release(lit);
        }
    }

    /// Says when [`Priority::Costly`](crate::Priority) propagators run.
    pub fn set_filtering(&mut self, filtering: Filtering) {
        self.queue.throttle.filtering = filtering;
    }

    /// What the engine has done so far.
    pub fn counters(&self) -> &Counters {
        &self.counters
    }

    /// A clock that counts basic steps, and so reads the same in every run of one search.
    pub fn work(&self) -> u64 {
        self.clauses.work + self.queue.work + self.analysis.work
    }

    /// Adds work done outside the engine to its clock.
    pub fn spend(&mut self, work: usize) {
        self.queue.work += work as u64;
    }

    /// For each rule: its name, how many propagators apply it, and what they have done.
    pub fn tallies(&self) -> impl Iterator<Item = (&'static str, usize, Tally)> {
        self.queue.tallies.iter().copied()
    }

    /// Extends the tables to the variables and literals made since the last call.
    #[inline]
    fn grow(&mut self) {
        let slots = self.slots();
        if self.pinned.len() < slots {
            self.pinned.resize(slots, false);
            self.clauses.grow(slots);
            self.analysis.grow(slots);
            self.vsids.grow(slots);
        }
    }

    fn analysis_and_reasons(&mut self) -> (&mut Analysis, Reasons<'_>) {
        let reasons = Reasons {
            domains: &self.domains,
            clauses: &mut self.clauses,
            propagators: &mut self.queue.propagators,
            scratch: &mut self.scratch_bounds,
        };
        (&mut self.analysis, reasons)
    }
}
