//! Recursive minimisation: drops each bound of the nogood that follows from the others.
//!
//! A premise is covered by a member on the same variable that is at least as strong. To rule out
//! circular arguments, that member must be older than the fact being explained, or be known to stay.

use lacuna_params as params;

use super::{Analysis, Reasons};
use crate::domains::{Fact, Position, ROOT, Reason};

/// What is known about one event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Verdict {
    Unknown,
    /// The nogood implies the event's bound up to this value.
    Implied(i64),
    Independent,
}

#[derive(Debug, Default)]
pub(super) struct Memo {
    /// By position.
    verdicts: Vec<Verdict>,
    judged: Vec<Position>,
    /// By level: the position of its oldest member. Nothing older on that level can follow from
    /// the members, since it would have been inferred on an earlier level.
    oldest: Vec<Position>,
}

impl Analysis {
    pub(super) fn minimise(&mut self, reasons: &mut Reasons) {
        let trail = &reasons.domains.trail;
        if self.memo.verdicts.len() < trail.events.len() {
            self.memo.verdicts.resize(trail.events.len(), Verdict::Unknown);
        }
        self.memo.oldest.clear();
        self.memo.oldest.resize(reasons.domains.level() as usize + 1, Position::MAX);
        for fact in &self.nogood {
            self.memo.oldest[trail[fact.event].level as usize] = fact.event;
        }

        let mut kept = 0;
        for index in 0..self.nogood.len() {
            let fact = self.nogood[index];
            if index == 0 || !self.is_implied(fact, 0, reasons) {
                self.members[fact.var.index()].is_final = true;
                self.nogood[kept] = fact;
                kept += 1;
            }
        }
        self.nogood.truncate(kept);
        for position in self.memo.judged.drain(..) {
            self.memo.verdicts[position as usize] = Verdict::Unknown;
        }
    }

    /// Whether the fact follows from other members of the nogood.
    fn is_implied(&mut self, fact: Fact, depth: u32, reasons: &mut Reasons) -> bool {
        match self.memo.verdicts[fact.event as usize] {
            Verdict::Implied(value) if value >= fact.value => return true,
            Verdict::Independent if depth > 0 => return false,
            _ => {}
        }
        let event = &reasons.domains.trail[fact.event];
        if event.reason == Reason::Given
            || depth > params::MINIMISE_DEPTH.get()
            || fact.event <= self.memo.oldest[event.level as usize]
        {
            return false;
        }

        let start = self.premises.len();
        reasons.of_fact(fact, &mut self.premises);
        self.work += (self.premises.len() - start) as u64 / 2;
        let implied = (start..self.premises.len()).all(|index| {
            let premise = self.premises[index];
            let member = self.members[premise.var.index()];
            premise.event == ROOT
                || (member.value >= premise.value && (member.event < fact.event || member.is_final))
                || self.is_implied(premise, depth + 1, reasons)
        });
        self.premises.truncate(start);

        self.memo.verdicts[fact.event as usize] =
            if implied { Verdict::Implied(fact.value) } else { Verdict::Independent };
        self.memo.judged.push(fact.event);
        implied
    }
}

#[cfg(test)]
mod tests {
    use crate::{Conflict, Engine};

    #[test]
    fn a_bound_that_follows_from_another_member_leaves_the_nogood() {
        let mut engine = Engine::default();
        let [cause, effect, late, clashing] = [(); 4].map(|()| engine.new_bool());
        engine.add_clause(&[!cause, effect]);
        engine.add_clause(&[!late, !cause, clashing]);
        engine.add_clause(&[!late, !effect, !clashing]);
        engine.decide(engine.meaning(cause));
        engine.propagate().unwrap();
        engine.decide(engine.meaning(late));
        assert_eq!(engine.propagate(), Err(Conflict));

        engine.learn();
        assert!(engine.latest_involved().contains(&engine.meaning(effect)));
        let nogood: Vec<_> = engine.latest_nogood().collect();
        assert_eq!(nogood, [late, cause].map(|lit| engine.meaning(lit)));
    }
}
