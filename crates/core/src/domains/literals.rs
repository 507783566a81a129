//! Lazy literals: a bound gets one only when a clause needs it.

use super::{Domains, Fact, NO_LADDER, ROOT};
use crate::{Bound, Bounds, FALSE, Lit, TRUE};

#[derive(Clone, Copy, Debug)]
struct Rung {
    value: i64,
    lit: Lit,
}

/// The literals `var >= value` of one signed variable, sorted by value. The first `climbed` hold.
#[derive(Debug, Default)]
pub(super) struct Ladder {
    rungs: Vec<Rung>,
    climbed: usize,
}

impl Ladder {
    #[inline]
    pub(super) fn climb_to(&mut self, lb: i64, mut crossed: impl FnMut(Lit)) {
        let mut climbed = self.climbed;
        for rung in self.rungs[climbed..].iter().take_while(|rung| rung.value <= lb) {
            crossed(rung.lit);
            climbed += 1;
        }
        self.climbed = climbed;
    }

    #[inline]
    pub(super) fn descend_to(&mut self, lb: i64, mut crossed: impl FnMut(Lit)) {
        let mut climbed = self.climbed;
        for rung in self.rungs[..climbed].iter().rev().take_while(|rung| rung.value > lb) {
            crossed(rung.lit);
            climbed -= 1;
        }
        self.climbed = climbed;
    }

    /// The index of the first rung at or above `value`.
    #[inline]
    fn place(&self, value: i64) -> usize {
        self.rungs.partition_point(|rung| rung.value < value)
    }
}

impl Domains {
    /// The literal of `bound`, if it has one. The bound must be open at the root.
    #[inline]
    pub(crate) fn existing_literal(&self, bound: Bound) -> Option<Lit> {
        match self.sides[bound.var.index()].ladder {
            NO_LADDER => Some(bound.var.as_lit()),
            ladder => {
                let ladder = &self.ladders[ladder as usize];
                let rung = ladder.rungs.get(ladder.place(bound.value))?;
                (rung.value == bound.value).then_some(rung.lit)
            }
        }
    }

    /// The literal of `bound`, made if need be; a constant if the root decides the bound.
    pub(crate) fn literal(&mut self, bound: Bound) -> Lit {
        let at_root = |bound| self.holds(bound) && self.fact(bound).event == ROOT;
        if at_root(bound) {
            TRUE
        } else if at_root(!bound) {
            FALSE
        } else {
            self.open_literal(bound)
        }
    }

    /// The literal of a bound that is open at the root, made if need be.
    ///
    /// If the bound or its negation already holds, the literal dates from the earliest event that
    /// implies it, and so keeps its value for as long as that event stands.
    pub(crate) fn open_literal(&mut self, bound: Bound) -> Lit {
        if let Some(lit) = self.existing_literal(bound) {
            return lit;
        }
        let lit = self.spare.pop().unwrap_or_else(|| self.new_slot(0, 0, TRUE).as_lit());
        for (lit, bound) in [(lit, bound), (!lit, !bound)] {
            let holds = self.holds(bound);
            let event = if holds { self.fact(bound).event } else { ROOT };
            self.truth[lit.lidx()] = holds;
            self.facts[lit.lidx()] = Fact { value: bound.value, var: bound.var, event };
            let ladder = &mut self.ladders[self.sides[bound.var.index()].ladder as usize];
            ladder.rungs.insert(ladder.place(bound.value), Rung { value: bound.value, lit });
            ladder.climbed += usize::from(holds);
        }
        lit
    }

    /// How many bounds of integer variables have a literal.
    pub fn bound_literals(&self) -> usize {
        self.ladders.iter().step_by(2).map(|ladder| ladder.rungs.len()).sum()
    }

    /// Frees the literals of integer bounds that `keep` rejects, and reports each. Root only.
    pub(crate) fn reclaim(&mut self, keep: impl Fn(Lit) -> bool, mut freed: impl FnMut(Lit)) {
        debug_assert_eq!(self.level(), 0);
        for ladder in &mut self.ladders {
            for rung in ladder.rungs.extract_if(.., |rung| !keep(rung.lit)) {
                if rung.lit.is_pos() {
                    self.spare.push(rung.lit);
                    freed(rung.lit);
                }
            }
            ladder.climbed = ladder.rungs.partition_point(|rung| self.truth[rung.lit.lidx()]);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Bounds, Engine, FALSE, TRUE};

    #[test]
    fn a_bound_and_its_negation_share_one_literal_that_is_made_on_demand() {
        let mut engine = Engine::default();
        let x = engine.new_var(0, 1_000_000);
        assert_eq!(engine.literal(x.at_least(0)), TRUE);
        assert_eq!(engine.literal(x.at_most(-1)), FALSE);
        assert_eq!(engine.bound_literals(), 0);

        let at_least_five = engine.literal(x.at_least(5));
        assert_eq!(engine.literal(x.at_most(4)), !at_least_five);
        assert_eq!(engine.bound_literals(), 1);
    }

    #[test]
    fn a_literal_that_is_made_late_holds_for_as_long_as_its_bound() {
        let mut engine = Engine::default();
        let x = engine.new_var(0, 10);
        engine.decide(x.at_least(4));
        engine.decide(x.at_least(8));
        let lits = [3, 6, 9].map(|value| engine.literal(x.at_least(value)));
        assert_eq!(lits.map(|lit| engine.is_true(lit)), [true, true, false]);
        engine.backtrack(1);
        assert_eq!(lits.map(|lit| engine.is_true(lit)), [true, false, false]);
    }
}
