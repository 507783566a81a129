//! Sums of floats that have grids, as sums of their numerators.

use lacuna_model::{Term, Var};

use super::constant::{Constant, ROUNDING, Written};
use super::fraction::{Fraction, common_step, nearest, saturated, size};
use super::grids::{Grids, TOO_FAR_APART};
use crate::syntax::{Checked, Float};

/// The most error that one unrounded factor may bring to a sum. On a wider variable it is taken for the
/// simplest fraction that it could be a rounding of.
const WORST_FACTOR: f64 = 1e-4;
/// A summand that is this much smaller than a factor beside it may be what a subtraction has left of 0.
const RESIDUE: f64 = 1e-10;

/// A constant plus a weighted sum of integer variables.
#[derive(Clone, Debug, Default)]
pub(super) struct Affine {
    /// Sorted by variable. None is zero or repeated.
    pub(super) terms: Vec<(Fraction, Var)>,
    pub(super) constant: Fraction,
    /// How far the true value may lie from it.
    pub(super) error: f64,
}

impl From<Constant> for Affine {
    fn from(Constant { value, error }: Constant) -> Self {
        Self { terms: Vec::new(), constant: value, error }
    }
}

impl Affine {
    pub(super) fn factors(&self) -> impl Iterator<Item = &Fraction> {
        self.terms.iter().map(|term| &term.0)
    }

    /// The sum of its factors' magnitudes.
    pub(super) fn weight(&self) -> f64 {
        self.factors().map(size).sum()
    }

    /// The greatest step of which all its values are multiples.
    pub(super) fn unit(&self) -> Fraction {
        common_step(self.factors().chain([&self.constant]), 0.0).expect("no step is too fine")
    }

    pub(super) fn times(&self, factor: &Fraction) -> Self {
        let terms = self.terms.iter().map(|(weight, var)| (weight * factor, *var));
        Self {
            terms: terms.filter(|term| !term.0.is_zero()).collect(),
            constant: &self.constant * factor,
            error: self.error * size(factor),
        }
    }

    /// So many steps.
    pub(super) fn of_term(term: Term, step: &Fraction) -> Self {
        let terms = (term.var != Var::ZERO).then(|| (step * Fraction::from(term.scale), term.var));
        Self {
            terms: Vec::from_iter(terms),
            constant: step * Fraction::from(term.offset),
            error: 0.0,
        }
    }
}

impl Grids<'_> {
    pub(super) fn affine(&mut self, float: Float) -> Affine {
        match float {
            Float::Constant(value) => self.constant(value).into(),
            Float::Variable(var) => {
                let grid = self.grid(var);
                Affine { error: grid.error, ..Affine::of_term(var.into(), &grid.step) }
            }
        }
    }

    /// A weighted sum, less a constant.
    pub(super) fn sum(&mut self, summands: &[(f64, Float)], rhs: f64) -> Checked<Affine> {
        let largest = summands.iter().map(|summand| summand.0.abs()).fold(0.0, f64::max);
        let mut sum = Affine::default();
        for &(written, float) in summands {
            let (mut factor, value) = (self.constant(written), self.affine(float));
            let magnitude = self.reach_of(&value);
            if factor.error * magnitude > WORST_FACTOR && value.error == 0.0 {
                factor = Written::new(written).simplest();
            }
            let is_residue = written.abs() <= largest * ROUNDING.min(RESIDUE / magnitude);
            if factor.error > 0.0 && is_residue {
                factor.error = written.abs();
            }
            let summand = value.times(&factor.value);
            sum.terms.extend(summand.terms);
            sum.constant += summand.constant;
            sum.error += summand.error + factor.error * magnitude;
        }
        sum.terms.sort_by_key(|term| term.1);
        sum.terms.dedup_by(|later, earlier| {
            let is_repeated = later.1 == earlier.1;
            if is_repeated {
                earlier.0 += &later.0;
            }
            is_repeated
        });
        sum.terms.retain(|term| !term.0.is_zero());
        let rhs = self.right_hand_side(&sum, rhs);
        sum.constant -= rhs.value;
        sum.error += rhs.error;
        if sum.error.is_finite() && sum.weight().is_finite() {
            Ok(sum)
        } else {
            Err(TOO_FAR_APART.into())
        }
    }

    /// What a constant means that a sum is compared with.
    fn right_hand_side(&mut self, sum: &Affine, rhs: f64) -> Constant {
        let written = Written::new(rhs);
        if !written.is_short() && sum.error == 0.0 && !sum.terms.is_empty() {
            let step = common_step(sum.factors().chain([&sum.constant]), ROUNDING * rhs.abs());
            if let Some(constant) = step.and_then(|step| written.on_grid(&step)) {
                return constant;
            }
        }
        let constant = self.constant(rhs);
        let is_endless = self.has_no_bound(sum);
        if constant.error > 0.0 && is_endless { written.simplest() } else { constant }
    }

    /// A sum over a constant that is not 0.
    pub(super) fn divide(&self, sum: &Affine, divisor: &Constant) -> Affine {
        let mut quotient = sum.times(&(Fraction::ONE / &divisor.value));
        if divisor.error > 0.0 && !self.has_no_bound(sum) {
            quotient.error += self.reach_of(&quotient) * divisor.error / size(&divisor.value);
        }
        quotient
    }

    /// The greatest magnitude of a sum.
    pub(super) fn reach_of(&self, sum: &Affine) -> f64 {
        let [least, most] = self.ends_of(sum);
        nearest(&most.max(-least))
    }

    /// The least and the greatest value of a sum, in steps of which they are multiples.
    pub(super) fn ends_in_steps(&self, sum: &Affine, step: &Fraction) -> [i128; 2] {
        self.ends_of(sum).map(|end| saturated((end / step).round()))
    }

    fn ends_of(&self, sum: &Affine) -> [Fraction; 2] {
        let (mut least, mut most) = (sum.constant.clone(), sum.constant.clone());
        for (factor, var) in &sum.terms {
            let [from, to] = self.ends((*var).into()).map(|end| factor * Fraction::from(end));
            let (from, to) = if from <= to { (from, to) } else { (to, from) };
            least += from;
            most += to;
        }
        [least, most]
    }

    pub(super) fn has_no_bound(&self, sum: &Affine) -> bool {
        sum.terms.iter().any(|term| self.is_endless(term.1))
    }
}
