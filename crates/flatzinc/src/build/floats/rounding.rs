//! Chooses the step of a grid, and counts sums in it.
//!
//! A step is exact if it divides every factor. If that would make numerators too large, the step is a power
//! of ten, and the factors are rounded to it. If that would lose too much, a [carry](super::carry) brings
//! the rest in.

use lacuna_model::{IntSet, LIMIT, Linear, Relation, Term, Var};

use super::affine::Affine;
use super::fraction::{
    Fraction, common_step, nearest, power_of_ten, power_of_ten_from, saturated, size,
};
use super::grids::{Definition, ErrorBound, Grid, Grids, Source, TOO_FAR_APART, Target};
use crate::syntax::Checked;

/// The most steps from 0 to a float that is exact, and to one that is rounded.
pub(super) const EXACT_STEPS: f64 = LIMIT as f64;
pub(super) const MOST_STEPS: f64 = (1u64 << 59) as f64;
/// Local search and the linear relaxation take numbers up to this, so a rounded objective stays within it if
/// it can.
const OBJECTIVE_STEPS: f64 = (1u64 << 40) as f64;
/// Any other rounded float has at least so many steps. That leaves room for sums of it.
const ROOMY_STEPS: f64 = (1u64 << 32) as f64;
/// Its step is also at most this share of its smallest value, or of 1 if that is more.
const FINE_SHARE: f64 = 1e-8;
/// The power of ten that is the finest step of a rounded float that has no bounds.
const ENDLESS_STEP: i32 = -7;
/// The error that rounded factors should add at most, and that they may add, as shares of the greatest value.
const GOOD_ERROR: f64 = 1e-10;
const FAIR_ERROR: f64 = 4e-7;
/// The same for the part of an objective's error that does not shrink with its value.
const OBJECTIVE_ERROR: f64 = 1e-8;

/// A sum in some unit, with its factors rounded to whole numbers.
pub(super) struct Rounded {
    pub(super) terms: Vec<(i64, Term)>,
    pub(super) constant: Fraction,
    /// What the rounding has added, in the sum's first unit.
    pub(super) error: f64,
}

pub(super) fn linear(
    terms: impl IntoIterator<Item = (i64, Term)>,
    relation: Relation,
    rhs: i128,
) -> Checked<Linear> {
    Linear::new(terms, relation, rhs).ok_or_else(|| TOO_FAR_APART.into())
}

/// The first step to try for a float that must be rounded, given its least magnitude but 0, and its greatest.
pub(super) fn rounded_step(smallest: f64, reach: f64) -> Fraction {
    let step = (reach / ROOMY_STEPS).min(FINE_SHARE * smallest.max(1.0));
    power_of_ten_from(step.max(reach / MOST_STEPS))
}

impl Target {
    /// The greatest magnitude that it may take, of a value that has this.
    pub(super) fn confine(&self, reach: f64) -> f64 {
        reach.min(self.hull[1].max(-self.hull[0]).abs())
    }
}

impl Grids<'_> {
    /// A step to count each of some sums in, up to a magnitude of `reach`.
    pub(super) fn step_for(
        &self,
        sums: &[Affine],
        reach: f64,
        is_objective: bool,
    ) -> Checked<Fraction> {
        let numbers = || sums.iter().flat_map(|sum| sum.factors().chain([&sum.constant]));
        let is_exact = sums.iter().all(|sum| sum.error == 0.0);
        let weight = sums.iter().map(Affine::weight).fold(0.0, f64::max);
        let span = reach.max(weight);
        if !span.is_finite() {
            return Err(TOO_FAR_APART.into());
        }
        if sums.iter().any(|sum| self.has_no_bound(sum)) {
            let rounded = power_of_ten(ENDLESS_STEP);
            let finest = if is_exact { weight / EXACT_STEPS } else { nearest(&rounded) };
            return Ok(common_step(numbers(), finest).unwrap_or(rounded));
        }
        let smallest = |sum: &Affine| if sum.terms.is_empty() { size(&sum.constant) } else { 1.0 };
        let smallest = sums.iter().map(smallest).filter(|&size| size > 0.0).fold(span, f64::min);
        let (mut step, enough) = match is_objective {
            true => (power_of_ten_from(span / OBJECTIVE_STEPS), OBJECTIVE_ERROR),
            false => (rounded_step(smallest, span), GOOD_ERROR),
        };
        let exact = match common_step(numbers(), span / EXACT_STEPS) {
            Some(exact) if is_exact || exact >= step => return Ok(exact),
            exact => exact,
        };
        let first = step.clone();
        loop {
            let errors = sums.iter().filter_map(|sum| Some(self.round(sum, &step)?.error));
            let error = errors.fold(0.0, f64::max);
            let lasting = match sums {
                [sum] if is_objective => error.min(self.error_by_value(sum, &step).constant),
                _ => error,
            };
            if lasting <= (enough * span).max(nearest(&step)) {
                return Ok(step);
            }
            let finer = &step / Fraction::from(10);
            if nearest(&finer) * MOST_STEPS < span {
                return Ok(exact.unwrap_or(if error <= 10.0 * enough * span {
                    step
                } else {
                    first
                }));
            }
            step = finer;
        }
    }

    /// A sum in a unit, unless its factors would be too large.
    pub(super) fn round(&self, sum: &Affine, unit: &Fraction) -> Option<Rounded> {
        let mut rounded = Rounded { terms: Vec::new(), constant: &sum.constant / unit, error: 0.0 };
        for (factor, var) in &sum.terms {
            let factor = factor / unit;
            let whole = factor.round();
            rounded.terms.push((i64::try_from(&whole).ok()?, (*var).into()));
            // What is lost at the value nearest to 0 can be given back, which matters for times in seconds.
            let (loss, [least, most]) = (factor - Fraction::from(whole), self.ends((*var).into()));
            let anchor = 0.clamp(least, most);
            rounded.error += size(&(&loss * unit)) * (most - anchor).max(anchor - least) as f64;
            rounded.constant += loss * Fraction::from(anchor);
        }
        rounded.terms.retain(|term| term.0 != 0);
        Some(rounded)
    }

    /// The error of a sum whose factors are rounded to a step, as a constant plus a share of the sum's value.
    /// Summands that are never negative cannot all be large where the sum is small.
    pub(super) fn error_by_value(&self, sum: &Affine, step: &Fraction) -> ErrorBound {
        let loss =
            |factor: &Fraction| size(&(factor - Fraction::from((factor / step).round()) * step));
        let bound = |is_positive: bool| {
            let (regular, others): (Vec<_>, Vec<_>) =
                sum.terms.iter().cloned().partition(|(factor, var)| {
                    let has_sign = self.model.domain(*var).min() >= 0
                        && (*factor > Fraction::ZERO) == is_positive;
                    has_sign && loss(factor) <= FAIR_ERROR * size(factor)
                });
            let share =
                regular.iter().map(|term| loss(&term.0) / size(&term.0)).fold(0.0, f64::max);
            let rest = Affine { terms: others, constant: sum.constant.clone(), error: 0.0 };
            let of_rest = self.round(&rest, step).map_or(f64::INFINITY, |rounded| rounded.error);
            ErrorBound {
                constant: sum.error + nearest(step) + of_rest + share * self.reach_of(&rest),
                share,
            }
        };
        let (rising, falling) = (bound(true), bound(false));
        if rising.constant <= falling.constant { rising } else { falling }
    }

    /// Defines a float as a sum.
    pub(super) fn define_sum(&mut self, target: Target, sum: &Affine) -> Checked<Definition> {
        let reach = target.confine(self.reach_of(sum));
        let step = self.step_for(std::slice::from_ref(sum), reach, target.is_objective)?;
        self.count(target.var, sum, step)
    }

    /// Has a variable count the steps of a sum.
    fn count(&mut self, var: Var, sum: &Affine, step: Fraction) -> Checked<Definition> {
        let Rounded { terms, constant, error } = match self.round_factors(sum, &step) {
            Some(rounded) => rounded,
            None => self.round_with_carry(sum, &step)?,
        };
        let constant = saturated(constant.round());
        if let Some(mut term) = single_term(&terms, constant) {
            if let Some(&Source::Term(inner)) = self.sources.get(&term.var) {
                term = term.compose(inner).unwrap_or(term);
            }
            self.sources.insert(var, Source::Term(term));
        }
        let ends = self.range(&terms).map(|end| end.saturating_add(constant));
        let equation =
            linear(terms.into_iter().chain([(-1, var.into())]), Relation::Eq, -constant)?;
        let (grid, is_endless) = (Grid { step, error: sum.error + error }, self.has_no_bound(sum));
        Ok(Definition { grid, ends, is_endless, constraint: Some(equation.into()) })
    }

    /// A sum in whole steps, its constant too, unless that loses too much.
    fn round_factors(&self, sum: &Affine, step: &Fraction) -> Option<Rounded> {
        let mut rounded = self.round(sum, step)?;
        let is_fair =
            || !self.has_no_bound(sum) && rounded.error <= FAIR_ERROR * self.reach_of(sum);
        if rounded.error > nearest(step) && !is_fair() {
            return None;
        }
        let whole = Fraction::from(rounded.constant.round());
        rounded.error += size(&((&rounded.constant - &whole) * step));
        rounded.constant = whole;
        Some(rounded)
    }

    /// A term that counts the steps of a sum, and its error.
    pub(super) fn multiple(&mut self, sum: &Affine, step: &Fraction) -> Checked<(Term, f64)> {
        if let Some(Rounded { terms, constant, error }) = self.round_factors(sum, step) {
            let constant = saturated(constant.round());
            let fits = |end: i128| end.saturating_add(constant).abs() <= LIMIT.into();
            let term = single_term(&terms, constant);
            if let Some(term) = term.filter(|_| self.range(&terms).into_iter().all(fits)) {
                return Ok((term, sum.error + error));
            }
        }
        let var = self.model.new_var(IntSet::ALL);
        let Definition { grid, ends, is_endless, constraint } =
            self.count(var, sum, step.clone())?;
        self.model.constraints.extend(constraint);
        self.set_domain(var, &[ends], is_endless, "a float")?;
        Ok((var.into(), grid.error))
    }

    pub(super) fn range(&self, terms: &[(i64, Term)]) -> [i128; 2] {
        terms.iter().fold([0, 0], |[least, most], &(factor, term)| {
            let [from, to] = self.ends(term).map(|end| end * i128::from(factor));
            [least.saturating_add(from.min(to)), most.saturating_add(from.max(to))]
        })
    }
}

/// A sum as a term, if it is one.
fn single_term(terms: &[(i64, Term)], constant: i128) -> Option<Term> {
    let offset = i64::try_from(constant).ok().filter(|offset| offset.abs() <= LIMIT)?;
    match *terms {
        [] => Some(Term::constant(offset)),
        [(scale, term)] => Term { var: term.var, scale, offset }.compose(term),
        _ => None,
    }
}
