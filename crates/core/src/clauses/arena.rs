//! One array that holds every clause of three or more literals.

use crate::Lit;

/// The offset of a clause in the [`Arena`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ClauseRef(pub(super) u32);

/// The words before a clause's literals: its length, where the last search for a watch ended, and
/// its index among the learned clauses.
pub(super) const HEADER: usize = 3;
pub(super) const LENGTH: usize = 0;
pub(super) const RESUME: usize = 1;
const LEARNED: usize = 2;

/// The [`LEARNED`] word of a clause that is never deleted.
const PERMANENT: u32 = u32::MAX >> 1;

/// Stores a header word in a literal's 32 bits.
#[inline]
pub(super) fn word(number: usize) -> Lit {
    Lit::new(number as u32 >> 1, number & 1 == 1)
}

/// Clauses laid end to end, each behind its header.
#[derive(Debug, Default)]
pub(super) struct Arena {
    pub(super) words: Vec<Lit>,
}

impl Arena {
    pub(super) fn push(&mut self, lits: &[Lit], learned: Option<usize>) -> ClauseRef {
        let start = u32::try_from(self.words.len()).expect("the clause arena holds 2^32 words");
        self.words.extend([word(lits.len()), word(2), word(learned.unwrap_or(PERMANENT as usize))]);
        self.words.extend_from_slice(lits);
        ClauseRef(start)
    }

    #[inline]
    pub(super) fn lits(&self, clause: ClauseRef) -> &[Lit] {
        let start = clause.0 as usize;
        &self.words[start + HEADER..][..self.words[start + LENGTH].lidx()]
    }

    /// The clause's index among the learned ones.
    #[inline]
    pub(super) fn learned(&self, clause: ClauseRef) -> Option<usize> {
        Some(self.words[clause.0 as usize + LEARNED].lidx())
            .filter(|&index| index != PERMANENT as usize)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = ClauseRef> {
        let after =
            |clause: &ClauseRef| ClauseRef(clause.0 + (HEADER + self.lits(*clause).len()) as u32);
        let exists = |clause: &ClauseRef| (clause.0 as usize) < self.words.len();
        std::iter::successors(Some(ClauseRef(0)).filter(exists), move |clause| {
            Some(after(clause)).filter(exists)
        })
    }
}
