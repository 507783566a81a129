//! Ruin and recreate on choices: takes out all that have one value, as if their bin were gone, and gives each the
//! value that costs least among those of some partners.

use fastrand::Rng;

use super::partners::Partners;
use crate::decisions::Plan;
use crate::moves::Move;

/// The most numbers that it takes out, and the values that it tries for each.
const MOST_NUMBERS: usize = 6;
const TRIES: usize = 8;

pub(super) struct Dissolve {
    pub(super) partners: Partners,
    /// The numbers, each with its new value.
    pub(super) changes: Vec<(usize, i64)>,
}

impl Dissolve {
    /// The best value for a number, other than the one that it has.
    fn best_value(&mut self, plan: &mut Plan, number: usize, rng: &mut Rng) -> Option<i64> {
        let (mark, old) = (plan.evaluator.mark(), plan.value(number));
        let mut best = (f64::INFINITY, None, number);
        for _ in 0..TRIES {
            let partner = self.partners.pick_for(plan, number, rng);
            let value = plan.value(partner);
            if value != old && Some(value) != best.1 && plan.set(number, value) {
                plan.evaluator.evaluate();
                let rises = plan.evaluator.rises_since(mark).iter();
                let rise: f64 =
                    rises.map(|rise| plan.prices.of(rise.node) * rise.amount as f64).sum();
                if rise + (plan.evaluator.cost() as f64) < best.0 {
                    best = (rise + plan.evaluator.cost() as f64, Some(value), partner);
                }
                plan.evaluator.undo(mark);
            }
        }
        self.partners.remember(plan, number, best.2);
        best.1
    }
}

impl Move for Dissolve {
    fn is_screened(&self) -> bool {
        true
    }

    fn propose(&mut self, plan: &mut Plan, rng: &mut Rng) -> bool {
        let group = self.partners.group();
        let old = plan.value(plan.pick_number(group, rng));
        self.changes.clear();
        self.changes.extend(
            plan.members(group)
                .iter()
                .filter(|&&number| plan.value(number) == old)
                .map(|&number| (number, old)),
        );
        plan.spend(plan.members(group).len() / 8);
        if self.changes.len() > MOST_NUMBERS {
            return false;
        }
        rng.shuffle(&mut self.changes);
        for turn in 0..self.changes.len() {
            let number = self.changes[turn].0;
            self.changes[turn].1 = self.best_value(plan, number, rng).unwrap_or(old);
            plan.set(number, self.changes[turn].1);
            plan.evaluator.evaluate();
        }
        plan.reject();
        self.changes.iter().all(|&(number, value)| plan.set(number, value))
    }
}
