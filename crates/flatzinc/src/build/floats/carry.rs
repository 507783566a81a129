//! As in long addition, a *carry* brings into a sum what rounding has taken from its factors.
//!
//! Two inequalities define it. That makes it the last resort, because searches read equations far better.

use lacuna_model::{IntSet, Relation, Var};

use super::affine::Affine;
use super::fraction::{Fraction, common_step, nearest, saturated};
use super::grids::{Grids, TOO_FAR_APART};
use super::rounding::{EXACT_STEPS, Rounded, linear};
use crate::syntax::Checked;

/// What is left of a sum's terms once their factors are rounded to a step.
pub(super) struct Remainder {
    /// In units that are far finer.
    pub(super) sum: Rounded,
    units_in_step: i64,
}

impl Grids<'_> {
    pub(super) fn remainder(&self, sum: &Affine, step: &Fraction) -> Checked<Remainder> {
        let left = |factor: &Fraction| factor - Fraction::from((factor / step).round()) * step;
        let terms = sum.terms.iter().map(|(factor, var)| (left(factor), *var));
        let rest = Affine { terms: terms.collect(), ..Affine::default() };
        let finest = (rest.weight() + nearest(step)) / EXACT_STEPS;
        let rounded_unit = || step / Fraction::from(((nearest(step) / finest) as i64).max(1));
        let unit = common_step(rest.factors().chain([step]), finest).unwrap_or_else(rounded_unit);
        let units_in_step = i64::try_from((step / &unit).round()).map_err(|_| TOO_FAR_APART)?;
        Ok(Remainder { sum: self.round(&rest, &unit).ok_or(TOO_FAR_APART)?, units_in_step })
    }

    /// A new variable: a remainder plus a part of a step, rounded up to whole steps.
    pub(super) fn carry(&mut self, remainder: &Remainder, part: &Fraction) -> Checked<Var> {
        let Remainder { sum: Rounded { terms, constant, .. }, units_in_step } = remainder;
        let (var, units) = (self.model.new_var(IntSet::ALL), i128::from(*units_in_step));
        let constant = saturated((constant + part * Fraction::from(units)).ceil());
        let excess = || terms.iter().copied().chain([(-units_in_step, var.into())]);
        let is_enough = linear(excess(), Relation::Le, -constant)?;
        let is_least = linear(excess(), Relation::Le, -constant - units)?.negated();
        self.model.constraints.extend([is_enough.into(), is_least.into()]);
        let ends = self.range(terms).map(|end| -(-end.saturating_add(constant)).div_euclid(units));
        let is_endless = terms.iter().any(|term| self.is_endless(term.1));
        self.set_domain(var, &[ends], is_endless, "a float").map(|()| var)
    }

    /// A sum, rounded as a whole to the nearest step.
    pub(super) fn round_with_carry(&mut self, sum: &Affine, step: &Fraction) -> Checked<Rounded> {
        let mut terms = self.round(sum, step).ok_or(TOO_FAR_APART)?.terms;
        let remainder = self.remainder(sum, step)?;
        let half = Fraction::ONE / Fraction::from(2);
        let (whole, part) = (&sum.constant / step - half).split_at_point();
        terms.push((1, self.carry(&remainder, &part)?.into()));
        let error = remainder.sum.error + nearest(step) / 2.0;
        Ok(Rounded { terms, constant: whole.into(), error })
    }
}
