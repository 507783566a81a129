//! Brings one node up to date.

use lacuna_model::Var;
use lacuna_structure::network::{Formula, Offer};

use super::journal::Rise;
use super::links::{List, Selection};
use super::{Evaluator, Kind, Tally};

impl Evaluator {
    /// The value of a node's formula, and whether it is undefined.
    #[inline(always)]
    pub(super) fn compute(&mut self, place: usize) -> (i64, bool) {
        let node = &self.program.nodes[place];
        let value = match &node.formula {
            Formula::Sum(_) | Formula::Total(..) => self.tallies[place].sum,
            Formula::Maximum(terms) => {
                self.work += terms.len() as u64 / 2;
                terms.iter().fold(i64::MIN, |most, &term| most.max(self.value(term)))
            }
            Formula::Gather(terms) => {
                let offers =
                    self.links.members(List::offers_to(node.result.var)).map(|(_, amount)| amount);
                offers.chain(terms.iter().map(|&term| self.value(term))).max().unwrap_or(node.least)
            }
            Formula::Element(index, entries) => {
                let wanted = self.value(*index);
                let nearest = wanted.max(1).min(entries.len() as i64);
                let entry = entries[nearest as usize - 1];
                let list =
                    if entry.var == Var::ZERO { List::NONE } else { List::readers_of(entry.var) };
                self.select(place, Selection { list, amount: 0 });
                return (self.value(entry), nearest != wanted);
            }
            Formula::Offer(offer) => {
                let (selection, miss) = self.selection_of(offer, self.tallies[place].sum);
                if let Some(old) = self.select(place, selection) {
                    for cell in
                        [old, selection].into_iter().filter_map(|selection| selection.list.var())
                    {
                        self.stale.insert(self.sources[cell.index()].unwrap_or(place) as u32);
                    }
                }
                miss
            }
            Formula::Holds(constraint) => {
                constraint.for_each_var(|_| self.work += 32);
                constraint.holds(&self.values).into()
            }
            Formula::Excess(constraint) => {
                let excess = self.excess.of_node(place, constraint, &self.values);
                self.work += 4 * self.excess.take_work();
                excess
            }
            other => return other.value(|var| self.values.value(var)).unwrap_or((0, true)),
        };
        (value, false)
    }

    /// Where an offer of this value goes now. If it is only checked, by how much it is missed too.
    #[inline(always)]
    fn selection_of(&self, offer: &Offer, value: i64) -> (Selection, i64) {
        let (nowhere, place) = (Selection { list: List::NONE, amount: 0 }, self.value(offer.index));
        if !self.values.holds(offer.guard) {
            return (nowhere, 0);
        }
        match offer.cells.get(place.wrapping_sub(1) as usize).filter(|cell| cell.var != Var::ZERO) {
            None => (nowhere, 1),
            Some(&cell) if offer.home == Some(place) => {
                let miss = value - self.value(cell);
                (nowhere, if offer.is_exact { miss.abs() } else { miss.max(0) })
            }
            Some(cell) => {
                (Selection { list: List::offers_to(cell.var), amount: value - cell.offset }, 0)
            }
        }
    }

    /// Notes what a node selects. Returns what it has selected before, if that was something else.
    #[inline]
    fn select(&mut self, place: usize, selection: Selection) -> Option<Selection> {
        let old = self.links.selection(place);
        if old == selection {
            return None;
        }
        self.links.select(place, selection);
        if self.journal.is_kept {
            self.journal.selections.push((place, old));
        }
        self.work += 3;
        Some(old)
    }

    /// Brings a node up to date, and returns the rise of its violation. A frozen one keeps its result, and is
    /// violated by as much as that is off.
    #[inline(always)]
    pub(super) fn update(&mut self, place: usize, is_frozen: bool) -> i64 {
        self.stale.remove(place);
        let Tally { sum, least, most, offset, var, kind, is_scaled, .. } = self.tallies[place];
        let (raw, is_undefined) = if matches!(kind, Kind::Limit | Kind::Total) {
            (sum, false)
        } else {
            self.compute(place)
        };
        let (mut value, mut violation) = if raw < least || raw > most || is_scaled || is_undefined {
            self.program.nodes[place].outcome(raw, is_undefined)
        } else {
            (raw - offset, 0)
        };
        if is_frozen {
            violation += value.abs_diff(self.values.value(var)).min(1 << 30) as i64;
            value = self.values.value(var);
        }
        let amount = violation - std::mem::replace(&mut self.tallies[place].violation, violation);
        if amount != 0 {
            self.violation += amount;
            if self.journal.is_kept {
                self.journal.rises.push(Rise { node: place, amount });
            }
        }
        self.work += 4;
        if kind != Kind::Limit {
            self.set(var, value);
        }
        amount
    }
}
