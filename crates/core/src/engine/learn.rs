//! Learning from conflicts, and forgetting.

use super::Engine;
use crate::domains::{Fact, ROOT, Reason};
use crate::{Bound, Bounds, Lit, Reduction, SignedVar};

/// What came of a conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Learned {
    /// The engine has learned a clause, backjumped, and set the clause's last open literal.
    Clause {
        /// The number of decision levels in the clause.
        lbd: u32,
    },
    /// No solution agrees with the assumptions. The engine is back at the root.
    Exhausted,
    /// The problem has no solution, or none beyond those already excluded.
    Refuted,
}

impl Engine {
    /// Analyses the conflict that [`propagate`](Self::propagate) has just reported.
    pub fn learn(&mut self) -> Learned {
        self.counters.conflicts += 1;
        if self.is_refuted {
            return Learned::Refuted;
        }
        let floor = u32::from(self.is_assuming);
        let (analysis, mut reasons) = self.analysis_and_reasons();
        if analysis.first_uip(&mut reasons, floor) == 1 && floor == 1 {
            self.backtrack(0);
            return Learned::Exhausted;
        }

        let trail = &self.domains.trail;
        let levels =
            self.analysis.nogood.chunk_by(|a, b| trail[a.event].level == trail[b.event].level);
        let lbd = levels.count() as u32;
        self.name_nogood();
        for &bound in &self.analysis.involved {
            if let Some(lit) = self.domains.existing_literal(bound) {
                self.vsids.bump(lit, 1.0);
            }
        }
        self.vsids.fade();
        self.counters.nogoods += 1;
        self.counters.nogood_literals += self.scratch_lits.len() as u64;
        self.store_nogood(Some(lbd));
        if self.is_refuted { Learned::Refuted } else { Learned::Clause { lbd } }
    }

    /// From now on, conflict analysis goes on past any inferred bound of this variable. A clause that
    /// asserted such a bound might move it only a little, and say nothing of the decision behind it.
    pub fn pass_over(&mut self, var: SignedVar) {
        let flags = &mut self.analysis.is_passed_over;
        flags.resize(flags.len().max(var.variable() + 1), false);
        flags[var.variable()] = true;
    }

    /// The bounds that the latest conflict showed cannot all hold.
    pub fn latest_nogood(&self) -> impl Iterator<Item = Bound> {
        self.analysis.nogood.iter().map(|fact| fact.bound())
    }

    /// The bounds that the analysis of the latest conflict met.
    pub fn latest_involved(&self) -> &[Bound] {
        &self.analysis.involved
    }

    /// Forbids for good that all these bounds hold, as they do now, and backjumps.
    pub fn exclude(&mut self, bounds: impl IntoIterator<Item = Bound>) {
        let facts = bounds.into_iter().map(|bound| self.domains.fact(bound));
        let nogood = &mut self.analysis.nogood;
        nogood.clear();
        nogood.extend(facts.filter(|fact| fact.event != ROOT));
        nogood.sort_unstable_by_key(|fact| (fact.var, std::cmp::Reverse(fact.value)));
        nogood.dedup_by_key(|fact| fact.var);
        nogood.sort_unstable_by_key(|fact| std::cmp::Reverse(fact.event));
        self.name_nogood();
        self.store_nogood(None);
    }

    /// Adds a nogood that was found elsewhere than in a conflict. It ages as if it had just been learned
    /// with this LBD. Root only.
    pub fn add_nogood(&mut self, nogood: &[Bound], lbd: u32) {
        let mut lits: Vec<_> = nogood.iter().map(|&bound| !self.domains.literal(bound)).collect();
        self.grow();
        lits.retain(|&lit| !self.is_false(lit));
        lits.sort_unstable();
        lits.dedup();
        let is_tautology = lits.windows(2).any(|pair| pair[0] == !pair[1]);
        if lits.len() < 3 || is_tautology || lits.iter().any(|&lit| self.is_true(lit)) {
            self.add_clause(&lits);
        } else {
            self.clauses.add_vivified(&lits, lbd);
        }
    }

    /// Turns the nogood into a clause, making the literals that it lacks.
    fn name_nogood(&mut self) {
        self.scratch_lits.clear();
        let lits = self.analysis.nogood.iter().map(|fact| !self.domains.open_literal(fact.bound()));
        self.scratch_lits.extend(lits);
        self.grow();
    }

    /// Stores the nogood's clause, and backjumps to the first level on which it is not false.
    fn store_nogood(&mut self, lbd: Option<u32>) {
        let level_of = |fact: &Fact| self.domains.trail[fact.event].level;
        let Some(latest) = self.analysis.nogood.first().map(level_of) else {
            self.is_refuted = true;
            return;
        };
        let second = self.analysis.nogood.get(1).map_or(0, level_of);
        let target = second.min(latest - 1);
        self.counters.backjumps += u64::from(target + 1 < self.level());
        self.backtrack(target);

        let lits = &self.scratch_lits;
        let reason = if lits.len() == 1 { Reason::Given } else { self.clauses.add(lits, lbd) };
        if second < latest {
            self.domains.assign(lits[0], reason);
        }
    }

    /// The decisions that refute `bound`, each weakened to what the refutation needs.
    /// When the decisions are assumptions, they and `bound` make an unsatisfiable core.
    pub fn decisions_against(&mut self, bound: Bound) -> Vec<Bound> {
        debug_assert!(self.holds(!bound));
        let fact = self.domains.fact(!bound);
        let (analysis, mut reasons) = self.analysis_and_reasons();
        analysis.decisions_behind(fact, &mut reasons)
    }

    /// Deletes the less useful learned clauses. At the root, also reclaims the literals
    /// that no clause uses any longer. Propagation must be done.
    pub fn reduce(&mut self, reduction: Reduction) {
        self.clauses.reduce(&mut self.domains, reduction);
        if self.level() == 0 {
            let mentioned = self.clauses.mentioned();
            let keep = |lit: Lit| mentioned[lit.vidx()] || self.pinned[lit.vidx()];
            self.domains.reclaim(keep, |lit| self.vsids.retire(lit));
            self.vsids.rebuild();
        }
    }

    /// How many learned clauses a reduction could delete.
    pub fn kept_nogoods(&self) -> usize {
        self.clauses.learned()
    }

    /// About what one call of [`reduce`](Self::reduce) costs, in units of [`work`](Self::work).
    pub fn reduction_cost(&self) -> u64 {
        self.clauses.size() as u64
    }
}
