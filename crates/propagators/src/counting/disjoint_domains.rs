//! The number of values in use is at least that of those known to be, plus that of some items which
//! can share a value neither with those nor with each other (Bessiere and others 2006). The items are
//! picked greedily, those with the fewest values first. If that reaches the limit, no other value is used.
//!
//! Explanation: the values known to be in use, and those that the picked items have lost.
//! O(placements), and a sort of the items.

use lacuna_core::{
    Bounds, Conflict, Context, Explanation, Lit, Priority, Propagator, Subscriptions, View,
};

use super::Placement;

/// The rule. Each value is a bin.
#[derive(Debug)]
pub struct DisjointDomains {
    items: Vec<Vec<Placement>>,
    used: Vec<Lit>,
    most: View,
}

/// A bound on the number of values in use.
struct Packed {
    count: i64,
    /// By value: whether it is in use, or open to an item that is picked.
    is_claimed: Vec<bool>,
    premises: Vec<Lit>,
}

impl DisjointDomains {
    /// Each item takes one of its placements, which implies that its bin is `used`. At most `most` are.
    pub fn new(items: Vec<Vec<Placement>>, used: Vec<Lit>, most: View) -> Self {
        Self { items, used, most }
    }

    fn pack(&self, bounds: &impl Bounds) -> Packed {
        let mut is_claimed: Vec<_> = self.used.iter().map(|&lit| bounds.is_true(lit)).collect();
        let mut premises: Vec<_> =
            self.used.iter().copied().filter(|&lit| bounds.is_true(lit)).collect();
        let mut count = premises.len() as i64;
        let is_open = |placement: &&Placement| !bounds.is_false(placement.lit);
        let is_apart = |placements: &[Placement], is_claimed: &[bool]| {
            placements.iter().filter(is_open).all(|placement| !is_claimed[placement.bin])
        };
        let mut items: Vec<_> =
            self.items.iter().filter(|placements| is_apart(placements, &is_claimed)).collect();
        items.sort_by_cached_key(|placements| placements.iter().filter(is_open).count());
        for placements in items {
            if !is_apart(placements, &is_claimed) {
                continue;
            }
            count += 1;
            for &Placement { bin, lit } in placements {
                if !bounds.is_false(lit) {
                    is_claimed[bin] = true;
                } else if bounds.is_false(self.used[bin]) {
                    premises.push(!self.used[bin]);
                } else {
                    premises.push(!lit);
                }
            }
        }
        Packed { count, is_claimed, premises }
    }
}

impl Propagator for DisjointDomains {
    fn name(&self) -> &'static str {
        "disjointDomains"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        self.items
            .iter()
            .flatten()
            .for_each(|placement| subscriptions.literal(!placement.lit, None));
        self.used.iter().for_each(|&lit| subscriptions.literal(lit, None));
        subscriptions.lower(-self.most, None);
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        context.spend(self.items.iter().map(Vec::len).sum::<usize>() / 2);
        let Packed { count, is_claimed, premises } = self.pack(context);
        let cite = |why: &mut Explanation| premises.iter().for_each(|&lit| why.add_literal(lit));
        context.infer_because(self.most.at_least(count), cite)?;
        if context.ub(self.most) > count {
            return Ok(());
        }
        for (&lit, _) in self.used.iter().zip(is_claimed).filter(|&(_, is_claimed)| !is_claimed) {
            context.infer_because(context.meaning(!lit), |why| {
                cite(why);
                why.add(self.most.at_most(count));
            })?;
        }
        Ok(())
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }
}
