//! What crosses a link between two ranks, as plain data.

use lacuna_search::{Bound, SignedVar};
use serde::{Deserialize, Serialize};

/// The index of a signed variable, and its least value.
pub(super) type PlainBound = (u32, i64);

/// What one rank tells a neighbour. All else in it may rest on its solution, or on an earlier one.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Message {
    pub(super) solution: Option<Changes>,
    pub(super) bound: Option<i64>,
    /// How many root bounds there are, and those that have risen.
    pub(super) root_bounds: Option<(usize, Vec<PlainBound>)>,
    /// Each with its LBD.
    pub(super) nogoods: Vec<(u32, Vec<PlainBound>)>,
    pub(super) cubes: Option<Vec<Vec<PlainBound>>>,
    pub(super) is_complete: bool,
}

impl Message {
    /// How many bounds and values it holds.
    pub(super) fn size(&self) -> usize {
        let values = self.solution.as_ref().map_or(0, |changes| changes.values.len());
        let root_bounds = self.root_bounds.as_ref().map_or(0, |(_, risen)| risen.len());
        let nogoods = self.nogoods.iter().map(|(_, bounds)| bounds);
        let others: usize = nogoods.chain(self.cubes.iter().flatten()).map(Vec::len).sum();
        values + root_bounds + others
    }
}

pub(super) fn plain(bounds: &[Bound]) -> Vec<PlainBound> {
    bounds.iter().map(|bound| (bound.var.index() as u32, bound.value)).collect()
}

pub(super) fn typed(bounds: &[PlainBound]) -> Vec<Bound> {
    bounds
        .iter()
        .map(|&(index, value)| SignedVar::from_index(index as usize).at_least(value))
        .collect()
}

/// A solution, as how it differs from the last that has gone the same way, or at first from zeros.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Changes {
    variables: usize,
    /// Each new value, after how many variables in a row that have kept theirs.
    values: Vec<(u32, i64)>,
}

impl Changes {
    pub(super) fn between(last: &[i64], new: &[i64]) -> Self {
        let (mut values, mut kept) = (Vec::new(), 0);
        for (place, &value) in new.iter().enumerate() {
            if value == last.get(place).copied().unwrap_or(0) {
                kept += 1;
            } else {
                values.push((std::mem::take(&mut kept), value));
            }
        }
        Self { variables: new.len(), values }
    }

    pub(super) fn apply(&self, last: &mut Vec<i64>) {
        last.resize(self.variables, 0);
        let mut place = 0;
        for &(kept, value) in &self.values {
            place += kept as usize;
            last[place] = value;
            place += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn changes_hold_only_what_differs_and_restore_each_solution() {
        let mut last = Vec::new();
        for (new, count) in [([0, 5, -1, 0], 2), ([7, 5, -1, 2], 2), ([7, 5, 0, 2], 1)] {
            let changes = Changes::between(&last, &new);
            changes.apply(&mut last);
            assert_eq!((changes.values.len(), &last[..]), (count, &new[..]));
        }
    }
}
