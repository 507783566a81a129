//! Items cannot fit if they outweigh the bins once all sizes are *rounded* by a dual-feasible
//! function: one under which whatever fitted together still does. So no two items of more than half
//! a bin share one, and a gap that is too small for any item is wasted.
//!
//! A bin *holds* the rounded weights of the items that are in it, plus the rounded room beside them.
//!
//! Explanation: the bins' limits, and the items in those bins that hold less for them. O(placements),
//! and O(items + bins) for each rounding.

use lacuna_core::{
    Bounds, Conflict, Context, Explanation, Priority, Propagator, Subscriptions, View,
};

use super::Placement;

/// The most weights at which a packing's items are rounded, to show that they cannot fit.
const PACKING_THRESHOLDS: usize = 32;

/// Something that must go into one of the bins.
#[derive(Clone, Debug)]
pub struct Item {
    /// It is positive.
    pub weight: i64,
    /// Exactly one is taken.
    pub placements: Vec<Placement>,
}

/// A superadditive function on `0..=capacity`.
#[derive(Clone, Copy, Debug)]
struct Rounding {
    capacity: i64,
    /// From 1 to half the capacity, rounded up. Anything smaller counts for nothing.
    threshold: i64,
    /// Whether sizes count in whole thresholds (Carlier, Clautiaux and Moukrim 2007). If not, they
    /// stay as they are, except that one which leaves less than the threshold takes a whole bin. That
    /// gives the bound L2 of Martello and Toth (1990).
    is_in_steps: bool,
}

impl Rounding {
    fn of(self, size: i64) -> i64 {
        let Self { capacity, threshold, is_in_steps } = self;
        let size = size.min(capacity);
        let rest = capacity - size;
        match is_in_steps {
            true if size < rest => 2 * (size / threshold),
            true if size == rest => capacity / threshold,
            true => 2 * (capacity / threshold - rest / threshold),
            false if size < threshold => 0,
            false if rest < threshold => capacity,
            false => size,
        }
    }
}

/// A bin, as it stands.
#[derive(Clone, Debug, Default)]
struct Bin {
    /// The most that its items may weigh.
    limit: i64,
    /// The limit, less what they do weigh.
    room: i64,
    /// The weight of each, and the placement that has put it there.
    contents: Vec<(i64, Placement)>,
}

impl Bin {
    fn holds(&self, rounding: Rounding) -> i64 {
        rounding.of(self.room)
            + self.contents.iter().map(|&(weight, _)| rounding.of(weight)).sum::<i64>()
    }
}

/// The rule. It only fails.
#[derive(Debug)]
pub struct DualFeasibleBound {
    items: Vec<Item>,
    /// By bin: no less than the weight of its items.
    loads: Vec<View>,
    bins: Vec<Bin>,
    total: i64,
    /// The items' distinct weights, ascending.
    weights: Vec<i64>,
}

impl DualFeasibleBound {
    /// The weights must add up to at most 2^60.
    pub fn new(items: Vec<Item>, loads: Vec<View>) -> Self {
        let mut weights: Vec<_> = items.iter().map(|item| item.weight).collect();
        let total = weights.iter().sum();
        weights.sort_unstable();
        weights.dedup();
        Self { items, bins: vec![Bin::default(); loads.len()], loads, total, weights }
    }

    fn read(&mut self, context: &mut Context) {
        for (bin, &load) in self.bins.iter_mut().zip(&self.loads) {
            bin.limit = context.ub(load).min(self.total);
            bin.room = bin.limit;
            bin.contents.clear();
        }
        for Item { weight, placements } in &self.items {
            context.spend(placements.len() / 2);
            if let Some(&taken) = placements.iter().find(|placement| context.is_true(placement.lit))
            {
                self.bins[taken.bin].room -= weight;
                self.bins[taken.bin].contents.push((*weight, taken));
            }
        }
    }

    /// The thresholds that are worth trying, ascending.
    fn thresholds(&self, capacity: i64) -> Vec<i64> {
        let half = (capacity + 1) / 2;
        let small = &self.weights[..self.weights.partition_point(|&weight| weight < half)];
        let stride = small.len().div_ceil(PACKING_THRESHOLDS.max(1)).max(1);
        small.iter().copied().step_by(stride).chain([half]).collect()
    }

    /// Of each bin, cites only as much as is needed to keep the items' excess positive.
    fn cite(&self, why: &mut Explanation, rounding: Rounding, mut excess: i64) {
        for (bin, &load) in self.bins.iter().zip(&self.loads) {
            let (holds, mut limit) = (bin.holds(rounding), bin.limit);
            if rounding.of(rounding.capacity) - holds < excess {
                limit = rounding.capacity;
            }
            if rounding.of(limit) - holds < excess {
                excess -= rounding.of(limit) - holds;
            } else {
                bin.contents.iter().for_each(|(_, placement)| why.add_literal(placement.lit));
            }
            if limit < self.total {
                why.add(load.at_most(limit));
            }
        }
    }
}

impl Propagator for DualFeasibleBound {
    fn name(&self) -> &'static str {
        "dualFeasibleBound"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        let placements = self.items.iter().flat_map(|item| &item.placements);
        placements.for_each(|placement| subscriptions.literal(placement.lit, None));
        self.loads.iter().for_each(|&load| subscriptions.lower(-load, None));
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        self.read(context);
        let capacity = self.bins.iter().map(|bin| bin.limit).max().unwrap_or(0);
        if capacity <= 0 || self.bins.iter().any(|bin| bin.room < 0) {
            return Ok(());
        }
        for threshold in self.thresholds(capacity) {
            context.spend(self.items.len() + self.bins.len());
            for is_in_steps in [false, true] {
                let rounding = Rounding { capacity, threshold, is_in_steps };
                let needed: i64 = self.items.iter().map(|item| rounding.of(item.weight)).sum();
                let held =
                    self.bins.iter().map(|bin| bin.holds(rounding)).fold(0, i64::saturating_add);
                if needed > held {
                    return context.fail(|why| self.cite(why, rounding, needed - held));
                }
            }
        }
        Ok(())
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_rounding_is_superadditive() {
        for capacity in 1..=30 {
            for (threshold, is_in_steps) in
                (1..=(capacity + 1) / 2).flat_map(|t| [(t, false), (t, true)])
            {
                let rounding = Rounding { capacity, threshold, is_in_steps };
                for (a, b) in (0..=capacity).flat_map(|a| (0..=capacity - a).map(move |b| (a, b))) {
                    let parts = rounding.of(a) + rounding.of(b);
                    assert!((0..=rounding.of(a + b)).contains(&parts), "{rounding:?}: {a}, {b}");
                }
            }
        }
    }
}
