//! The most profit that fits into a capacity, by dynamic programming, and the amounts of each item
//! with which a given profit can still be reached (Trick 2003).
//!
//! Explanation: the capacity, the profit that is asked for, and the bounds of all items.
//! O(capacity) for each value that an item has left.

use lacuna_core::{
    Bound, Bounds, Conflict, Context, Explanation, Priority, Propagator, Subscriptions, View,
};

/// Something of which some units go into a knapsack.
#[derive(Clone, Copy, Debug)]
pub struct Good {
    /// How many do.
    pub amount: View,
    /// The weight of each, which is positive.
    pub weight: i64,
    /// The profit from each.
    pub profit: i64,
}

const ON_PROFIT: u32 = 0;
const ON_AMOUNT: u32 = 1;

/// The rule, for `the goods' weight <= capacity` and `the goods' profit >= profit`.
#[derive(Debug)]
pub struct Knapsack {
    goods: Vec<Good>,
    capacity: View,
    profit: View,
    /// A row for each open good, and a last one. By room: the most that the goods before it can add.
    table: Vec<i64>,
}

/// A good whose amount is not fixed.
#[derive(Clone, Copy)]
struct Open {
    good: Good,
    least: i64,
    /// How many more units there may be.
    spare: i64,
}

impl Open {
    /// From the most profit in each room without this good, works out the most with it.
    fn extend(self, without: &[i64], with: &mut [i64]) {
        with.copy_from_slice(without);
        for units in 1..=self.spare {
            let rooms = with.iter_mut().skip((units * self.good.weight) as usize);
            for (best, rest) in rooms.zip(without) {
                *best = (*best).max(rest + units * self.good.profit);
            }
        }
    }

    /// The most profit with so many more units, if they fit, where the other goods share the rest of the room.
    fn best_with(self, units: i64, before: &[i64], after: &[i64]) -> Option<i64> {
        let rooms = before.len().checked_sub((units * self.good.weight) as usize)?;
        let shares = before[..rooms].iter().zip(after[..rooms].iter().rev());
        Some(shares.map(|(a, b)| a + b).max()? + units * self.good.profit)
    }
}

impl Knapsack {
    /// No sum of weights or profits may pass 2^60.
    pub fn new(goods: Vec<Good>, capacity: View, profit: View) -> Self {
        Self { goods, capacity, profit, table: Vec::new() }
    }
}

impl Propagator for Knapsack {
    fn name(&self) -> &'static str {
        "knapsack"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        self.goods.iter().for_each(|good| subscriptions.bounds(good.amount, None));
        subscriptions.lower(-self.capacity, None);
        subscriptions.lower(self.profit, None);
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        let (mut room, mut earned, mut open) = (context.ub(self.capacity), 0, Vec::new());
        for &good in &self.goods {
            let least = context.lb(good.amount);
            room -= least * good.weight;
            earned += least * good.profit;
            if context.ub(good.amount) > least {
                open.push(Open { good, least, spare: context.ub(good.amount) - least });
            }
        }
        context.spend(self.goods.len());
        if room < 0 {
            return Ok(());
        }
        let width = 1 + room
            .min(open.iter().map(|candidate| candidate.spare * candidate.good.weight).sum())
            as usize;
        context.spend(
            open.iter().map(|candidate| candidate.spare as usize).sum::<usize>() * width / 2,
        );
        self.table.clear();
        self.table.resize((open.len() + 1) * width, 0);
        for (row, candidate) in open.iter().enumerate() {
            let (without, with) = self.table[row * width..][..2 * width].split_at_mut(width);
            candidate.extend(without, with);
        }
        let best = earned + self.table[self.table.len() - 1];
        context.infer(self.profit.at_most(best), ON_PROFIT)?;

        let wanted = context.lb(self.profit) - earned;
        let (mut after, mut next) = (vec![0; width], vec![0; width]);
        for (candidate, before) in open.iter().zip(self.table.chunks(width)).rev() {
            let suffices =
                |&units: &i64| candidate.best_with(units, before, &after) >= Some(wanted);
            let fewest = (0..=candidate.spare).find(suffices).unwrap_or(candidate.spare + 1);
            let most = (fewest + 1..=candidate.spare).rev().find(suffices).unwrap_or(fewest);
            context.infer(candidate.good.amount.at_least(candidate.least + fewest), ON_AMOUNT)?;
            context.infer(candidate.good.amount.at_most(candidate.least + most), ON_AMOUNT)?;
            candidate.extend(&after, &mut next);
            std::mem::swap(&mut after, &mut next);
        }
        Ok(())
    }

    fn explain(&mut self, hint: u32, _: Bound, why: &mut Explanation) {
        why.add_ub(self.capacity);
        if hint == ON_AMOUNT {
            why.add_lb(self.profit);
        }
        for good in &self.goods {
            why.add_lb(good.amount);
            why.add_ub(good.amount);
        }
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }
}
