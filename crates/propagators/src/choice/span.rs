//! The result is the least of the options whose guard holds. Precedences keep it from exceeding any.
//!
//! Beside the hull rule: if only one option can be as small as the result, it is in, and is no
//! greater than the result's upper bound. Explanation: that bound, and why each other one cannot.

use lacuna_core::{Bound, Bounds, Conflict, Context, Explanation, Propagator, Subscriptions};

use super::{Choice, Patience};

/// The half of the constraint that says `result >= some option that is in`.
#[derive(Debug)]
pub struct Span {
    choice: Choice,
    patience: Patience,
    support: usize,
    /// The indices of two options that could be as small as the result, when it last looked.
    candidates: [usize; 2],
}

impl Span {
    /// The rule for this choice. `has_backing` says that clauses and differences say the same.
    pub fn new(choice: Choice, has_backing: bool) -> Self {
        Self { choice, patience: Patience::new(has_backing), support: 0, candidates: [0, 1] }
    }
}

impl Propagator for Span {
    fn name(&self) -> &'static str {
        self.choice.name
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        self.choice.subscribe(subscriptions, false);
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        if self.patience.is_spent(context) {
            return Ok(());
        }
        let Choice { result, options, .. } = &self.choice;
        self.choice.raise_to_hull(context, &mut self.support)?;
        let ceiling = context.ub(result.view);
        let is_candidate = |&index: &usize| self.choice.reaches(context, index, ceiling);
        if self.candidates.iter().all(is_candidate) {
            return Ok(());
        }
        let mut candidates = (0..options.len()).filter(is_candidate);
        let (index, only) = match (candidates.next(), candidates.next()) {
            (Some(index), None) => (index, options[index]),
            (first, second) => {
                self.candidates = first.zip(second).map_or(self.candidates, <[usize; 2]>::from);
                return Ok(());
            }
        };
        if !context.is_true(result.guard) {
            return Ok(());
        }
        for conclusion in [context.meaning(only.guard), only.view.at_most(ceiling)] {
            context.infer_because(conclusion, |why| {
                why.add_literal(result.guard);
                why.add(result.view.at_most(ceiling));
                self.choice.cite_options_from(ceiling + 1, Some(index), why);
            })?;
        }
        Ok(())
    }

    fn explain(&mut self, _: u32, needed: Bound, why: &mut Explanation) {
        self.choice.explain_hull(needed, why);
    }
}
