//! Questions about the past of the current branch.

use super::{Domains, Fact, Position, ROOT, Reason};
use crate::{Bound, Bounds, SignedVar, View};

impl Domains {
    /// The earliest of a variable's events that is `too_late`, given the latest that is.
    #[inline]
    fn earliest(
        &self,
        var: SignedVar,
        mut at: Position,
        too_late: impl Fn(Position) -> bool,
    ) -> Position {
        if !too_late(self.trail[at].previous) {
            return at;
        }
        let finger = &self.fingers[var.index()];
        if finger.get() < at && self.trail[finger.get()].var == var && too_late(finger.get()) {
            at = finger.get();
        }
        while too_late(self.trail[at].previous) {
            at = self.trail[at].previous;
        }
        finger.set(at);
        at
    }

    /// The lower bound as it stood just before the event at `position`.
    #[inline]
    pub(crate) fn lower_before(&self, var: SignedVar, position: Position) -> i64 {
        match self.sides[var.index()].latest {
            latest if latest < position => self.lower(var),
            latest => self.trail[self.earliest(var, latest, |at| at >= position)].old,
        }
    }

    /// The view's lower bound at the root.
    #[inline]
    pub fn root_lb(&self, view: View) -> i64 {
        view.apply(self.root[view.var.index()])
    }

    /// Dates a bound that holds.
    #[inline]
    pub(crate) fn fact(&self, bound: Bound) -> Fact {
        debug_assert!(self.holds(bound), "the premise {bound:?} does not hold");
        let Bound { var, value } = bound;
        let is_redundant = |at: Position| self.trail[at].old >= value;
        let event = match self.sides[var.index()].latest {
            _ if self.root[var.index()] >= value => ROOT,
            latest if is_redundant(latest) => {
                self.trail[self.earliest(var, latest, is_redundant)].previous
            }
            latest => latest,
        };
        Fact { value, var, event }
    }

    /// The number of the variable whose domain changes with this one: itself, unless it is the
    /// literal of another's value.
    #[inline]
    pub fn subject(&self, var: SignedVar) -> usize {
        self.subjects[var.variable()] as usize
    }

    /// The variables that have changed since the trail had this many [`events`](Self::events), each
    /// followed by its [`subject`](Self::subject) if that is another.
    pub fn changed_since(&self, events: usize) -> impl Iterator<Item = usize> {
        self.trail.events[events..].iter().flat_map(|event| {
            let (changed, subject) = (event.var.variable(), self.subject(event.var));
            [changed, subject].into_iter().take(1 + usize::from(changed != subject))
        })
    }

    /// Each bound that is tighter than at the root, once.
    pub fn risen_bounds(&self) -> Vec<Bound> {
        let events = (0..).zip(&self.trail.events).skip(1);
        let latest = events.filter(|(at, event)| self.sides[event.var.index()].latest == *at);
        latest.map(|(_, event)| event.var.at_least(self.lower(event.var))).collect()
    }

    /// The decisions on the current branch, from the first on.
    pub fn decisions(&self) -> impl Iterator<Item = Bound> {
        self.trail.levels.iter().filter_map(|mark| {
            let event = self.trail.events.get(mark.events)?;
            let value = self.lower_before(event.var, mark.events as Position + 1);
            (event.reason == Reason::Given).then_some(event.var.at_least(value))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::ROOT;
    use crate::Engine;

    #[test]
    fn a_bound_dates_from_the_earliest_event_that_implies_it() {
        let mut engine = Engine::default();
        let x = engine.new_var(0, 10);
        engine.decide(x.at_least(3));
        engine.decide(x.at_least(7));
        let dates = [0, 2, 3, 4, 7].map(|value| engine.fact(x.at_least(value)).event);
        assert_eq!(dates, [ROOT, 1, 1, 2, 2]);
        assert_eq!([1, 2, 3].map(|position| engine.lower_before(x.var, position)), [0, 3, 7]);
    }
}
