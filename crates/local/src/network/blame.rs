//! Walks down a network, from a violation or the cost to a given variable that could mend it.

use fastrand::Rng;
use lacuna_model::{IntSet, LIMIT, Operator, Sum, Term, Var};
use lacuna_params as params;
use lacuna_structure::network::{Formula, Lookup, Node};

use super::Evaluator;
use super::links::List;

/// The most entries of a look-up among which a better one is looked for.
const JUMP_ENTRIES: usize = 8;

/// A change to a variable that would help.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wish {
    pub(crate) var: Var,
    /// What should be added to it, or 0 for any change.
    pub(crate) change: i64,
}

impl Wish {
    /// The wish that a term should change by at least this much.
    pub(super) fn of(term: Term, change: i64) -> Self {
        let steps = change.unsigned_abs().div_ceil(term.scale.unsigned_abs()).min(LIMIT as u64);
        Self { var: term.var, change: steps as i64 * change.signum() * term.scale.signum() }
    }
}

/// The nearest value of a set below or above one that is outside it.
fn neighbour(set: &IntSet, value: i64, rng: &mut Rng) -> Option<i64> {
    let place = set.ranges().partition_point(|range| range.1 < value);
    let below = place.checked_sub(1).map(|place| set.ranges()[place].1);
    let above = set.ranges().get(place).map(|range| range.0);
    if rng.bool() { below.or(above) } else { above.or(below) }
}

impl Evaluator {
    /// A change to a given variable that may lower the violation of a node.
    pub(crate) fn remedy(&mut self, place: usize, rng: &mut Rng) -> Option<Wish> {
        let Node { least, most, .. } = self.program.nodes[place];
        let (raw, _) = self.compute(place);
        let wish = self.pass_on(place, raw.clamp(least, most).saturating_sub(raw), rng)?;
        self.trace(wish, rng)
    }

    /// A change to a given variable that may lower the cost, at best by this much.
    pub(crate) fn saving(&mut self, amount: i64, rng: &mut Rng) -> Option<Wish> {
        self.trace(Wish::of(self.program.cost, -amount), rng)
    }

    fn trace(&mut self, mut wish: Wish, rng: &mut Rng) -> Option<Wish> {
        // A cycle could lead on for ever.
        for _ in 0..self.program.nodes.len() + 1 {
            let Some(place) = self.sources[wish.var.index()] else {
                return Some(wish).filter(|wish| wish.var != Var::ZERO);
            };
            let change = wish.change.saturating_mul(self.program.nodes[place].result.scale);
            wish = self.pass_on(place, change, rng)?;
        }
        None
    }

    fn is_possible(&self, Wish { var, change }: Wish) -> bool {
        let ((least, most), value) = (self.program.ranges[var.index()], self.value(var));
        (change >= 0 && value < most) || (change <= 0 && value > least)
    }

    /// One of `count` wishes that is possible, at random.
    fn any(&self, count: usize, rng: &mut Rng, wish: impl Fn(usize) -> Wish) -> Option<Wish> {
        if count == 0 {
            return None;
        }
        // In a long sum, the few terms that can move are found only by going through it.
        let first = rng.usize(..count);
        let tries = (0..count.min(params::BLAME_TRIES.get())).map(|_| rng.usize(..count));
        tries
            .chain(first..count)
            .chain(0..first)
            .map(wish)
            .find(|&candidate| self.is_possible(candidate))
    }

    /// Turns a change to the formula of a node into one to one of its inputs.
    fn pass_on(&mut self, place: usize, change: i64, rng: &mut Rng) -> Option<Wish> {
        self.work += 32;
        match &self.program.nodes[place].formula {
            Formula::Sum(sum) => self.summand(sum, &[], change, rng),
            Formula::Total(sum, lookups) => {
                self.work += (sum.terms.len() + lookups.len()) as u64 / 8;
                self.summand(sum, lookups, change, rng)
            }
            Formula::Offer(offer) if rng.u8(..4) == 0 => Some(Wish::of(offer.index, 0)),
            Formula::Offer(offer) => self
                .summand(&offer.sum, &offer.lookups, change, rng)
                .or(Some(Wish::of(offer.index, 0))),
            Formula::Gather(terms) => {
                let cell = self.program.nodes[place].result.var;
                let offers = self.links.members(List::offers_to(cell));
                let offers =
                    offers.map(|(node, amount)| (self.program.nodes[node as usize].result, amount));
                let inputs = terms.iter().map(|&term| (term, self.value(term))).chain(offers);
                let (greatest, _) = inputs
                    .max_by_key(|&(term, value)| (value, term.var != Var::ZERO, rng.u8(..)))?;
                Some(Wish::of(greatest, change))
            }
            Formula::Maximum(terms) => {
                self.work += terms.len() as u64;
                let greatest = terms.iter().map(|&term| self.value(term)).max()?;
                self.any(terms.len(), rng, |place| {
                    let shortfall = greatest.saturating_sub(self.value(terms[place]));
                    if change < 0 && shortfall > 0 {
                        Wish { var: Var::ZERO, change: 0 }
                    } else {
                        Wish::of(terms[place], change.saturating_add(shortfall))
                    }
                })
            }
            Formula::Element(index, entries) => self.other_entry(*index, entries, change, rng),
            &Formula::Arithmetic(operator, left, right) => self.any(2, rng, |side| {
                let (operand, other) = if side == 0 { (left, right) } else { (right, left) };
                match (operator, self.value(other)) {
                    (Operator::Times, scale) if scale != 0 => {
                        Wish::of(operand, Wish::of(Term { scale, ..operand }, change).change)
                    }
                    (Operator::Div, divisor) if side == 0 => {
                        Wish::of(operand, change.saturating_mul(divisor))
                    }
                    _ => Wish::of(operand, 0),
                }
            }),
            &Formula::Ceiling(term, divisor) => {
                Some(Wish::of(term, change.saturating_mul(divisor)))
            }
            Formula::Test(term, set) => {
                let value = self.value(*term);
                let wanted = match set.ranges() {
                    _ if !set.contains(value) => neighbour(set, value, rng)?,
                    [(least, most)] if least == most => value,
                    _ => neighbour(&set.complement(), value, rng)?,
                };
                Some(Wish::of(*term, wanted.saturating_sub(value)))
            }
            Formula::Holds(constraint) | Formula::Excess(constraint) => {
                let mut wishes = Vec::new();
                self.excess.of(constraint, &self.values, |wish| wishes.push(wish));
                self.work += 4 * self.excess.take_work();
                if wishes.is_empty() {
                    constraint.for_each_var(|var| wishes.push(Wish { var, change: 0 }));
                }
                self.any(wishes.len(), rng, |place| wishes[place])
            }
        }
    }

    /// A change to one term of a sum, or to the variable of one of its look-ups.
    fn summand(&self, sum: &Sum, lookups: &[Lookup], change: i64, rng: &mut Rng) -> Option<Wish> {
        let pick = rng.usize(..);
        self.any(sum.terms.len() + lookups.len(), rng, |place| match sum.terms.get(place) {
            Some(&(scale, var)) => Wish::of(Term { var, scale, offset: 0 }, change),
            None => self.other_amount(&lookups[place - sum.terms.len()], change, pick),
        })
    }

    /// A change after which a look-up gives an amount that lies in the wanted direction. `pick` chooses among such.
    fn other_amount(&self, lookup: &Lookup, change: i64, pick: usize) -> Wish {
        let (var, value) = (lookup.var, self.value(lookup.var));
        let amount = lookup.at(value);
        let helps =
            |other: i64| other != amount && (change == 0 || (other > amount) == (change > 0));
        let (before, after) = lookup.amounts.split_at(pick % lookup.amounts.len().max(1));
        match after
            .iter()
            .chain(before)
            .take(JUMP_ENTRIES)
            .filter(|entry| helps(entry.1))
            .min_by_key(|entry| (entry.1 - amount).abs_diff(change))
        {
            Some(&(other, _)) if pick.is_multiple_of(3) || !helps(0) => {
                Wish { var, change: other - value }
            }
            _ if helps(0) => Wish { var, change: 0 },
            _ => Wish { var: Var::ZERO, change: 0 },
        }
    }

    /// Changes the entry that a look-up reads, or goes to the one of a few others that suits best.
    fn other_entry(
        &self,
        index: Term,
        entries: &[Term],
        change: i64,
        rng: &mut Rng,
    ) -> Option<Wish> {
        let (at, count) = (self.value(index), entries.len() as i64);
        let entry = entries[at.clamp(1, count) as usize - 1];
        let of_entry = Wish::of(entry, change);
        if self.is_possible(of_entry) && (index.var == Var::ZERO || rng.bool()) {
            return Some(of_entry);
        }
        let (least, most) = self.program.ranges[index.var.index()];
        let wanted = self.value(entry).saturating_add(change);
        let tries = 0..rng.usize(1..=JUMP_ENTRIES);
        let places = tries.map(|_| index.apply(rng.i64(least..=most)).clamp(1, count));
        let distance = |&place: &i64| self.value(entries[place as usize - 1]).abs_diff(wanted);
        let best = places.filter(|&place| place != at).min_by_key(distance)?;
        Some(Wish::of(index, best - at))
    }

    /// A given variable that is partly to blame for a violation or, if there is none, for the cost.
    pub(crate) fn culprit(&mut self, rng: &mut Rng) -> Option<Var> {
        let mut var = self.program.cost.var;
        if self.violation > 0 {
            let first = rng.usize(..self.program.nodes.len());
            let place = (first..self.program.nodes.len())
                .chain(0..first)
                .find(|&broken| self.violation_of(broken) > 0)?;
            self.work += self.program.nodes.len() as u64 / 4;
            var = self.program.nodes[place].result.var;
        }
        // A cycle could lead on for ever.
        for _ in 0..=self.program.nodes.len() {
            let Some(place) = self.sources[var.index()] else { return Some(var) };
            self.work += 16;
            var = match &self.program.nodes[place].formula {
                Formula::Maximum(terms) => {
                    let first = rng.usize(..terms.len());
                    terms[first..]
                        .iter()
                        .chain(&terms[..first])
                        .max_by_key(|&&term| self.value(term))?
                        .var
                }
                Formula::Total(sum, lookups) => {
                    // A term that is at its least value adds nothing.
                    let count = sum.terms.len() + lookups.len();
                    let picks =
                        (0..params::BLAME_TRIES.get().min(8 * count)).map(|_| rng.usize(..count));
                    let adds = |pick: usize| match sum.terms.get(pick) {
                        Some(&(_, var)) => {
                            (self.value(var) > self.program.ranges[var.index()].0).then_some(var)
                        }
                        None => {
                            let lookup = &lookups[pick - sum.terms.len()];
                            let least =
                                lookup.amounts.iter().fold(0, |least, entry| entry.1.min(least));
                            (lookup.at(self.value(lookup.var)) > least).then_some(lookup.var)
                        }
                    };
                    picks.filter_map(adds).next()?
                }
                Formula::Element(index, _) if index.var != Var::ZERO => index.var,
                Formula::Element(_, entries) => rng.choice(entries.iter())?.var,
                other => rng.choice(other.direct_inputs())?,
            };
        }
        None
    }
}
