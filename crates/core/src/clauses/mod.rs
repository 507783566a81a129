//! The clause store, and unit propagation with two watched literals.

mod arena;
mod reduce;

pub(crate) use arena::ClauseRef;
use arena::{Arena, HEADER, LENGTH, RESUME, word};
pub use reduce::Reduction;
use reduce::Usage;

use crate::domains::{Clash, Reason};
use crate::{Bounds, Conflict, Domains, Lit};

/// An entry in the list of a literal whose truth may make a clause unit.
#[derive(Clone, Copy, Debug)]
struct Watch {
    /// Another literal of the clause. While it holds, the clause need not be read.
    blocker: Lit,
    /// [`BINARY`] if the blocker is all the rest of the clause.
    clause: ClauseRef,
}

const BINARY: ClauseRef = ClauseRef(u32::MAX);
/// How many watch lists are brought into the cache at a time.
const FETCHED_LISTS: usize = 32;

#[derive(Debug, Default)]
pub(crate) struct Clauses {
    arena: Arena,
    /// By literal: the clauses that watch its negation.
    watches: Vec<Vec<Watch>>,
    /// Watches that have left the list which is being visited, each with the literal whose list it joins.
    moved: Vec<(Lit, Watch)>,
    usage: Usage,
    /// Clauses read so far: a measure of time that is the same in every run.
    pub(crate) work: u64,
}

impl Clauses {
    pub(crate) fn grow(&mut self, slots: usize) {
        self.watches.resize_with(2 * slots, Vec::new);
    }

    #[inline]
    pub(crate) fn lits(&self, clause: ClauseRef) -> &[Lit] {
        self.arena.lits(clause)
    }

    /// Stores a clause of two or more literals and watches the first two. With a LBD, the number
    /// of decision levels in it, it may be deleted later. Returns it as the first literal's reason.
    pub(crate) fn add(&mut self, lits: &[Lit], lbd: Option<u32>) -> Reason {
        if let [first, second] = *lits {
            self.watch(first, second, BINARY);
            return Reason::Binary(!second);
        }
        let clause = self.arena.push(lits, lbd.map(|lbd| self.usage.register(lbd)));
        self.watch(lits[0], lits[1], clause);
        Reason::Clause(clause)
    }

    fn watch(&mut self, first: Lit, second: Lit, clause: ClauseRef) {
        self.watches[(!first).lidx()].push(Watch { blocker: second, clause });
        self.watches[(!second).lidx()].push(Watch { blocker: first, clause });
    }

    /// Propagates all fresh literals to a fixed point, and leaves them for the propagators.
    pub(crate) fn propagate(&mut self, domains: &mut Domains) -> Result<(), Conflict> {
        let (mut next, mut fetched) = (0, 0);
        while let Some(&lit) = domains.fresh.get(next) {
            if next == fetched {
                fetched = domains.fresh.len().min(next + FETCHED_LISTS);
                self.fetch(&domains.fresh[next..fetched]);
            }
            next += 1;
            if self.watches[lit.lidx()].is_empty() {
                continue;
            }
            let outcome = self.visit(lit, domains);
            while let Some((lit, watch)) = self.moved.pop() {
                self.watches[lit.lidx()].push(watch);
            }
            outcome?;
        }
        self.work += next as u64;
        Ok(())
    }

    /// Brings the watch lists of some literals into the cache. The processor waits for all of them at once here, and
    /// would else wait for each in its turn.
    #[inline]
    fn fetch(&self, lits: &[Lit]) {
        let firsts = lits.iter().filter_map(|lit| self.watches[lit.lidx()].first());
        std::hint::black_box(firsts.fold(0, |bits, watch| bits ^ watch.clause.0));
    }

    /// Visits the clauses in which `lit` has just falsified a watched literal.
    #[inline]
    fn visit(&mut self, lit: Lit, domains: &mut Domains) -> Result<(), Conflict> {
        let (watches, mut next) = (&mut self.watches[lit.lidx()], 0);
        while let Some(skipped) =
            watches[next..].iter().position(|watch| !domains.is_true(watch.blocker))
        {
            let watch = &mut watches[next + skipped];
            let Watch { blocker, clause } = *watch;
            next += skipped + 1;
            let (unit, reason) = if clause == BINARY {
                (blocker, Reason::Binary(lit))
            } else {
                self.work += 1;
                let (header, rest) = self.arena.words[clause.0 as usize..].split_at_mut(HEADER);
                let lits = &mut rest[..header[LENGTH].lidx()];
                let other = word(lits[0].lidx() ^ lits[1].lidx() ^ (!lit).lidx());
                watch.blocker = other;
                if domains.is_true(other) {
                    continue;
                }
                (lits[0], lits[1]) = (other, !lit);
                if let Some(index) = find_watch(lits, header[RESUME].lidx(), domains) {
                    header[RESUME] = word(index);
                    if domains.is_true(lits[index]) {
                        watch.blocker = lits[index];
                    } else {
                        lits.swap(1, index);
                        next -= 1;
                        self.moved.push((!lits[1], watches.swap_remove(next)));
                    }
                    continue;
                }
                (other, Reason::Clause(clause))
            };
            if domains.is_false(unit) {
                domains.clash = Clash { bound: domains.meaning(unit), reason };
                return Err(Conflict);
            }
            domains.assign(unit, reason);
        }
        Ok(())
    }
}

/// An unwatched literal that is not false. Going round from where the last search ended keeps the
/// cost on a long clause linear along a branch.
#[inline]
fn find_watch(lits: &[Lit], resume: usize, domains: &Domains) -> Option<usize> {
    let open = |&lit: &Lit| !domains.is_false(lit);
    let later = lits[resume..].iter().position(open).map(|index| resume + index);
    later.or_else(|| lits[2..resume].iter().position(open).map(|index| 2 + index))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::TRUE;

    /// A store with one clause, on three new Booleans.
    fn one_clause() -> (Clauses, Domains, [Lit; 3]) {
        let (mut clauses, mut domains) = (Clauses::default(), Domains::default());
        let lits = [(); 3].map(|()| domains.new_var(0, 1, TRUE).as_lit());
        clauses.grow(domains.slots());
        clauses.add(&lits, None);
        (clauses, domains, lits)
    }

    #[test]
    fn a_watch_moves_from_a_false_literal_to_an_open_one() {
        let (mut clauses, mut domains, lits) = one_clause();
        let watches = |clauses: &Clauses| lits.map(|lit| clauses.watches[(!lit).lidx()].len());
        assert_eq!(watches(&clauses), [1, 1, 0]);
        domains.assign(!lits[0], Reason::Given);
        assert_eq!(clauses.propagate(&mut domains), Ok(()));
        assert_eq!(watches(&clauses), [0, 1, 1]);
    }

    #[test]
    fn the_last_open_literal_of_a_clause_is_set_with_the_clause_as_its_reason() {
        let (mut clauses, mut domains, [a, b, c]) = one_clause();
        domains.trail.open_level();
        domains.assign(!a, Reason::Given);
        domains.assign(!c, Reason::Given);
        assert_eq!(clauses.propagate(&mut domains), Ok(()));
        assert!(domains.is_true(b));
        assert_eq!(domains.trail[domains.fact_of(b).event].reason, Reason::Clause(ClauseRef(0)));
    }
}
