//! The result is the least of the options whose guard holds. Precedences keep it from exceeding any.
//!
//! Beside the hull rule: if only one option can be as small as the result, it is in, and is no
//! greater than the result's upper bound. Explanation: that bound, and why each other one cannot.

use lacuna_core::{Bound, Bounds, Conflict, Context, Explanation, Propagator, Subscriptions};

use super::Choice;
use crate::Guarded;

/// The half of the constraint that says `result >= some option that is in`.
#[derive(Debug)]
pub struct Span(pub Choice);

impl Propagator for Span {
    fn name(&self) -> &'static str {
        self.0.name
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        self.0.subscribe(subscriptions);
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        let Choice { result, options, .. } = &self.0;
        self.0.raise_to_hull(context)?;
        let ceiling = context.ub(result.view);
        let is_candidate = |(_, option): &(usize, &Guarded)| {
            !context.is_false(option.guard) && context.lb(option.view) <= ceiling
        };
        let mut candidates = options.iter().enumerate().filter(is_candidate);
        let (Some((index, only)), None) = (candidates.next(), candidates.next()) else {
            return Ok(());
        };
        if !context.is_true(result.guard) {
            return Ok(());
        }
        for conclusion in [context.meaning(only.guard), only.view.at_most(ceiling)] {
            context.infer_because(conclusion, |why| {
                why.add_literal(result.guard);
                why.add(result.view.at_most(ceiling));
                self.0.cite_options_from(ceiling + 1, Some(index), why);
            })?;
        }
        Ok(())
    }

    fn explain(&mut self, _: u32, needed: Bound, why: &mut Explanation) {
        self.0.explain_hull(needed, why);
    }
}
