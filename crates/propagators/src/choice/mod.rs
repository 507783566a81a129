//! Constraints in which a result equals one of several options: `alternative` and `element`, which
//! choose one, and `span` and `maximum`, which take the extreme.
//!
//! Both share the hull rule: the result is at least the least of the options that are left.
//! Explanation: each option is out, or is as large as needed. O(n), and O(1) for as long as
//! the option that was least stays in and no greater than the result.

mod alternative;
mod patience;
mod span;

pub use alternative::Alternative;
use lacuna_core::{Bound, Bounds, Conflict, Context, Explanation, LIMIT, Subscriptions};
use patience::Patience;
pub use span::Span;

use crate::Guarded;

/// The note of the hull rule. Any other is the index of an option.
const HULL: i64 = -1;
/// The tag of the result. Any other is the index of an option.
const RESULT: u32 = u32::MAX - 1;

/// If the result's guard holds, so does that of some option which is no greater than the result.
#[derive(Clone, Debug)]
pub struct Choice {
    /// The name under which the statistics list it.
    pub name: &'static str,
    /// The result.
    pub result: Guarded,
    /// The options. Each one's guard implies the result's.
    pub options: Vec<Guarded>,
}

impl Choice {
    /// The same choice among negated values.
    pub fn negated(&self) -> Self {
        let options = self.options.iter().map(|&option| -option).collect();
        Self { result: -self.result, options, ..*self }
    }

    /// With `is_tagged`, an option's changes have its index as their tag.
    fn subscribe(&self, subscriptions: &mut Subscriptions, is_tagged: bool) {
        subscriptions.lower(-self.result.view, is_tagged.then_some(RESULT));
        subscriptions.literal(self.result.guard, None);
        for (index, option) in (0..).zip(&self.options) {
            subscriptions.lower_while(option.guard, option.view, is_tagged.then_some(index));
            subscriptions.literal(!option.guard, None);
        }
    }

    /// Whether the option with this index is in, and can be as small as `value`.
    #[inline]
    fn reaches(&self, context: &Context, index: usize, value: i64) -> bool {
        self.options.get(index).is_some_and(|option| {
            !context.is_false(option.guard) && context.lb(option.view) <= value
        })
    }

    /// `support` is the index of the option that was least at the last call.
    fn raise_to_hull(&self, context: &mut Context, support: &mut usize) -> Result<(), Conflict> {
        if self.reaches(context, *support, context.lb(self.result.view)) {
            return Ok(());
        }
        context.spend(self.options.len() / 2);
        let left =
            self.options.iter().enumerate().filter(|(_, option)| !context.is_false(option.guard));
        let least = left.map(|(index, option)| (context.lb(option.view), index)).min();
        let (value, index) = least.unwrap_or((2 * LIMIT + 1, 0));
        *support = index;
        self.result.raise(context, value, [HULL])
    }

    fn explain_hull(&self, needed: Bound, why: &mut Explanation) {
        let value = self.result.to_show(needed, why);
        self.cite_options_from(value, None, why);
    }

    /// Premises for: no option, but perhaps one, is in and below `value`.
    fn cite_options_from(&self, value: i64, except: Option<usize>, why: &mut Explanation) {
        for (_, option) in
            self.options.iter().enumerate().filter(|&(index, _)| Some(index) != except)
        {
            let (large, out) = (option.view.at_least(value), why.domains().meaning(!option.guard));
            let is_older = |why: &Explanation| why.age(large) <= why.age(out);
            let by_size = !why.holds(out) || (why.holds(large) && is_older(why));
            why.add(if by_size { large } else { out });
        }
    }
}
