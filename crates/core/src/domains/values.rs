//! What a domain is between its bounds: holes from the start, and values that have a literal.

use super::{Domains, NO_LADDER};
use crate::{Bounds, Lit, SignedVar, View};

/// The inner structure of one variable, in the values of its positive sign.
#[derive(Debug, Default)]
pub(super) struct Values {
    /// Sorted, disjoint, inclusive ranges that the variable never takes.
    holes: Vec<(i64, i64)>,
    /// The literals `var = value`, sorted by value. None lies in a hole.
    equalities: Vec<(i64, Lit)>,
}

/// Puts a value of `var` in terms of its positive sign.
fn unsigned(var: SignedVar, value: i64) -> i64 {
    if var.is_negated() { -value } else { value }
}

impl Domains {
    fn values_index(&self, var: SignedVar) -> Option<usize> {
        let ladder = self.sides[var.index()].ladder;
        (ladder != NO_LADDER).then_some(ladder as usize / 2)
    }

    pub(crate) fn record_hole(&mut self, var: SignedVar, from: i64, to: i64) {
        let index = self.values_index(var).expect("a Boolean has no room for a hole");
        let (from, to) = (unsigned(var, from), unsigned(var, to));
        let holes = &mut self.values[index].holes;
        let hole = (from.min(to), from.max(to));
        holes.insert(holes.partition_point(|&other| other < hole), hole);
    }

    pub(crate) fn record_equality(&mut self, var: SignedVar, value: i64, lit: Lit) {
        let index = self.values_index(var).expect("a Boolean's values are its bounds");
        let value = unsigned(var, value);
        if self.meaning(lit).var.variable() == lit.vidx() && lit.vidx() != 0 {
            self.subjects[lit.vidx()] = var.variable() as u32;
        }
        let equalities = &mut self.values[index].equalities;
        equalities.insert(equalities.partition_point(|&(other, _)| other < value), (value, lit));
    }

    pub(crate) fn in_hole(&self, var: SignedVar, value: i64) -> bool {
        self.values_index(var).is_some_and(|index| {
            let (holes, value) = (&self.values[index].holes, unsigned(var, value));
            holes
                .get(holes.partition_point(|&(_, to)| to < value))
                .is_some_and(|&(from, _)| from <= value)
        })
    }

    /// The literal `view = value`, if one has been made.
    pub fn existing_equality(&self, view: View, value: i64) -> Option<Lit> {
        let equalities = &self.values[self.values_index(view.var)?].equalities;
        let value = unsigned(view.var, view.invert(value)?);
        let index = equalities.binary_search_by_key(&value, |&(value, _)| value).ok()?;
        Some(equalities[index].1)
    }

    /// Whether the view can still take the value.
    pub fn contains(&self, view: View, value: i64) -> bool {
        (self.lb(view)..=self.ub(view)).contains(&value)
            && view.invert(value).is_some_and(|value| !self.in_hole(view.var, value))
            && !self.existing_equality(view, value).is_some_and(|lit| self.is_false(lit))
    }

    /// The ranges missing between the bounds of a variable's positive sign, in no order.
    fn gaps(&self, var: SignedVar) -> impl Iterator<Item = (i64, i64)> {
        let positive = View::from(SignedVar::positive(var.variable()));
        let (lb, ub) = (self.lb(positive), self.ub(positive));
        let values = self.values_index(var).map(|index| &self.values[index]);
        values.into_iter().flat_map(move |Values { holes, equalities }| {
            let holes = holes[holes.partition_point(|hole| hole.0 <= lb)..].iter();
            let equalities = equalities[equalities.partition_point(|entry| entry.0 <= lb)..].iter();
            let removed = equalities
                .take_while(move |entry| entry.0 < ub)
                .filter(|entry| self.is_false(entry.1));
            holes
                .copied()
                .take_while(move |hole| hole.1 < ub)
                .chain(removed.map(|&(value, _)| (value, value)))
        })
    }

    /// How many values the variable has left. Exact once propagation is done.
    pub fn size(&self, var: SignedVar) -> i64 {
        let missing: i64 = self.gaps(var).map(|(from, to)| to - from + 1).sum();
        1 - self.lower(-var) - self.lower(var) - missing
    }

    /// The values that the variable has left, as ascending inclusive ranges.
    pub fn ranges(&self, var: SignedVar) -> Vec<(i64, i64)> {
        let signed =
            |(from, to): (i64, i64)| if var.is_negated() { (-to, -from) } else { (from, to) };
        let mut gaps: Vec<_> = self.gaps(var).map(signed).collect();
        gaps.sort_unstable();
        let mut ranges = Vec::with_capacity(gaps.len() + 1);
        let mut next = self.lower(var);
        for (from, to) in gaps {
            if next < from {
                ranges.push((next, from - 1));
            }
            next = to + 1;
        }
        ranges.push((next, -self.lower(-var)));
        ranges
    }
}

#[cfg(test)]
mod tests {
    use crate::Engine;

    #[test]
    fn a_domain_lacks_its_holes_and_the_values_whose_literals_are_false() {
        let mut engine = Engine::default();
        let x = engine.new_var(0, 9);
        engine.add_hole(x.var, 2, 4);
        let is_seven = engine.equality(x, 7);
        engine.add_clause(&[!is_seven]);
        assert_eq!(engine.propagate(), Ok(()));
        assert_eq!(engine.ranges(x.var), [(0, 1), (5, 6), (8, 9)]);
        assert_eq!(engine.size(x.var), 6);
    }
}
