//! The bounds of all variables, their history, and the literals that stand for them.

mod history;
mod literals;
mod trail;
mod values;

use std::cell::Cell;

use literals::Ladder;
pub(crate) use trail::{Clash, Event, Position, ROOT, Reason, Trail};
use values::Values;

use crate::{Bound, Bounds, LIMIT, Lit, SignedVar, TRUE};

/// The current branch has no solution. The engine holds the cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Conflict;

/// A bound that holds, with the earliest event that implies it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fact {
    pub(crate) value: i64,
    pub(crate) var: SignedVar,
    pub(crate) event: Position,
}

impl Fact {
    #[inline]
    pub(crate) fn bound(self) -> Bound {
        self.var.at_least(self.value)
    }
}

/// What is kept beside the lower bound of a signed variable.
#[derive(Clone, Copy, Debug)]
struct Side {
    latest: Position,
    /// An index into [`Domains::ladders`], or [`NO_LADDER`].
    ladder: u32,
}

/// A Boolean is its own and only literal.
const NO_LADDER: u32 = u32::MAX;

/// All domains. Bounds are the truth; a literal's value follows from them.
#[derive(Debug)]
pub struct Domains {
    /// By signed variable.
    lower: Vec<i64>,
    /// By signed variable: its lower bound at the root.
    root: Vec<i64>,
    /// By signed variable: where the last long walk down its events ended. Analysis goes back in
    /// time, so the next can often begin there. It may be out of date.
    fingers: Vec<Cell<Position>>,
    /// By signed variable.
    sides: Vec<Side>,
    /// By variable: whether it is a Boolean. This list is small enough to stay in the cache, and spares a Boolean every other look.
    booleans: Vec<bool>,
    /// By variable.
    presence: Vec<Lit>,
    /// By variable: the one that it speaks of, which is another if it is the literal of a value.
    subjects: Vec<u32>,
    /// By literal: whether it holds.
    truth: Vec<bool>,
    /// By literal: its bound, and since when it holds if it does.
    facts: Vec<Fact>,
    ladders: Vec<Ladder>,
    /// One for each pair of ladders.
    values: Vec<Values>,
    /// Reclaimed literals, whose numbers can be used again.
    spare: Vec<Lit>,
    /// Literals that became true and that the clauses or the propagators have yet to see.
    pub(crate) fresh: Vec<Lit>,
    pub(crate) trail: Trail,
    /// The cause of the latest [`Conflict`].
    pub(crate) clash: Clash,
}

impl Default for Domains {
    fn default() -> Self {
        let mut domains = Self {
            lower: Vec::new(),
            root: Vec::new(),
            fingers: Vec::new(),
            sides: Vec::new(),
            booleans: Vec::new(),
            presence: Vec::new(),
            subjects: Vec::new(),
            truth: Vec::new(),
            facts: Vec::new(),
            ladders: Vec::new(),
            values: Vec::new(),
            spare: Vec::new(),
            fresh: Vec::new(),
            trail: Trail::default(),
            clash: Clash { bound: Bound::FALSE, reason: Reason::Given },
        };
        domains.new_slot(0, 0, TRUE);
        domains.booleans[TRUE.vidx()] = true;
        domains.truth[TRUE.lidx()] = true;
        domains
    }
}

impl Bounds for Domains {
    #[inline]
    fn lower(&self, var: SignedVar) -> i64 {
        self.lower[var.index()]
    }

    #[inline]
    fn is_true(&self, lit: Lit) -> bool {
        self.truth[lit.lidx()]
    }
}

impl Domains {
    /// How many numbers variables and literals have taken.
    pub fn slots(&self) -> usize {
        self.presence.len()
    }

    /// The number of decisions on the current branch.
    #[inline]
    pub fn level(&self) -> u32 {
        self.trail.levels.len() as u32
    }

    /// The number of bound changes on the trail. Within one call of a propagator, it only grows.
    #[inline]
    pub fn events(&self) -> usize {
        self.trail.events.len()
    }

    /// Names the current state of the domains. If two calls give the same, no bound has changed between them.
    #[inline]
    pub fn version(&self) -> (u64, usize) {
        (self.trail.cuts, self.trail.events.len())
    }

    /// The literal under which the variable's bounds hold; [`TRUE`] unless it is optional.
    #[inline]
    pub fn presence(&self, var: SignedVar) -> Lit {
        self.presence[var.variable()]
    }

    /// Whether the variable is a Boolean, which is its own literal.
    #[inline]
    pub fn is_boolean(&self, var: SignedVar) -> bool {
        self.booleans[var.variable()]
    }

    /// Takes the next number, set up as a Boolean.
    fn new_slot(&mut self, lb: i64, ub: i64, presence: Lit) -> SignedVar {
        let var = SignedVar::positive(self.slots());
        self.lower.extend([lb, -ub]);
        self.root.extend([lb, -ub]);
        self.fingers.extend([ROOT; 2].map(Cell::new));
        self.sides.extend([Side { latest: ROOT, ladder: NO_LADDER }; 2]);
        self.booleans.push(false);
        self.presence.push(presence);
        self.subjects.push(var.variable() as u32);
        self.truth.extend([false; 2]);
        self.facts.extend([
            Fact { value: 1, var, event: ROOT },
            Fact { value: 0, var: -var, event: ROOT },
        ]);
        var
    }

    pub(crate) fn new_var(&mut self, lb: i64, ub: i64, presence: Lit) -> SignedVar {
        assert!(lb <= ub && ub.max(-lb) <= 2 * LIMIT, "the domain {lb}..{ub} is out of range");
        let var = self.new_slot(lb, ub, presence);
        self.booleans[var.variable()] = (lb, ub, presence) == (0, 1, TRUE);
        if !self.is_boolean(var) {
            for side in [var, -var] {
                self.sides[side.index()].ladder = self.ladders.len() as u32;
                self.ladders.push(Ladder::default());
            }
            self.values.push(Values::default());
        }
        var
    }

    /// Makes `bound` hold. If no value is left, the variable becomes absent or the branch fails.
    #[inline]
    pub(crate) fn set(&mut self, bound: Bound, reason: Reason) -> Result<(), Conflict> {
        if self.holds(bound) {
            Ok(())
        } else if self.holds(!bound) {
            self.empty(bound.var, reason)
        } else {
            self.raise(bound, reason);
            Ok(())
        }
    }

    #[cold]
    fn empty(&mut self, var: SignedVar, reason: Reason) -> Result<(), Conflict> {
        let clash = Clash { bound: var.at_least(1 - self.lower(-var)), reason };
        let presence = self.presence(var);
        if presence == TRUE {
            self.clash = clash;
            return Err(Conflict);
        }
        if self.is_false(presence) {
            return Ok(());
        }
        let reason = Reason::Emptied(self.trail.emptied.len() as u32);
        self.trail.emptied.push(clash);
        self.set(self.meaning(!presence), reason)
    }

    /// Makes an open literal true.
    #[inline(always)]
    pub(crate) fn assign(&mut self, lit: Lit, reason: Reason) {
        let level = self.level();
        if level == 0 || !self.booleans[lit.vidx()] {
            return self.raise(self.meaning(lit), reason);
        }
        // All that a Boolean had before is known, so this only writes, and never waits for memory.
        let (var, old) = (SignedVar::from_index(lit.lidx()), -i64::from(lit.is_neg()));
        let position = self.trail.end();
        self.lower[var.index()] = old + 1;
        self.sides[var.index()].latest = position;
        self.truth[lit.lidx()] = true;
        self.facts[lit.lidx()].event = position;
        self.trail.events.push(Event { var, old, previous: ROOT, level, reason });
        self.fresh.push(lit);
    }

    /// Records a bound that neither holds nor is refuted, and sets the literals that it crosses.
    #[inline]
    fn raise(&mut self, Bound { var, value }: Bound, reason: Reason) {
        let level = self.level();
        let mut position = self.trail.end();
        if level == 0 {
            (position, self.root[var.index()]) = (ROOT, value);
        }
        let side = &mut self.sides[var.index()];
        let old = std::mem::replace(&mut self.lower[var.index()], value);
        let previous = std::mem::replace(&mut side.latest, position);
        self.trail.events.push(Event { var, old, previous, level, reason });

        let (truth, facts) = (self.truth.as_mut_slice(), self.facts.as_mut_slice());
        let mut make_true = |lit: Lit| {
            truth[lit.lidx()] = true;
            facts[lit.lidx()].event = position;
            self.fresh.push(lit);
        };
        match side.ladder {
            NO_LADDER => make_true(var.as_lit()),
            ladder => self.ladders[ladder as usize].climb_to(value, make_true),
        }
    }

    /// Undoes every level above `level`, and reports each literal that ceases to hold.
    pub(crate) fn backtrack(&mut self, level: u32, mut released: impl FnMut(Lit)) {
        let start = self.trail.level_start(level + 1) as usize;
        for event in self.trail.events[start..].iter().rev() {
            self.lower[event.var.index()] = event.old;
            let side = &mut self.sides[event.var.index()];
            side.latest = event.previous;
            let mut release = |lit: Lit| {
                self.truth[lit.lidx()] = false;
                released(lit);
            };
            if self.booleans[event.var.variable()] {
                release(event.var.as_lit());
            } else {
                self.ladders[side.ladder as usize].descend_to(event.old, release);
            }
        }
        self.trail.close_levels_above(level);
        self.fresh.clear();
    }

    /// Dates a literal that holds.
    #[inline]
    pub(crate) fn fact_of(&self, lit: Lit) -> Fact {
        self.facts[lit.lidx()]
    }

    /// The bound that a literal stands for.
    #[inline]
    pub fn meaning(&self, lit: Lit) -> Bound {
        self.facts[lit.lidx()].bound()
    }
}

#[cfg(test)]
mod tests {
    use crate::{Bounds, Engine};

    #[test]
    fn backtracking_restores_the_bounds_of_a_level() {
        let mut engine = Engine::default();
        let x = engine.new_var(0, 10);
        for bound in [x.at_least(3), x.at_most(8), x.at_least(6)] {
            engine.decide(bound);
        }
        assert_eq!((engine.level(), engine.lb(x), engine.ub(x)), (3, 6, 8));
        engine.backtrack(1);
        assert_eq!((engine.level(), engine.lb(x), engine.ub(x)), (1, 3, 10));
    }

    #[test]
    fn an_optional_variable_with_no_value_left_turns_absent() {
        let mut engine = Engine::default();
        let present = engine.new_bool();
        let start = engine.new_optional_var(0, 10, present);
        engine.add_fact(start.at_least(11));
        assert_eq!(engine.propagate(), Ok(()));
        assert!(engine.is_false(present));
    }
}
