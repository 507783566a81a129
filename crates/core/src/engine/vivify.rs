//! Vivification (Luo and others 2017): makes the literals of a learned clause false one by one, and
//! propagates. If that fails, or makes another of them true, the decisions behind it are a clause
//! that may be shorter. If they are the same clause, and it took no part, the others subsume it.
//!
//! Propagators take part, so a clause can lose literals that no other clause would remove.

use std::cmp::Reverse;

use lacuna_params as params;

use super::Engine;
use crate::clauses::ClauseRef;
use crate::domains::Reason;
use crate::{Bound, Bounds, Lit, TRUE};

/// The work after which vivification gives up the propagation of one literal.
const VIVIFY_PROPAGATION: u64 = 200_000;

struct Candidate {
    /// The most frequent first, so that neighbouring candidates share their first decisions.
    lits: Vec<Lit>,
    clause: ClauseRef,
    lbd: u32,
}

/// What has come of one clause.
enum Verdict {
    Stays,
    Subsumed,
    /// These bounds, fewer than its literals, cannot all hold.
    Shorter(Vec<Bound>),
}

impl Engine {
    /// Vivifies up to this many learned clauses, and returns how many there were. The engine must stand
    /// at the root, with propagation done.
    pub fn vivify(&mut self, count: usize) -> usize {
        debug_assert_eq!(self.level(), 0);
        let candidates = self.candidates(count);
        let (mut decided, mut shortened) = (Vec::new(), Vec::new());
        self.vsids.hold_phases(true);
        for candidate in &candidates {
            match self.judge(candidate, &mut decided) {
                Verdict::Stays => continue,
                Verdict::Subsumed => {}
                Verdict::Shorter(nogood) => shortened.push((nogood, candidate.lbd)),
            }
            self.clauses.mark_subsumed(candidate.clause);
            self.counters.vivified += 1;
        }
        self.backtrack(0);
        self.vsids.hold_phases(false);
        for (nogood, lbd) in shortened {
            self.add_nogood(&nogood, lbd);
        }
        candidates.len()
    }

    fn candidates(&mut self, count: usize) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        for (clause, lbd) in self.clauses.due_for_vivification(count) {
            let lits = self.clauses.lits(clause).to_vec();
            // On an absent variable, a bound and its negation both hold.
            let is_plain = |&lit: &Lit| self.presence(self.meaning(lit).var) == TRUE;
            if lits.iter().all(is_plain) && !lits.iter().any(|&lit| self.is_true(lit)) {
                candidates.push(Candidate { lits, clause, lbd });
            }
        }
        let mut all: Vec<_> =
            candidates.iter().flat_map(|candidate| candidate.lits.iter().copied()).collect();
        all.sort_unstable();
        let frequency = |lit: Lit| {
            all.partition_point(|&other| other <= lit) - all.partition_point(|&other| other < lit)
        };
        for candidate in &mut candidates {
            candidate.lits.sort_by_cached_key(|&lit| (Reverse(frequency(lit)), lit));
        }
        candidates.sort_by(|a, b| a.lits.cmp(&b.lits));
        self.spend(4 * all.len());
        candidates
    }

    /// `decided` has the literal that each level has made false.
    fn judge(&mut self, candidate: &Candidate, decided: &mut Vec<Lit>) -> Verdict {
        let shared = decided.iter().take_while(|lit| candidate.lits.contains(lit)).count();
        self.backtrack(shared as u32);
        decided.truncate(shared);
        let itself = Reason::Clause(candidate.clause);
        for &lit in &candidate.lits {
            if self.is_true(lit) {
                let is_needed = self.trail[self.fact_of(lit).event].reason == itself;
                let mut nogood = self.decisions_against(self.meaning(!lit));
                nogood.push(self.meaning(!lit));
                return candidate.verdict(nogood, is_needed);
            } else if self.is_false(lit) {
                continue;
            }
            self.open_level();
            self.domains.assign(!lit, Reason::Given);
            let verdict = match self.propagate_for(VIVIFY_PROPAGATION) {
                Ok(true) => {
                    decided.push(lit);
                    continue;
                }
                Ok(false) => Verdict::Stays,
                Err(_) => {
                    let is_needed = self.clash.reason == itself;
                    let (analysis, mut reasons) = self.analysis_and_reasons();
                    candidate.verdict(analysis.decisions_behind_conflict(&mut reasons), is_needed)
                }
            };
            self.backtrack(decided.len() as u32);
            return verdict;
        }
        Verdict::Stays
    }
}

impl Candidate {
    fn verdict(&self, nogood: Vec<Bound>, is_needed: bool) -> Verdict {
        if nogood.len() < self.lits.len() {
            Verdict::Shorter(nogood)
        } else if is_needed || self.lbd <= params::TIER1_LBD.get() {
            Verdict::Stays
        } else {
            Verdict::Subsumed
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_learned_clause_loses_a_literal_that_the_other_clauses_make_needless() {
        let mut engine = Engine::default();
        let [a, b, needless, link] = [(); 4].map(|()| engine.new_bool());
        engine.add_clause(&[a, link]);
        engine.add_clause(&[!link, b]);
        engine.clauses.add(&[a, b, needless], Some(2));

        let candidates = engine.candidates(1);
        let Verdict::Shorter(nogood) = engine.judge(&candidates[0], &mut Vec::new()) else {
            panic!("the clause was not shortened");
        };
        assert_eq!(nogood, [!a, !b].map(|lit| engine.meaning(lit)));
    }
}
