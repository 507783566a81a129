//! From a reason on the trail to its premises.

use crate::clauses::Clauses;
use crate::domains::{Clash, Fact, Position, Reason};
use crate::{Bound, Domains, Explanation, Propagator};

/// Everything that an explanation may come from.
pub(crate) struct Reasons<'a> {
    pub(crate) domains: &'a Domains,
    pub(crate) clauses: &'a mut Clauses,
    pub(crate) propagators: &'a mut [Box<dyn Propagator>],
    pub(crate) scratch: &'a mut Vec<Bound>,
}

impl Reasons<'_> {
    /// Appends the premises from which a fact was inferred. It must not be a decision.
    #[inline]
    pub(crate) fn of_fact(&mut self, fact: Fact, premises: &mut Vec<Fact>) {
        self.expand(self.domains.trail[fact.event].reason, fact.bound(), fact.event, premises);
    }

    /// Appends the facts that cannot all hold in the latest conflict.
    pub(crate) fn of_conflict(&mut self, premises: &mut Vec<Fact>) {
        self.of_clash(self.domains.clash, self.domains.trail.end(), premises);
    }

    fn of_clash(&mut self, clash: Clash, moment: Position, premises: &mut Vec<Fact>) {
        self.expand(clash.reason, clash.bound, moment, premises);
        premises.push(self.domains.fact(!clash.bound));
    }

    #[inline]
    fn expand(
        &mut self,
        reason: Reason,
        needed: Bound,
        moment: Position,
        premises: &mut Vec<Fact>,
    ) {
        let domains = self.domains;
        match reason {
            Reason::Given => {}
            Reason::Binary(lit) => premises.push(domains.fact_of(lit)),
            Reason::Clause(clause) => {
                premises.extend(
                    self.clauses.lits(clause)[1..].iter().map(|&lit| domains.fact_of(!lit)),
                );
            }
            Reason::Lazy(id, hint) => {
                self.scratch.clear();
                let mut why = Explanation { domains, moment, premises: self.scratch };
                self.propagators[id.index()].explain(hint, needed, &mut why);
                premises.extend(self.scratch.iter().map(|&bound| domains.fact(bound)));
            }
            Reason::Stored(start, end) => {
                let stored = &domains.trail.premises[start as usize..end as usize];
                premises.extend(stored.iter().map(|&bound| domains.fact(bound)));
            }
            Reason::Emptied(index) => {
                self.of_clash(domains.trail.emptied[index as usize], moment, premises);
            }
        }
    }
}
