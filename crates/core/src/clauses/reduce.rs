//! Clause deletion, in three tiers by LBD (the number of decision levels in a clause).
//!
//! The middle tier stays while conflicts keep using it, and the lowest one for much longer. Of the
//! rest, the less used half goes at each reduction. Clauses of two literals stay for good.

use lacuna_params as params;

use super::{BINARY, ClauseRef, Clauses};
use crate::domains::Reason;
use crate::{Bounds, Domains, Lit};

/// The factor by which a conflict fades the scores of learned clauses.
const CLAUSE_DECAY: f64 = 0.999;
/// The highest LBD of a clause that is vivified.
const VIVIFY_LBD: u32 = 30;

/// How many learned clauses go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    /// The less useful half of those that no tier protects.
    Usual,
    /// All but the busy ones of the lowest tier, for want of memory.
    Drastic,
}

#[derive(Clone, Copy, Debug)]
struct Record {
    lbd: u32,
    score: f32,
    /// The reductions since a conflict last used the clause.
    idle: u32,
    stage: Stage,
}

/// Where a learned clause stands with vivification.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    New,
    Vivified,
    /// Other clauses imply it, so it goes at the next reduction.
    Subsumed,
}

/// How much conflict analysis uses each learned clause.
#[derive(Debug)]
pub(super) struct Usage {
    records: Vec<Record>,
    increment: f32,
    /// Room for the levels of one clause.
    levels: Vec<u32>,
}

impl Default for Usage {
    fn default() -> Self {
        Self { records: Vec::new(), increment: 1.0, levels: Vec::new() }
    }
}

impl Usage {
    /// Opens the record of a new clause, and lets all older ones fade.
    pub(super) fn register(&mut self, lbd: u32) -> usize {
        self.increment /= CLAUSE_DECAY as f32;
        if self.increment > 1e20 {
            self.increment *= 1e-20;
            self.records.iter_mut().for_each(|record| record.score *= 1e-20);
        }
        self.records.push(Record { lbd, score: self.increment, idle: 0, stage: Stage::New });
        self.records.len() - 1
    }

    /// For each learned clause, whether it has earned its place.
    fn survivors(&self, reduction: Reduction) -> Vec<bool> {
        if reduction == Reduction::Drastic {
            let is_vital =
                |record: &Record| record.lbd <= params::TIER1_LBD.get() && record.idle == 0;
            return self.records.iter().map(is_vital).collect();
        }
        let protected = |record: &Record| {
            if record.stage == Stage::Subsumed {
                false
            } else if record.lbd <= params::TIER1_LBD.get() {
                record.idle <= params::TIER1_PATIENCE.get()
            } else {
                record.lbd <= params::TIER2_LBD.get() && record.idle == 0
            }
        };
        let mut keep: Vec<bool> = self.records.iter().map(protected).collect();
        let mut rest: Vec<usize> = (0..keep.len()).filter(|&index| !keep[index]).collect();
        rest.retain(|&index| self.records[index].stage != Stage::Subsumed);
        rest.sort_by(|&a, &b| self.records[a].score.total_cmp(&self.records[b].score));
        for &index in &rest[rest.len() / 2..] {
            keep[index] = true;
        }
        keep
    }
}

impl Clauses {
    /// Notes that conflict analysis has used the clause.
    #[inline]
    pub(crate) fn touch(&mut self, clause: ClauseRef) {
        if let Some(index) = self.arena.learned(clause) {
            let record = &mut self.usage.records[index];
            record.score += self.usage.increment;
            record.idle = 0;
        }
    }

    /// Lowers the LBD of a learned clause that conflict analysis uses, if it now spans fewer levels.
    #[inline]
    pub(crate) fn promote(&mut self, clause: ClauseRef, domains: &Domains) {
        let Some(index) = self.arena.learned(clause) else { return };
        let record = &mut self.usage.records[index];
        let most = (record.lbd - 1).min(params::TIER2_LBD.get()) as usize;
        if record.lbd <= params::TIER1_LBD.get() {
            return;
        }
        let levels = &mut self.usage.levels;
        levels.clear();
        for &lit in &self.arena.lits(clause)[1..] {
            let level = domains.trail[domains.fact_of(!lit).event].level;
            if level > 0 && !levels.contains(&level) {
                levels.push(level);
                if levels.len() > most {
                    return;
                }
            }
        }
        record.lbd = (levels.len() as u32).max(1);
    }

    /// Up to this many learned clauses that have not been vivified, the most useful first. They then
    /// count as vivified.
    pub(crate) fn due_for_vivification(&mut self, count: usize) -> Vec<(ClauseRef, u32)> {
        let records = &mut self.usage.records;
        let is_due = |&(_, index): &(ClauseRef, usize)| {
            records[index].stage == Stage::New && records[index].lbd <= VIVIFY_LBD
        };
        let learned =
            self.arena.iter().filter_map(|clause| Some((clause, self.arena.learned(clause)?)));
        let mut due: Vec<_> = learned.filter(is_due).collect();
        due.sort_by(|a, b| records[b.1].score.total_cmp(&records[a.1].score));
        due.truncate(count);
        due.iter().for_each(|&(_, index)| records[index].stage = Stage::Vivified);
        self.work += self.arena.words.len() as u64 / 32;
        due.into_iter().map(|(clause, index)| (clause, records[index].lbd)).collect()
    }

    /// Notes that a learned clause follows from the others.
    pub(crate) fn mark_subsumed(&mut self, clause: ClauseRef) {
        if let Some(index) = self.arena.learned(clause) {
            self.usage.records[index].stage = Stage::Subsumed;
        }
    }

    /// Stores a learned clause that needs no vivification. All its literals must be open.
    pub(crate) fn add_vivified(&mut self, lits: &[Lit], lbd: u32) {
        if let Reason::Clause(_) = self.add(lits, Some(lbd.min(lits.len() as u32 - 1))) {
            self.usage.records.last_mut().expect("it was just added").stage = Stage::Vivified;
        }
    }

    /// Deletes the least useful learned clauses and compacts the arena. At the root it also drops
    /// what is settled there. Unit propagation must be at its fixed point.
    pub(crate) fn reduce(&mut self, domains: &mut Domains, reduction: Reduction) {
        let at_root = domains.level() == 0;
        let keep = self.usage.survivors(reduction);
        let old_records = std::mem::take(&mut self.usage.records);
        let old = std::mem::take(&mut self.arena);
        self.arena.words.reserve(old.words.len());
        for (index, watches) in self.watches.iter_mut().enumerate() {
            let settled = |lit| at_root && (domains.is_true(lit) || domains.is_false(lit));
            let live = !settled(super::word(index));
            watches.retain(|watch| watch.clause == BINARY && live && !settled(watch.blocker));
            watches.shrink_to(4 * watches.len() + 32);
        }

        let mut lits = Vec::new();
        for clause in old.iter() {
            let first = old.lits(clause)[0];
            let event = domains.fact_of(first).event;
            let is_reason =
                domains.is_true(first) && domains.trail[event].reason == Reason::Clause(clause);
            let learned = old.learned(clause);
            if !is_reason && learned.is_some_and(|index| !keep[index]) {
                continue;
            }
            lits.clear();
            lits.extend_from_slice(old.lits(clause));
            if at_root {
                if lits.iter().any(|&lit| domains.is_true(lit)) {
                    continue;
                }
                lits.retain(|&lit| !domains.is_false(lit));
            }
            if let [first, second] = lits[..] {
                self.watch(first, second, BINARY);
                continue;
            }
            let learned = learned.map(|index| {
                self.usage
                    .records
                    .push(Record { idle: old_records[index].idle + 1, ..old_records[index] });
                self.usage.records.len() - 1
            });
            // A clause only ever moves down, so its new place is never taken for a later clause's old one.
            let moved = self.arena.push(&lits, learned);
            self.watch(lits[0], lits[1], moved);
            if is_reason {
                domains.trail.events[event as usize].reason = Reason::Clause(moved);
            }
        }
    }

    /// For each variable and literal number, whether some clause holds it.
    pub(crate) fn mentioned(&self) -> Vec<bool> {
        let watched = |pair: &[Vec<_>]| pair.iter().any(|watches| !watches.is_empty());
        let mut mentioned: Vec<bool> = self.watches.chunks(2).map(watched).collect();
        let all = self.arena.iter().flat_map(|clause| self.arena.lits(clause));
        all.for_each(|lit: &Lit| mentioned[lit.vidx()] = true);
        mentioned
    }

    /// How many learned clauses the arena holds.
    pub(crate) fn learned(&self) -> usize {
        self.usage.records.len()
    }

    /// The size of the store, in literals and watch lists: what one reduction costs.
    pub(crate) fn size(&self) -> usize {
        self.arena.words.len() + self.watches.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reduction_spares_two_tiers_and_the_more_used_half_of_the_rest() {
        let (first, second) = (params::TIER1_LBD.get(), params::TIER2_LBD.get());
        let mut usage = Usage::default();
        for lbd in [first, second, second + 1, second + 1] {
            usage.register(lbd);
        }
        usage.records[2].score += 1.0;
        assert_eq!(usage.survivors(Reduction::Usual), [true, true, true, false]);
        assert_eq!(usage.survivors(Reduction::Drastic), [true, false, false, false]);
    }

    #[test]
    fn an_unused_clause_loses_its_protection_sooner_in_the_second_tier() {
        let (first, second) = (params::TIER1_LBD.get(), params::TIER2_LBD.get());
        let mut usage = Usage::default();
        for lbd in [first, second, second + 1] {
            let index = usage.register(lbd);
            usage.records[index].idle = 1;
        }
        assert_eq!(usage.survivors(Reduction::Usual), [true, false, true]);
        usage.records[0].idle = params::TIER1_PATIENCE.get() + 1;
        assert_eq!(usage.survivors(Reduction::Usual), [false, true, true]);
    }
}
