//! Bounds that hold only under a literal.

use std::ops::Neg;

use lacuna_core::{Bound, Bounds, Conflict, Context, Explanation, Lit, View};

/// A view about which a rule knows something only if `guard` holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Guarded {
    /// The view. If it is optional, the guard implies its presence.
    pub view: View,
    /// The condition.
    pub guard: Lit,
}

impl Guarded {
    /// Infers `guard -> view >= value`. The bound is set if the guard holds or is the view's own
    /// presence. Otherwise the guard fails if the bound cannot hold.
    #[inline]
    pub(crate) fn raise<const N: usize>(
        self,
        context: &mut Context,
        value: i64,
        note: [i64; N],
    ) -> Result<(), Conflict> {
        if value <= context.lb(self.view) || context.is_false(self.guard) {
            Ok(())
        } else if context.is_true(self.guard) || context.presence(self.view.var) == self.guard {
            let hint = context.note(note);
            context.infer(self.view.at_least(value), hint)
        } else if value > context.ub(self.view) {
            let hint = context.note(note);
            context.infer_literal(!self.guard, hint)
        } else {
            Ok(())
        }
    }

    /// As [`raise`](Self::raise), with premises for `guard -> view >= value` given at once.
    pub(crate) fn raise_because(
        self,
        context: &mut Context,
        value: i64,
        explain: impl FnOnce(&mut Explanation),
    ) -> Result<(), Conflict> {
        let is_presence = context.presence(self.view.var) == self.guard;
        let (conclusion, premise) = if context.is_false(self.guard) {
            return Ok(());
        } else if is_presence || context.is_true(self.guard) {
            (self.view.at_least(value), (!is_presence).then(|| context.meaning(self.guard)))
        } else if value > context.ub(self.view) {
            (context.meaning(!self.guard), Some(self.view.at_most(value - 1)))
        } else {
            return Ok(());
        };
        context.infer_because(conclusion, |why| {
            premise.into_iter().for_each(|premise| why.add(premise));
            explain(why);
        })
    }

    /// Begins to explain a [`raise`](Self::raise). The rule must then show
    /// `guard -> view >= value` for the value returned.
    #[inline]
    pub(crate) fn to_show(self, needed: Bound, why: &mut Explanation) -> i64 {
        if why.domains().presence(self.view.var) == self.guard {
            self.view.weakest(needed)
        } else if why.is_true(self.guard) {
            why.add_literal(self.guard);
            self.view.weakest(needed)
        } else {
            why.add_ub(self.view) + 1
        }
    }
}

impl Neg for Guarded {
    type Output = Self;

    fn neg(self) -> Self {
        Self { view: -self.view, ..self }
    }
}
