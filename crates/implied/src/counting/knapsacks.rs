//! Finds *knapsacks*: sums that limit the weight of the very goods whose profit the objective counts.

use lacuna_model::{Good, Knapsack, Linear, Map, Model, Term, Var, WeightedSum};
use lacuna_params as params;

use super::MAX_WEIGHT;
use super::rows::sums;
use crate::cost_as_sum;

/// With no amount further from 0 and no more goods, sums of weights and profits cannot overflow.
const MAX_AMOUNT: i64 = 1 << 10;
const MAX_GOODS: usize = 1 << 16;

/// Those of a model, as far as there is room for their dynamic programmes.
pub(super) fn find(model: &Model) -> Vec<Knapsack> {
    let Some(sum) = cost_as_sum(model) else { return Vec::new() };
    let mut prices = Map::<Var, i64>::default();
    sum.terms.iter().for_each(|&(weight, var)| *prices.entry(var).or_default() += weight);
    let (mut found, mut room) = (Vec::new(), params::KNAPSACK_CELLS.get());
    let is_broad =
        |linear: &&Linear| (prices.len() / 2 + 1..MAX_GOODS).contains(&linear.terms.len());
    for linear in sums(model).map(|(_, sum)| sum).filter(is_broad).flat_map(Linear::inequalities) {
        if let Some(knapsack) = read(model, &linear, &sum, &prices)
            && cells(&knapsack, model) <= room
        {
            room -= cells(&knapsack, model);
            found.push(knapsack);
        }
    }
    found
}

/// Reads an inequality. The one term that may have no price is the capacity.
fn read(
    model: &Model,
    linear: &Linear,
    sum: &WeightedSum,
    prices: &Map<Var, i64>,
) -> Option<Knapsack> {
    let cost = model.goal.cost()?;
    let (mut goods, mut capacity) = (Vec::new(), Term::constant(linear.rhs as i64));
    for &(factor, var) in &linear.terms {
        let (least, most) = model.bounds(var.into());
        match prices.get(&var) {
            Some(price) if most.max(-least) <= MAX_AMOUNT && price.abs() <= MAX_WEIGHT => {
                let amount = Term { var, scale: factor.signum(), offset: 0 };
                goods.push(Good { amount, weight: factor.abs(), profit: -price * amount.scale });
            }
            None if capacity.var == Var::ZERO && factor.abs() == 1 && var != cost.var => {
                capacity = Term { var, scale: -factor, ..capacity };
            }
            _ => return None,
        }
    }
    let is_good = |var: Var| goods.binary_search_by_key(&var, |good| good.amount.var).is_ok();
    let terms = sum.terms.iter().copied().filter(|term| !is_good(term.1)).collect();
    // Goods that mostly lose, or that all weigh the same, leave no hard choice.
    let competes = 2 * goods.iter().filter(|good| good.profit > 0).count() > goods.len();
    let is_weighted = goods.iter().any(|good| good.weight > 1);
    let rest = WeightedSum { terms, constant: sum.constant };
    (competes && is_weighted).then_some(Knapsack { goods, capacity, cost, rest })
}

/// The size of a knapsack's dynamic programme.
fn cells(knapsack: &Knapsack, model: &Model) -> i64 {
    let (mut units, mut room, mut spare) = (0, model.bounds(knapsack.capacity).1, 0);
    for good in &knapsack.goods {
        let (least, most) = model.bounds(good.amount);
        units += most - least;
        room -= least * good.weight;
        spare += (most - least) * good.weight;
    }
    (1 + room.clamp(0, spare)).saturating_mul(units)
}
