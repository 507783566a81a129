//! Comparisons of floats, as constraints on their numerators.
//!
//! One of exact floats is exact. Otherwise it has a *tolerance*, the error of its sum, and values that are
//! that close count as equal.

use lacuna_model::{Constraint, Linear, Reification, Relation};

use super::affine::Affine;
use super::call::{Comparison, Sum};
use super::constant::Written;
use super::fraction::{Fraction, common_step, padded, power_of_ten_from, saturated};
use super::grids::{Grids, TOO_FAR_APART};
use super::rounding::{EXACT_STEPS, linear};
use crate::syntax::Checked;

/// The greatest tolerance, as a share of the smallest thing that a comparison must tell apart.
const COARSEST: f64 = 1e-3;
/// Factors are simply rounded if that makes an error at most so many times larger.
const GROWTH: f64 = 1000.0;

impl Grids<'_> {
    /// The constraint, and its tolerance.
    pub(super) fn compare(&mut self, sum: &Sum) -> Checked<(Constraint, f64)> {
        let difference = self.sum(&sum.summands, sum.rhs)?;
        let opposite = || difference.times(&Fraction::NEG_ONE);
        let (constraint, tolerance) = match sum.comparison {
            Comparison::Le => {
                let (at_most, tolerance) = self.at_most_zero(&difference)?;
                (at_most.reified(sum.reification).into(), tolerance)
            }
            Comparison::Lt => {
                let (at_least, tolerance) = self.at_most_zero(&opposite())?;
                (at_least.negated().reified(sum.reification).into(), tolerance)
            }
            Comparison::Eq | Comparison::Ne => {
                let (at_most, tolerance) = self.at_most_zero(&difference)?;
                let (at_least, _) = self.at_most_zero(&opposite())?;
                (self.both(at_most, at_least, sum), tolerance)
            }
        };
        if tolerance > 0.0 {
            self.check_tolerance(sum, tolerance)?;
        }
        Ok((constraint, tolerance))
    }

    fn at_most_zero(&mut self, sum: &Affine) -> Checked<(Linear, f64)> {
        let finest = sum.weight() / EXACT_STEPS;
        let step = common_step(sum.factors(), finest).unwrap_or_else(|| power_of_ten_from(finest));
        let mut rounded = self.round(sum, &step).ok_or(TOO_FAR_APART)?;
        if rounded.error <= GROWTH * sum.error {
            let tolerance = sum.error + rounded.error;
            let rhs = (padded(tolerance) / &step - &rounded.constant).floor();
            if rounded.error > 0.0 || rhs != (-rounded.constant).floor() {
                self.tolerance = self.tolerance.max(tolerance);
            }
            return Ok((linear(rounded.terms, Relation::Le, saturated(rhs))?, tolerance));
        }
        let remainder = self.remainder(sum, &step)?;
        let tolerance = sum.error + remainder.sum.error;
        let (whole, part) = ((&sum.constant - padded(tolerance)) / &step).split_at_point();
        rounded.terms.push((1, self.carry(&remainder, &part)?.into()));
        self.tolerance = self.tolerance.max(tolerance);
        Ok((linear(rounded.terms, Relation::Le, -saturated(whole))?, tolerance))
    }

    /// An equation or a disequation, from its two inequalities.
    fn both(&mut self, at_most: Linear, at_least: Linear, sum: &Sum) -> Constraint {
        let (is_equation, flipped) = (sum.comparison == Comparison::Eq, at_least.flipped());
        if flipped.terms == at_most.terms && flipped.rhs >= at_most.rhs {
            let mut linear = at_most.reified(sum.reification);
            linear.relation = if is_equation { Relation::Eq } else { Relation::Ne };
            if flipped.rhs > linear.rhs {
                // No sum of whole numbers meets the constant.
                (linear.terms, linear.rhs) = (Box::default(), 1);
            }
            return linear.into();
        }
        let [is_above, is_below] = [at_most, at_least].map(|inequality| {
            let holds = self.model.new_bool();
            self.model.constraints.push(inequality.reified(Reification::Iff(holds)).into());
            !holds
        });
        let differs = self.model.new_bool();
        let either = Constraint::Clause([is_above, is_below].into(), Reification::Iff(differs));
        self.model.constraints.push(either);
        Constraint::Clause([if is_equation { !differs } else { differs }].into(), sum.reification)
    }

    /// Refuses a comparison whose tolerance would swallow its constant or one of its exact summands.
    fn check_tolerance(&self, sum: &Sum, tolerance: f64) -> Checked<()> {
        let is_stated = sum.rhs != 0.0 && Written::new(sum.rhs).is_short();
        let mut smallest = if is_stated { sum.rhs.abs() } else { sum.rhs.abs().max(1.0) };
        for &(factor, float) in sum.summands.iter() {
            let Some(var) = float.var().filter(|&var| self.grid(var).error == 0.0) else {
                continue;
            };
            let effect = factor.abs() * self.magnitude(var);
            if effect > 0.0 && effect < smallest && Written::new(factor).is_short() {
                smallest = effect;
            }
        }
        if tolerance <= COARSEST * smallest {
            return Ok(());
        }
        Err(format!(
            "its sum is known only to within {tolerance:.1e}, which is too coarse for its differences of {smallest:.1e}: \
             give its variables narrower bounds, or round its constants"
        ))
    }
}
