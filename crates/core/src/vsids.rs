//! VSIDS: which open literals took part in recent conflicts most. Each also keeps its saved phase,
//! the sign that it had last.

use lacuna_params as params;

use crate::Lit;

const OUTSIDE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Entry {
    score: f64,
    /// The index in the heap, or [`OUTSIDE`].
    place: u32,
    /// Whether the search may branch on the literal.
    eligible: bool,
    /// The sign that the literal had last.
    negated: bool,
}

/// Exponentially fading scores by literal number, with a heap that holds at least all the open
/// literals that are eligible.
#[derive(Debug)]
pub(crate) struct Vsids {
    entries: Vec<Entry>,
    heap: Vec<u32>,
    increment: f64,
    /// Whether the saved phases stay as they are.
    holds_phases: bool,
}

impl Default for Vsids {
    fn default() -> Self {
        Self { entries: Vec::new(), heap: Vec::new(), increment: 1.0, holds_phases: false }
    }
}

impl Vsids {
    pub(crate) fn grow(&mut self, slots: usize) {
        self.entries
            .resize(slots, Entry { score: 0.0, place: OUTSIDE, eligible: false, negated: true });
    }

    /// Raises the literal's score by `weight` times what a conflict is worth now.
    #[inline]
    pub(crate) fn bump(&mut self, lit: Lit, weight: f64) {
        let entry = &mut self.entries[lit.vidx()];
        entry.score += weight * self.increment;
        entry.eligible = true;
        match entry.place {
            OUTSIDE => {}
            place => self.sift_up(place as usize),
        }
    }

    /// Makes all earlier conflicts count for less.
    pub(crate) fn fade(&mut self) {
        self.increment /= params::VSIDS_DECAY.get();
        if self.increment > 1e100 {
            self.increment *= 1e-100;
            self.entries.iter_mut().for_each(|entry| entry.score *= 1e-100);
        }
    }

    /// Notes that a literal that held is open again.
    #[inline]
    pub(crate) fn release(&mut self, lit: Lit) {
        let entry = &mut self.entries[lit.vidx()];
        if !self.holds_phases {
            entry.negated = lit.is_neg();
        }
        if entry.place == OUTSIDE && entry.eligible {
            self.heap.push(lit.vidx32());
            self.sift_up(self.heap.len() - 1);
        }
    }

    /// Says whether the decisions that follow are no part of the search, and leave the phases alone.
    pub(crate) fn hold_phases(&mut self, holds: bool) {
        self.holds_phases = holds;
    }

    pub(crate) fn rephase(&mut self, mut choose: impl FnMut(Lit) -> Lit) {
        for (number, entry) in (0..).zip(&mut self.entries) {
            entry.negated = choose(Lit::new(number, entry.negated)).is_neg();
        }
    }

    pub(crate) fn score(&self, lit: Lit) -> f64 {
        self.entries[lit.vidx()].score
    }

    /// Forgets a reclaimed literal.
    pub(crate) fn retire(&mut self, lit: Lit) {
        let entry = &mut self.entries[lit.vidx()];
        (entry.score, entry.eligible) = (0.0, false);
    }

    /// Restores the heap after a series of [`retire`](Self::retire) calls.
    pub(crate) fn rebuild(&mut self) {
        for number in std::mem::take(&mut self.heap) {
            let entry = &mut self.entries[number as usize];
            entry.place = OUTSIDE;
            let lit = Lit::new(number, entry.negated);
            self.release(lit);
        }
    }

    /// The open literal with the highest score, in the sign that it had last.
    #[inline]
    pub(crate) fn best(&mut self, is_open: impl Fn(Lit) -> bool) -> Option<Lit> {
        loop {
            let number = *self.heap.first()?;
            let entry = &mut self.entries[number as usize];
            let lit = Lit::new(number, entry.negated);
            if is_open(lit) {
                return Some(lit);
            }
            entry.place = OUTSIDE;
            self.heap.swap_remove(0);
            if !self.heap.is_empty() {
                self.sift_down(0);
            }
        }
    }

    /// The first of these literals with the highest score, in the sign that it had last.
    pub(crate) fn best_of(&self, lits: impl Iterator<Item = Lit>) -> Option<Lit> {
        let entry = |lit: &Lit| self.entries[lit.vidx()];
        let best = lits.min_by(|a, b| entry(b).score.total_cmp(&entry(a).score))?;
        Some(Lit::new(best.vidx32(), entry(&best).negated))
    }

    #[inline]
    fn score_at(&self, place: usize) -> f64 {
        self.entries[self.heap[place] as usize].score
    }

    #[inline]
    fn put(&mut self, place: usize, number: u32) {
        self.heap[place] = number;
        self.entries[number as usize].place = place as u32;
    }

    fn sift_up(&mut self, mut place: usize) {
        let (number, score) = (self.heap[place], self.score_at(place));
        while place > 0 && self.score_at((place - 1) / 2) < score {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, number);
    }

    fn sift_down(&mut self, mut place: usize) {
        let (number, score) = (self.heap[place], self.score_at(place));
        while 2 * place + 1 < self.heap.len() {
            let left = 2 * place + 1;
            let right = (left + 1).min(self.heap.len() - 1);
            let child = if self.score_at(right) > self.score_at(left) { right } else { left };
            if self.score_at(child) <= score {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, number);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_heap_offers_open_literals_by_score_in_their_saved_phases() {
        let mut vsids = Vsids::default();
        vsids.grow(4);
        let [low, high, middle] = [Lit::positive(1), Lit::negative(2), Lit::positive(3)];
        for (lit, weight) in [(low, 1.0), (high, 3.0), (middle, 2.0)] {
            vsids.bump(lit, weight);
            vsids.release(lit);
        }
        assert_eq!(vsids.best(|_| true), Some(high));
        assert_eq!(vsids.best(|lit| lit != high), Some(middle));
        vsids.release(!high);
        assert_eq!(vsids.best(|_| true), Some(!high));
        assert_eq!(vsids.best(|_| false), None);
    }

    #[test]
    fn a_later_conflict_counts_for_more_than_an_earlier_one() {
        let mut vsids = Vsids::default();
        vsids.grow(3);
        let [earlier, later] = [1, 2].map(Lit::positive);
        for lit in [earlier, later] {
            vsids.bump(lit, 1.0);
            vsids.release(lit);
            vsids.fade();
        }
        assert_eq!(vsids.score(earlier), 1.0);
        assert_eq!(vsids.score(later), 1.0 / params::VSIDS_DECAY.get());
        assert_eq!(vsids.best(|_| true), Some(later));
    }
}
