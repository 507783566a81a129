//! Conflict analysis: resolves a conflict back to its first unique implication point.
//!
//! It works on a *nogood*, a set of bounds that cannot all hold. The nogood keeps only the
//! strongest bound on each signed variable, and asks each reason for just that bound, which may be
//! weaker than the one that was set.

mod minimise;
mod reasons;

pub(crate) use reasons::Reasons;

use crate::domains::{Fact, Position, ROOT, Reason, Trail};
use crate::{Bound, SignedVar};

/// The nogood's bound on one signed variable.
#[derive(Clone, Copy, Debug)]
struct Member {
    value: i64,
    event: Position,
    /// Whether minimisation has settled that it stays.
    is_final: bool,
}

const NO_MEMBER: Member = Member { value: i64::MIN, event: ROOT, is_final: false };

#[derive(Debug, Default)]
pub(crate) struct Analysis {
    /// By signed variable.
    members: Vec<Member>,
    /// The variables that are or have been members, perhaps with repeats.
    touched: Vec<SignedVar>,
    /// By position: whether a member may date from there. It spares the walk back a look at each event.
    marks: Vec<bool>,
    premises: Vec<Fact>,
    memo: minimise::Memo,
    /// The result, latest first: the implication point, then facts of lower levels.
    pub(crate) nogood: Vec<Fact>,
    /// Every bound that was resolved on, or that the nogood held before minimisation.
    pub(crate) involved: Vec<Bound>,
    /// By variable, up to the last that is: whether the implication point should lie beyond it.
    pub(crate) is_passed_over: Vec<bool>,
    pub(crate) work: u64,
}

impl Analysis {
    pub(crate) fn grow(&mut self, slots: usize) {
        self.members.resize(2 * slots, NO_MEMBER);
    }

    /// Derives the nogood of the latest conflict, and returns the level at fault. If that is no
    /// higher than `floor`, the nogood is empty.
    pub(crate) fn first_uip(&mut self, reasons: &mut Reasons, floor: u32) -> u32 {
        let trail = &reasons.domains.trail;
        self.nogood.clear();
        self.involved.clear();
        self.extend_marks(trail);
        self.touch(reasons.domains.clash.reason, reasons);
        reasons.of_conflict(&mut self.premises);

        // A propagator that was skipped or asked for less may blame only earlier levels.
        let mut position = self.premises.iter().map(|fact| fact.event).max().unwrap_or(ROOT);
        let level = trail[position].level;
        if level <= floor {
            self.premises.clear();
            return level;
        }
        let level_start = trail.level_start(level);
        let mut open = self.absorb_premises(level_start);
        while open > 1 || (open == 1 && self.goes_on(position, reasons)) {
            let fact = self.take_latest(&mut position, reasons);
            self.involved.push(fact.bound());
            self.touch(trail[fact.event].reason, reasons);
            reasons.of_fact(fact, &mut self.premises);
            open = open - 1 + self.absorb_premises(level_start);
        }

        self.collect_members();
        self.involved.extend(self.nogood.iter().map(|fact| fact.bound()));
        self.minimise(reasons);
        self.clear_members();
        level
    }

    /// The decisions from which `fact` follows.
    pub(crate) fn decisions_behind(&mut self, fact: Fact, reasons: &mut Reasons) -> Vec<Bound> {
        self.premises.push(fact);
        self.decisions_behind_premises(reasons)
    }

    /// The decisions from which the latest conflict follows.
    pub(crate) fn decisions_behind_conflict(&mut self, reasons: &mut Reasons) -> Vec<Bound> {
        reasons.of_conflict(&mut self.premises);
        self.decisions_behind_premises(reasons)
    }

    fn decisions_behind_premises(&mut self, reasons: &mut Reasons) -> Vec<Bound> {
        let mut decisions = Vec::new();
        self.extend_marks(&reasons.domains.trail);
        let mut position = self.premises.iter().map(|fact| fact.event).max().unwrap_or(ROOT);
        let mut open = self.absorb_premises(ROOT + 1);
        while open > 0 {
            let fact = self.take_latest(&mut position, reasons);
            if reasons.domains.trail[fact.event].reason == Reason::Given {
                decisions.push(fact.bound());
            }
            reasons.of_fact(fact, &mut self.premises);
            open = open - 1 + self.absorb_premises(ROOT + 1);
        }
        self.clear_members();
        decisions
    }

    /// Whether the one member left on the level, at or before `position`, is to be resolved too.
    fn goes_on(&self, position: Position, reasons: &Reasons) -> bool {
        if self.is_passed_over.is_empty() {
            return false;
        }
        let trail = &reasons.domains.trail;
        let is_member = |&at: &Position| self.members[trail[at].var.index()].event == at;
        let event = trail[(1..=position).rev().find(is_member).expect("one member is left")];
        event.reason != Reason::Given
            && self.is_passed_over.get(event.var.variable()) == Some(&true)
    }

    fn extend_marks(&mut self, trail: &Trail) {
        self.marks.resize(self.marks.len().max(trail.events.len()), false);
    }

    fn touch(&self, reason: Reason, reasons: &mut Reasons) {
        if let Reason::Clause(clause) = reason {
            reasons.clauses.touch(clause);
            reasons.clauses.promote(clause, reasons.domains);
        }
    }

    /// Moves the premises into the nogood. Returns how many more members now date from `start` on.
    #[inline]
    fn absorb_premises(&mut self, start: Position) -> usize {
        let mut added = 0;
        self.work += self.premises.len() as u64;
        for fact in self.premises.drain(..) {
            let member = &mut self.members[fact.var.index()];
            if fact.event == ROOT || fact.value <= member.value {
                continue;
            }
            if member.event == ROOT {
                self.touched.push(fact.var);
            }
            if fact.event >= start {
                added += usize::from(member.event < start);
                self.marks[fact.event as usize] = true;
            }
            (member.value, member.event) = (fact.value, fact.event);
        }
        added
    }

    /// Removes the latest member, which stands at or before `position`, and moves `position` to it.
    #[inline]
    fn take_latest(&mut self, position: &mut Position, reasons: &Reasons) -> Fact {
        loop {
            let marks = &mut self.marks[..=*position as usize];
            let latest = marks.iter().rposition(|&is_marked| is_marked).expect("a member is left");
            (marks[latest], *position) = (false, latest as Position);
            let var = reasons.domains.trail[*position].var;
            let member = &mut self.members[var.index()];
            if member.event == *position {
                let value = std::mem::replace(member, NO_MEMBER).value;
                return Fact { value, var, event: *position };
            }
        }
    }

    fn collect_members(&mut self) {
        for &var in &self.touched {
            let Member { value, event, .. } = self.members[var.index()];
            if event != ROOT {
                self.nogood.push(Fact { value, var, event });
            }
        }
        self.nogood.sort_unstable_by_key(|fact| std::cmp::Reverse(fact.event));
        self.nogood.dedup_by_key(|fact| fact.event);
    }

    fn clear_members(&mut self) {
        for var in self.touched.drain(..) {
            self.members[var.index()] = NO_MEMBER;
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Bounds, Conflict, Engine, Learned};

    #[test]
    fn analysis_stops_at_the_first_implication_point_and_skips_an_unrelated_level() {
        let mut engine = Engine::default();
        let [early, unrelated, late, point, left, right] = [(); 6].map(|()| engine.new_bool());
        engine.add_clause(&[!late, point]);
        engine.add_clause(&[!point, left]);
        engine.add_clause(&[!point, right]);
        engine.add_clause(&[!early, !left, !right]);
        for decision in [early, unrelated] {
            engine.decide(engine.meaning(decision));
            engine.propagate().unwrap();
        }
        engine.decide(engine.meaning(late));
        assert_eq!(engine.propagate(), Err(Conflict));

        assert_eq!(engine.learn(), Learned::Clause { lbd: 2 });
        let nogood: Vec<_> = engine.latest_nogood().collect();
        assert_eq!(nogood, [point, early].map(|lit| engine.meaning(lit)));
        assert_eq!(engine.level(), 1);
        assert!(engine.is_false(point));
    }

    #[test]
    fn a_nogood_has_only_as_much_of_a_bound_as_the_conflict_needs() {
        let mut engine = Engine::default();
        let (x, flag) = (engine.new_var(0, 100), engine.new_bool());
        let [at_least_five, at_least_eight] = [5, 8].map(|value| engine.literal(x.at_least(value)));
        engine.add_clause(&[!at_least_five, flag]);
        engine.add_clause(&[!at_least_eight, !flag]);
        engine.decide(x.at_least(50));
        assert_eq!(engine.propagate(), Err(Conflict));

        assert_eq!(engine.learn(), Learned::Clause { lbd: 1 });
        assert_eq!(engine.latest_nogood().collect::<Vec<_>>(), [x.at_least(8)]);
        assert_eq!((engine.level(), engine.ub(x)), (0, 7));
    }
}
