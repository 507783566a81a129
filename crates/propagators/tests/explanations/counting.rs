use lacuna_core::{TRUE, View};
use lacuna_model::{AllDifferent, Constraint, Linear, Literal, Relation, Strength, Term};
use lacuna_propagators::counting::{
    DisjointDomains, DualFeasibleBound, Flow, Good, Item, Knapsack, Placement, Quota,
};
use lacuna_propagators::distinct::AtMostOne;

use crate::harness::check;
use crate::rig::{Rig, lit, view};

#[test]
fn matching() {
    check("matching", true, |rig| {
        let terms: Vec<_> = (0..5).map(|_| rig.any_term(3)).collect();
        let values = -9..=12;
        let mut items = Vec::new();
        for &term in &terms {
            let placement = |(bin, value)| Placement { bin, lit: rig.equals(term, value) };
            items.push(values.clone().enumerate().map(placement).collect());
        }
        let at_most_one = Quota { least: View::constant(0), most: View::constant(1) };
        rig.post(Flow::new("matching", items, vec![at_most_one; values.count()]));
        rig.require(AllDifferent { terms, strength: Strength::Unstated });
    });
}

/// An item's Booleans for some of the bins. One holds, or at most one if it may stay out.
fn choice(rig: &mut Rig, bins: usize, may_stay_out: bool) -> Vec<(usize, Literal)> {
    let mut bins: Vec<_> = (0..bins).collect();
    rig.rng.shuffle(&mut bins);
    bins.truncate(rig.rng.usize(2..=3));
    let choice: Vec<_> = bins.into_iter().map(|bin| (bin, rig.boolean())).collect();
    let lits: Vec<_> = choice.iter().map(|&(_, literal)| lit(literal)).collect();
    rig.post(AtMostOne::new(&lits));
    if !may_stay_out {
        rig.engine.add_clause(&lits);
    }
    let relation = if may_stay_out { Relation::Le } else { Relation::Eq };
    rig.require(
        Linear::new(choice.iter().map(|&(_, literal)| (1, literal.into())), relation, 1).unwrap(),
    );
    choice
}

fn placements(choice: &[(usize, Literal)]) -> Vec<Placement> {
    choice.iter().map(|&(bin, literal)| Placement { bin, lit: lit(literal) }).collect()
}

/// `load <= limit` in the model, or with a sign of -1, `load >= limit`.
fn require_limit(rig: &mut Rig, load: &[(i64, Term)], limit: Term, sign: i64) {
    let summands = load
        .iter()
        .chain(&[(-1, limit)])
        .map(|&(factor, term)| (sign * factor, term))
        .collect::<Vec<_>>();
    rig.require(Linear::new(summands, Relation::Le, 0).unwrap());
}

#[test]
fn flow() {
    check("flow", false, |rig| {
        let bins = rig.rng.usize(3..=4);
        let (mut items, mut loads) = (Vec::new(), vec![Vec::new(); bins]);
        for _ in 0..5 {
            let may_stay_out = rig.chance(5);
            let choice = choice(rig, bins, may_stay_out);
            choice.iter().for_each(|&(bin, literal)| loads[bin].push((1, literal.into())));
            let mut options = placements(&choice);
            if may_stay_out {
                options.push(Placement { bin: bins, lit: TRUE });
            }
            items.push(options);
        }
        let mut quotas = Vec::new();
        for load in &loads {
            let least = rig.size(-1, 2);
            let most = if rig.chance(4) { least } else { rig.size(1, 3) };
            require_limit(rig, load, least, -1);
            require_limit(rig, load, most, 1);
            quotas.push(Quota { least: view(least), most: view(most) });
        }
        quotas.push(Quota { least: View::constant(0), most: View::constant(5) });
        rig.post(Flow::new("flow", items, quotas));
    });
}

#[test]
fn dual_feasible_bound() {
    check("dualFeasibleBound", false, |rig| {
        let (mut items, mut contents) = (Vec::new(), vec![Vec::new(); 3]);
        for _ in 0..5 {
            let (weight, choice) = (rig.rng.i64(2..=7), choice(rig, 3, false));
            choice.iter().for_each(|&(bin, literal)| contents[bin].push((weight, literal.into())));
            items.push(Item { weight, placements: placements(&choice) });
        }
        let mut loads = Vec::new();
        for content in &contents {
            let load = rig.size(7, 10);
            require_limit(rig, content, load, 1);
            loads.push(view(load));
        }
        rig.post(DualFeasibleBound::new(items, loads));
    });
}

#[test]
fn disjoint_domains() {
    check("disjointDomains", false, |rig| {
        let used: Vec<_> = (0..5).map(|_| rig.boolean()).collect();
        let mut items = Vec::new();
        for _ in 0..4 {
            let choice = choice(rig, used.len(), false);
            for &(bin, literal) in &choice {
                rig.require(Constraint::clause([!literal, used[bin]]));
                rig.engine.add_clause(&[!lit(literal), lit(used[bin])]);
            }
            items.push(placements(&choice));
        }
        let most = rig.size(2, 3);
        require_limit(
            rig,
            &Vec::from_iter(used.iter().map(|&is_used| (1, is_used.into()))),
            most,
            1,
        );
        rig.post(DisjointDomains::new(items, used.into_iter().map(lit).collect(), view(most)));
    });
}

#[test]
fn knapsack() {
    check("knapsack", false, |rig| {
        let (mut goods, mut weights, mut profits) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..4 {
            let (least, weight, profit) =
                (rig.rng.i64(-1..=0), rig.rng.i64(1..=5), rig.rng.i64(-1..=5));
            let amount = rig.term(least, 3);
            goods.push(Good { amount: view(amount), weight, profit });
            weights.push((weight, amount));
            profits.push((profit, amount));
        }
        let (capacity, profit) = (rig.size(2, 9), rig.term(2, 8));
        require_limit(rig, &weights, capacity, 1);
        require_limit(rig, &profits, profit, -1);
        rig.post(Knapsack::new(goods, view(capacity), view(profit)));
    });
}
