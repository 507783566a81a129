//! The result equals the one option whose guard holds; clauses see to it that there is just one.
//!
//! Beside the hull rule: an option, if chosen, is no greater than the result's upper bound.

use lacuna_core::{Bound, Bounds, Conflict, Context, Explanation, Propagator, Subscriptions};

use super::{Choice, HULL, Patience, RESULT};

/// The half of the constraint that says `result >= chosen option`.
#[derive(Debug)]
pub struct Alternative {
    choice: Choice,
    patience: Patience,
    support: usize,
    is_new: bool,
}

impl Alternative {
    /// The rule for this choice. `has_backing` says that differences say the same.
    pub fn new(choice: Choice, has_backing: bool) -> Self {
        Self { choice, patience: Patience::new(has_backing), support: 0, is_new: true }
    }
}

impl Propagator for Alternative {
    fn name(&self) -> &'static str {
        self.choice.name
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        self.choice.subscribe(subscriptions, true);
        for (index, option) in
            (0..).zip(&self.choice.options).filter(|entry| !entry.1.view.is_constant())
        {
            subscriptions.literal(option.guard, Some(index));
        }
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        if self.patience.is_spent(context) {
            return Ok(());
        }
        let (options, changes) = (&self.choice.options, context.changes());
        let ceiling = context.ub(self.choice.result.view);
        let has_all = std::mem::take(&mut self.is_new) || changes.contains(&RESULT);
        // Once the option is chosen, the others are out.
        if let Some(&chosen) =
            options.get(self.support).filter(|option| context.is_true(option.guard))
        {
            (-chosen).raise(context, -ceiling, [self.support as i64])?;
            return self.choice.raise_to_hull(context, &mut self.support);
        }
        context.spend(if has_all { options.len() } else { changes.len() } / 2);
        let mut cap =
            |index: u32| (-options[index as usize]).raise(context, -ceiling, [index.into()]);
        match has_all {
            true => (0..options.len() as u32).try_for_each(&mut cap)?,
            false => changes.iter().copied().try_for_each(&mut cap)?,
        }
        self.choice.raise_to_hull(context, &mut self.support)
    }

    fn explain(&mut self, hint: u32, needed: Bound, why: &mut Explanation) {
        match why.recall(hint) {
            [HULL] => self.choice.explain_hull(needed, why),
            [index] => {
                let ceiling = -(-self.choice.options[index as usize]).to_show(needed, why);
                why.add(self.choice.result.view.at_most(ceiling));
            }
        }
    }
}
