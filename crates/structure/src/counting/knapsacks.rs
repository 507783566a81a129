//! Finds *knapsacks*: sums that limit the weight of the very goods whose profit the objective counts.

use lacuna_model::{Linear, Map, Model, Term, Var};
use lacuna_params as params;

use super::MAX_WEIGHT;
use super::rows::{inequalities, sums};
use crate::WeightedSum;

/// Something of which some units go into a knapsack.
#[derive(Clone, Copy, Debug)]
pub struct Good {
    /// How many do.
    pub amount: Term,
    /// The weight of each, which is positive.
    pub weight: i64,
    /// What each takes off the cost.
    pub profit: i64,
}

/// The goods weigh no more than the capacity, and the cost is at least the rest, less their profit.
#[derive(Clone, Debug)]
pub struct Knapsack {
    /// The goods.
    pub goods: Vec<Good>,
    /// The capacity.
    pub capacity: Term,
    /// The other terms of the cost.
    pub rest: WeightedSum,
}

/// With no amount further from 0 and no more goods, sums of weights and profits cannot overflow.
const MAX_AMOUNT: i64 = 1 << 10;
const MAX_GOODS: usize = 1 << 16;

impl Knapsack {
    /// Those of a model, as far as there is room for their dynamic programmes.
    pub(super) fn all(model: &Model) -> Vec<Self> {
        let Some(cost) = WeightedSum::of(model) else { return Vec::new() };
        let mut prices = Map::<Var, i64>::default();
        cost.terms.iter().for_each(|&(weight, var)| *prices.entry(var).or_default() += weight);
        let (mut found, mut room) = (Vec::new(), params::KNAPSACK_CELLS.get());
        let is_broad =
            |linear: &&Linear| (prices.len() / 2 + 1..MAX_GOODS).contains(&linear.terms.len());
        for linear in sums(model).map(|own| own.1).filter(is_broad).flat_map(inequalities) {
            if let Some(knapsack) = Self::read(model, &linear, &cost, &prices)
                && knapsack.cells(model) <= room
            {
                room -= knapsack.cells(model);
                found.push(knapsack);
            }
        }
        found
    }

    /// Reads `sum <= rhs`. The one term that may have no price is the capacity.
    fn read(
        model: &Model,
        linear: &Linear,
        cost: &WeightedSum,
        prices: &Map<Var, i64>,
    ) -> Option<Self> {
        let objective = model.goal.cost()?.var;
        let (mut goods, mut capacity) = (Vec::new(), Term::constant(linear.rhs as i64));
        for &(factor, var) in &linear.terms {
            let (least, most) = model.bounds(var.into());
            match prices.get(&var) {
                Some(price) if most.max(-least) <= MAX_AMOUNT && price.abs() <= MAX_WEIGHT => {
                    let amount = Term { var, scale: factor.signum(), offset: 0 };
                    goods.push(Good {
                        amount,
                        weight: factor.abs(),
                        profit: -price * amount.scale,
                    });
                }
                None if capacity.var == Var::ZERO && factor.abs() == 1 && var != objective => {
                    capacity = Term { var, scale: -factor, ..capacity };
                }
                _ => return None,
            }
        }
        let is_good = |var: Var| goods.binary_search_by_key(&var, |good| good.amount.var).is_ok();
        let terms = cost.terms.iter().copied().filter(|term| !is_good(term.1)).collect();
        // Goods that mostly lose, or that all weigh the same, leave no hard choice.
        let competes = 2 * goods.iter().filter(|good| good.profit > 0).count() > goods.len();
        let is_weighted = goods.iter().any(|good| good.weight > 1);
        let rest = WeightedSum { terms, constant: cost.constant };
        (competes && is_weighted).then_some(Self { goods, capacity, rest })
    }

    /// The size of its dynamic programme.
    fn cells(&self, model: &Model) -> i64 {
        let (mut units, mut room, mut spare) = (0, model.bounds(self.capacity).1, 0);
        for good in &self.goods {
            let (least, most) = model.bounds(good.amount);
            units += most - least;
            room -= least * good.weight;
            spare += (most - least) * good.weight;
        }
        (1 + room.clamp(0, spare)).saturating_mul(units)
    }
}
