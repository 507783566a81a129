//! The result equals the one option whose guard holds; clauses see to it that there is just one.
//!
//! Beside the hull rule: an option, if chosen, is no greater than the result's upper bound.

use lacuna_core::{Bound, Bounds, Conflict, Context, Explanation, Propagator, Subscriptions};

use super::{Choice, HULL};

/// The half of the constraint that says `result >= chosen option`.
#[derive(Debug)]
pub struct Alternative(pub Choice);

impl Propagator for Alternative {
    fn name(&self) -> &'static str {
        self.0.name
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        self.0.subscribe(subscriptions);
        for option in self.0.options.iter().filter(|option| !option.view.is_constant()) {
            subscriptions.literal(option.guard, None);
        }
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        let ceiling = context.ub(self.0.result.view);
        for (index, &option) in self.0.options.iter().enumerate() {
            (-option).raise(context, -ceiling, [index as i64])?;
        }
        self.0.raise_to_hull(context)
    }

    fn explain(&mut self, hint: u32, needed: Bound, why: &mut Explanation) {
        match why.recall(hint) {
            [HULL] => self.0.explain_hull(needed, why),
            [index] => {
                let ceiling = -(-self.0.options[index as usize]).to_show(needed, why);
                why.add(self.0.result.view.at_most(ceiling));
            }
        }
    }
}
