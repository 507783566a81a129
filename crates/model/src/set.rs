//! Sets of integers, stored as ranges so that their width costs nothing.

use std::sync::Arc;

use crate::{LIMIT, Term};

/// A set of integers within [`LIMIT`].
///
/// ```
/// # use lacuna_model::IntSet;
/// let set = IntSet::from_ranges([(7, 9), (1, 2), (3, 4)]);
/// assert_eq!(set.ranges(), [(1, 4), (7, 9)]);
/// assert_eq!(set.intersection(&IntSet::range(4, 7)).values().collect::<Vec<_>>(), [4, 7]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct IntSet(Ranges);

/// Ascending inclusive ranges, with a gap between each two.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Ranges {
    One((i64, i64)),
    /// None, or at least two.
    Other(Arc<[(i64, i64)]>),
}

impl IntSet {
    /// Every integer that Lacuna can represent.
    pub const ALL: Self = Self(Ranges::One((-LIMIT, LIMIT)));

    /// The values `from..=to`.
    pub fn range(from: i64, to: i64) -> Self {
        Self(if from <= to { Ranges::One((from, to)) } else { Ranges::Other(Arc::new([])) })
    }

    /// The union of inclusive ranges, in any order.
    pub fn from_ranges(ranges: impl IntoIterator<Item = (i64, i64)>) -> Self {
        let mut ranges: Vec<_> = ranges.into_iter().filter(|(from, to)| from <= to).collect();
        ranges.sort_unstable();
        ranges.dedup_by(|later, earlier| {
            let touches = later.0 <= earlier.1 + 1;
            if touches {
                earlier.1 = earlier.1.max(later.1);
            }
            touches
        });
        Self(match ranges[..] {
            [range] => Ranges::One(range),
            _ => Ranges::Other(ranges.into()),
        })
    }

    /// The set of these values, in any order.
    pub fn from_values(values: impl IntoIterator<Item = i64>) -> Self {
        Self::from_ranges(values.into_iter().map(|value| (value, value)))
    }

    /// Its ascending inclusive ranges.
    #[inline]
    pub fn ranges(&self) -> &[(i64, i64)] {
        match &self.0 {
            Ranges::One(range) => std::slice::from_ref(range),
            Ranges::Other(ranges) => ranges,
        }
    }

    /// Its values, ascending.
    pub fn values(&self) -> impl Iterator<Item = i64> {
        self.ranges().iter().flat_map(|&(from, to)| from..=to)
    }

    /// Whether it has no value.
    pub fn is_empty(&self) -> bool {
        self.ranges().is_empty()
    }

    /// How many values it has.
    #[inline]
    pub fn size(&self) -> i64 {
        self.ranges().iter().map(|(from, to)| to - from + 1).sum()
    }

    /// The least value of a set that is not empty.
    #[inline]
    pub fn min(&self) -> i64 {
        self.ranges()[0].0
    }

    /// The greatest value of a set that is not empty.
    #[inline]
    pub fn max(&self) -> i64 {
        self.ranges()[self.ranges().len() - 1].1
    }

    /// Whether it has this value.
    #[inline]
    pub fn contains(&self, value: i64) -> bool {
        let ranges = self.ranges();
        ranges.get(ranges.partition_point(|range| range.1 < value)).is_some_and(|r| r.0 <= value)
    }

    /// The member that is nearest to any number. There must be one.
    pub fn nearest(&self, value: i64) -> i64 {
        let place = self.ranges().partition_point(|range| range.1 < value);
        let around = self.ranges()[place.saturating_sub(1)..].iter().take(2);
        let candidates = around.map(|&(least, most)| value.clamp(least, most));
        candidates.min_by_key(|candidate| candidate.abs_diff(value)).expect("the set is not empty")
    }

    /// The values in both sets.
    pub fn intersection(&self, other: &Self) -> Self {
        if let (Ranges::One(a), Ranges::One(b)) = (&self.0, &other.0) {
            return Self::range(a.0.max(b.0), a.1.min(b.1));
        }
        let theirs = other.ranges();
        Self::from_ranges(self.ranges().iter().flat_map(|&(from, to)| {
            let later = &theirs[theirs.partition_point(|range| range.1 < from)..];
            let overlapping = later.iter().take_while(move |range| range.0 <= to);
            overlapping.map(move |range| (from.max(range.0), to.min(range.1)))
        }))
    }

    /// The values that it lacks.
    pub fn complement(&self) -> Self {
        let starts = std::iter::once(-LIMIT).chain(self.ranges().iter().map(|range| range.1 + 1));
        let ends = self.ranges().iter().map(|range| range.0 - 1).chain([LIMIT]);
        Self::from_ranges(starts.zip(ends))
    }

    /// The values of the term's variable at which the term lies in this set.
    pub fn preimage(&self, term: Term) -> Self {
        if (term.scale, term.offset) == (1, 0) {
            return self.clone();
        }
        let step = term.scale.abs();
        Self::from_ranges(self.ranges().iter().map(|&(from, to)| {
            let from = -(term.offset - from).div_euclid(step);
            let to = (to - term.offset).div_euclid(step);
            let (from, to) = (from.max(-LIMIT), to.min(LIMIT));
            if term.scale > 0 { (from, to) } else { (-to, -from) }
        }))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Var;

    fn sets() -> impl Strategy<Value = IntSet> {
        prop::collection::vec((-12i64..12, -12i64..12), 0..5).prop_map(IntSet::from_ranges)
    }

    proptest! {
        #[test]
        fn operations_agree_with_membership(
            a in sets(), b in sets(), scale in prop_oneof![-3i64..0, 1i64..4], offset in -9i64..9,
        ) {
            let term = Term { var: Var::from_index(1), scale, offset };
            for value in -30..30 {
                let (in_a, in_b) = (a.contains(value), b.contains(value));
                prop_assert_eq!(in_a, a.values().any(|other| other == value));
                prop_assert_eq!(a.intersection(&b).contains(value), in_a && in_b);
                prop_assert_eq!(a.complement().contains(value), !in_a);
                prop_assert_eq!(a.preimage(term).contains(value), a.contains(term.apply(value)));
            }
            prop_assert_eq!(a.complement().complement(), a);
        }
    }
}
