//! A weighted sum that must differ from a constant: the last open term loses one value.
//!
//! Explanation: the guard, and the values of the other terms.

use lacuna_core::{
    Bounds, Conflict, Context, Explanation, Lit, Propagator, SignedVar, Subscriptions, View,
};

/// `guard -> sum of factor * var != rhs`.
#[derive(Debug)]
pub struct NotEqual {
    /// The condition.
    pub guard: Lit,
    /// Positive factors, and distinct variables.
    pub terms: Vec<(i64, SignedVar)>,
    /// The forbidden sum.
    pub rhs: i128,
}

impl NotEqual {
    fn cite_values(&self, why: &mut Explanation, except: Option<SignedVar>) {
        let others = self.terms.iter().filter(|&&(_, var)| Some(var) != except);
        others.for_each(|&(_, var)| why.add_value(var.into()));
    }
}

impl Propagator for NotEqual {
    fn name(&self) -> &'static str {
        "notEqual"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        subscriptions.literal(self.guard, None);
        self.terms.iter().for_each(|&(_, var)| subscriptions.bounds(var.into(), None));
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        let (mut rest, mut open) = (self.rhs, None);
        for &(factor, var) in &self.terms {
            match context.fixed(var.into()) {
                Some(value) => rest -= i128::from(factor) * i128::from(value),
                None if open.is_some() => return Ok(()),
                None => open = Some((i128::from(factor), var)),
            }
        }
        let Some((factor, var)) = open else {
            return match rest {
                0 => context
                    .infer_because(context.meaning(!self.guard), |why| self.cite_values(why, None)),
                _ => Ok(()),
            };
        };
        let view = View::from(var);
        let value = i64::try_from(rest / factor).ok().filter(|_| rest % factor == 0);
        let Some(value) = value.filter(|&value| context.contains(view, value)) else {
            return Ok(());
        };
        if !context.is_true(self.guard) {
            return Ok(());
        }
        crate::value::exclude(context, view, value, |why| {
            why.add_literal(self.guard);
            self.cite_values(why, Some(var));
        })
    }
}
