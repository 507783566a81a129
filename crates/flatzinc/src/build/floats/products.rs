//! Products and quotients of floats.

use lacuna_model::{Arithmetic, Constraint, IntSet, Operator, Term, Var};

use super::affine::Affine;
use super::choices::hull;
use super::constant::Constant;
use super::fraction::{Fraction, common_step, exactly, nearest, power_of_ten_from, size};
use super::grids::{Definition, Grid, Grids, Target};
use super::look_up::MOST_VALUES;
use super::rounding::{EXACT_STEPS, MOST_STEPS, rounded_step};
use crate::syntax::{Checked, Float};

/// The steps that a factor or a divisor keeps if it must be made coarser.
const HALF_STEPS: f64 = (1u64 << 29) as f64;
/// A rounded divisor must stay so many times its error away from 0.
const CLEARANCE: f64 = 1000.0;

/// A factor or a divisor.
#[derive(Clone)]
struct Operand {
    term: Term,
    grid: Grid,
}

impl Grids<'_> {
    fn operand(&self, var: Var) -> Operand {
        Operand { term: var.into(), grid: self.grid(var).clone() }
    }

    /// The same value on a grid whose step is so many times longer, or a little more.
    fn coarsen(&mut self, operand: &Operand, times: f64) -> Checked<Operand> {
        let step = &operand.grid.step * exactly(times.ceil().max(1.0));
        let (term, error) =
            self.multiple(&Affine::of_term(operand.term, &operand.grid.step), &step)?;
        Ok(Operand { term, grid: Grid { step, error: operand.grid.error + error } })
    }

    pub(super) fn product(
        &mut self,
        target: Target,
        left: Float,
        right: Float,
    ) -> Checked<Definition> {
        let (mut left, mut right) = match (left, right) {
            (Float::Constant(factor), float) | (float, Float::Constant(factor)) => {
                let sum = self.sum(&[(factor, float)], 0.0)?;
                return self.define_sum(target, &sum);
            }
            (Float::Variable(left), Float::Variable(right)) => {
                (self.operand(left), self.operand(right))
            }
        };
        let is_endless = self.is_endless(left.term) || self.is_endless(right.term);
        let step = nearest(&(&left.grid.step * &right.grid.step));
        let steps = self.reach(left.term) * self.reach(right.term);
        if !is_endless && steps > EXACT_STEPS && target.confine(steps * step) / step > MOST_STEPS {
            let room = HALF_STEPS.max(MOST_STEPS / self.reach(right.term));
            let is_square = left.term == right.term;
            left = self.coarsen(&left, self.reach(left.term) / room)?;
            let excess = self.reach(left.term) * self.reach(right.term) / MOST_STEPS;
            right = if is_square { left.clone() } else { self.coarsen(&right, excess)? };
        }
        let [a, b] =
            [&left, &right].map(|factor| self.reach(factor.term) * nearest(&factor.grid.step));
        let error = (a + left.grid.error) * right.grid.error + b * left.grid.error;
        let corners = self.ends(left.term).map(|a| self.ends(right.term).map(|b| [a * b; 2]));
        let ends = hull(corners.into_iter().flatten());
        let grid = Grid { step: left.grid.step * right.grid.step, error };
        let constraint = arithmetic(Operator::Times, left.term, right.term, target.var.into());
        Ok(Definition { grid, ends, is_endless, constraint })
    }

    pub(super) fn quotient(
        &mut self,
        target: Target,
        dividend: Float,
        divisor: Float,
    ) -> Checked<Definition> {
        let dividend = self.affine(dividend);
        let divisor = match divisor {
            Float::Variable(var) => var,
            Float::Constant(0.0) => {
                let (grid, constraint) =
                    (self.grid(Var::ZERO).clone(), Some(Constraint::clause([])));
                return Ok(Definition { grid, ends: [0, 0], is_endless: false, constraint });
            }
            Float::Constant(divisor) => {
                let divisor = self.constant(divisor);
                return self.define_sum(target, &self.divide(&dividend, &divisor));
            }
        };
        let Grid { step, error } = self.grid(divisor).clone();
        let zero = (error / nearest(&step)).min(MOST_STEPS) as i64;
        self.model.restrict(divisor.into(), &IntSet::range(-zero, zero).complement());
        let listed = self
            .values(divisor, MOST_VALUES)
            .map(|(_, pairs)| IntSet::from_values(pairs.into_iter().map(|pair| pair.1)));
        let values = listed.clone().unwrap_or_else(|| self.model.domain(divisor).clone());
        let nearest_to_zero =
            values.ranges().iter().map(|&(from, to)| from.abs().min(to.abs())).min();
        let least = nearest_to_zero.unwrap_or(1).max(1) as f64;
        if least * nearest(&step) < CLEARANCE * error {
            return Err("the divisor is rounded, and comes too close to 0: give it a bound".into());
        }
        if let Some(listed) = listed {
            if let Some(definition) = self.exact_quotient(target, &dividend, divisor, &listed)? {
                return Ok(definition);
            }
            if dividend.terms.is_empty() {
                return self.look_up(target, divisor, |divisor| {
                    if divisor.value.is_zero() {
                        return None;
                    }
                    let value = &dividend.constant / &divisor.value;
                    let error = quotient_error(
                        size(&value),
                        dividend.error,
                        size(&divisor.value),
                        divisor.error,
                    );
                    Some(Constant { value, error })
                });
            }
        }
        self.rounded_quotient(target, &dividend, divisor, least)
    }

    /// A quotient on the grid that each value of the divisor fits, unless that is too fine.
    fn exact_quotient(
        &mut self,
        target: Target,
        dividend: &Affine,
        divisor: Var,
        values: &IntSet,
    ) -> Checked<Option<Definition>> {
        let divisor = self.operand(divisor);
        if dividend.error > 0.0 || divisor.grid.error > 0.0 {
            return Ok(None);
        }
        let unit = dividend.unit();
        let steps = if self.has_no_bound(dividend) {
            HALF_STEPS
        } else {
            self.reach_of(dividend) / nearest(&unit)
        };
        let nonzero = values.values().filter(|&value| value != 0);
        let shares: Vec<_> = nonzero.map(|value| Fraction::ONE / Fraction::from(value)).collect();
        let Some(share) = common_step(&shares, steps.max(1.0) / EXACT_STEPS) else {
            return Ok(None);
        };
        // The product must be whole too.
        let unit = unit / Fraction::from(share.denominator().clone());
        let (product, _) = self.multiple(dividend, &unit)?;
        let grid = Grid { step: unit / &divisor.grid.step, error: 0.0 };
        let constraint = arithmetic(Operator::Times, target.var.into(), divisor.term, product);
        let (ends, is_endless) = (self.quotient_ends(product, values), self.is_endless(product));
        Ok(Some(Definition { grid, ends, is_endless, constraint }))
    }

    /// A quotient that is rounded towards 0. The divisor's numerator is at least `least` from 0.
    fn rounded_quotient(
        &mut self,
        target: Target,
        dividend: &Affine,
        divisor: Var,
        least: f64,
    ) -> Checked<Definition> {
        if self.has_no_bound(dividend) {
            return Err("the divisor has many values, so the dividend needs bounds".into());
        }
        let smallest = least * nearest(&self.grid(divisor).step);
        let divisor = self.coarsen(&self.operand(divisor), least / HALF_STEPS)?;
        let reach = self.reach_of(dividend).max(dividend.weight());
        // The dividend's own unit is cut into a power of ten, so that it need not be rounded.
        let unit = dividend.unit();
        let wanted = nearest(&(&unit / &divisor.grid.step / rounded_step(1.0, reach / smallest)));
        let most = MOST_STEPS / 10.0 / (reach / nearest(&unit)).max(1.0);
        let step = unit / power_of_ten_from(wanted.min(most).max(1.0)) / &divisor.grid.step;
        let (scaled, error) = self.multiple(dividend, &(&step * &divisor.grid.step))?;
        let error =
            nearest(&step) + quotient_error(reach / smallest, error, smallest, divisor.grid.error);
        let away = ((smallest / nearest(&divisor.grid.step)) as i64 - 2).max(0);
        let (from, to) = self.model.bounds(divisor.term);
        let values = IntSet::range(from, to).intersection(&IntSet::range(-away, away).complement());
        let constraint = arithmetic(Operator::Div, scaled, divisor.term, target.var.into());
        let ends = self.quotient_ends(scaled, &values);
        Ok(Definition { grid: Grid { step, error }, ends, is_endless: false, constraint })
    }

    fn quotient_ends(&self, dividend: Term, divisors: &IntSet) -> [i128; 2] {
        let ends =
            divisors.ranges().iter().flat_map(|&(from, to)| [from, to]).filter(|&end| end != 0);
        hull(ends.flat_map(|divisor| self.ends(dividend).map(|end| [end / i128::from(divisor); 2])))
    }
}

/// The error of a quotient of this magnitude, from those of its dividend and its divisor.
fn quotient_error(quotient: f64, dividend_error: f64, divisor: f64, divisor_error: f64) -> f64 {
    (dividend_error + quotient * divisor_error) / (divisor - divisor_error)
}

fn arithmetic(operator: Operator, left: Term, right: Term, result: Term) -> Option<Constraint> {
    Some(Arithmetic { operator, left, right, result }.into())
}
