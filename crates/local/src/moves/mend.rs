//! Moves that walk down the network from a violation, and change the decision that they come to so as to mend it.

use fastrand::Rng;
use lacuna_model::Var;

use super::{Move, routes};
use crate::decisions::{Owner, Plan};
use crate::network::{Mark, Wish};

/// The most violations that a chain may leave to be mended at a time, and the most steps that it takes.
const MOST_BROKEN: usize = 6;
const MOST_STEPS: usize = 10;

/// Makes a change to the trial. An optional stop is put in or left out. Returns `false` if it cannot.
fn grant(owner: Owner, Wish { change, .. }: Wish, plan: &mut Plan, rng: &mut Rng) -> bool {
    match owner {
        Owner::Number(number) => {
            let decision = &plan.numbers[number];
            let now = plan.evaluator.value(decision.delayed.unwrap_or(decision.var));
            let value = if change == 0 {
                plan.other_value(number, rng)
            } else {
                now.saturating_add(change)
            };
            plan.set(number, decision.domain.nearest(value))
        }
        Owner::Node(routes, stop) => routes::toggle(plan, routes, stop, rng),
        Owner::Slot(..) => false,
    }
}

/// Mends a violation of the current state.
pub(super) struct Mend;

impl Move for Mend {
    fn propose(&mut self, plan: &mut Plan, rng: &mut Rng) -> bool {
        plan.remedy(rng).is_some_and(|(owner, wish)| grant(owner, wish, plan, rng))
    }
}

/// Changes a number, and then mends what that breaks by changing other decisions. So decisions that constraints tie
/// together move as one, such as a pattern of visits and the routes of its days.
pub(super) struct Chain {
    group: usize,
    /// The variables that it has changed, and the nodes that it has broken.
    changed: Vec<Var>,
    broken: Vec<usize>,
}

impl Chain {
    pub(super) fn new(group: usize) -> Self {
        Self { group, changed: Vec::new(), broken: Vec::new() }
    }
}

impl Move for Chain {
    fn is_screened(&self) -> bool {
        true
    }

    fn propose(&mut self, plan: &mut Plan, rng: &mut Rng) -> bool {
        let number = plan.pick_number(self.group, rng);
        let value =
            if rng.bool() { plan.other_value(number, rng) } else { plan.near_value(number, rng) };
        plan.set(number, value);
        self.changed.clear();
        self.changed.push(plan.numbers[number].var);
        for _ in 0..MOST_STEPS {
            plan.evaluator.evaluate();
            let rises = plan.evaluator.rises_since(Mark::default()).iter();
            self.broken.clear();
            self.broken.extend(
                rises
                    .filter(|rise| rise.amount > 0 && plan.evaluator.violation_of(rise.node) > 0)
                    .map(|rise| rise.node),
            );
            if self.broken.len() > MOST_BROKEN {
                return false;
            }
            let Some(&node) = rng.choice(&self.broken) else { break };
            if let Some((owner, wish)) =
                plan.remedy_for(node, rng).filter(|(_, wish)| !self.changed.contains(&wish.var))
                && grant(owner, wish, plan, rng)
            {
                self.changed.push(wish.var);
            }
        }
        plan.evaluator.evaluate();
        self.changed.len() > 1
    }
}
