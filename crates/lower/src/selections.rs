//! The rules on which of many things are chosen: the values in use, and the goods in a knapsack.

use lacuna_core::TRUE;
use lacuna_model::{Knapsack, ValueCount};
use lacuna_propagators::counting::{self, DisjointDomains, Good};

use crate::{Lowering, Sum};

impl Lowering<'_> {
    pub(crate) fn value_count(&mut self, ValueCount { used, items, most }: &ValueCount) {
        let items = items.iter().map(|item| self.placements(item)).collect();
        let used = used.iter().map(|&literal| self.lit(literal)).collect();
        let most = self.view(*most);
        self.post(DisjointDomains::new(items, used, most));
    }

    /// The goods' profit gets a variable, which bounds the cost.
    pub(crate) fn knapsack(&mut self, knapsack: &Knapsack) {
        let cost = self.view(knapsack.cost);
        let (mut goods, mut least, mut most) = (Vec::new(), 0, 0);
        for good in &knapsack.goods {
            let (lb, ub) = self.model.bounds(good.amount);
            least += (good.profit * lb).min(good.profit * ub);
            most += (good.profit * lb).max(good.profit * ub);
            goods.push(Good {
                amount: self.view(good.amount),
                weight: good.weight,
                profit: good.profit,
            });
        }
        let profit = self.engine.new_var(least, most);
        let profits = goods.iter().map(|good| (good.profit, good.amount));
        self.define(TRUE, Sum::new(profits.chain([(-1, profit)]), 0), profit.var);

        let mut summands = vec![(-1, profit), (-1, cost)];
        for &(weight, var) in &knapsack.rest.terms {
            summands.push((weight, self.view(var.into())));
        }
        self.post_helper(TRUE, Sum::new(summands, -knapsack.rest.constant), None);
        let capacity = self.view(knapsack.capacity);
        self.post(counting::Knapsack::new(goods, capacity, profit));
    }
}
