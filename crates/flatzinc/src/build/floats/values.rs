//! The values of the floats in a solution, and a check of them against the calls as they are written.

use lacuna_model::{Assignment, Literal, Map, Var};

use super::affine::Affine;
use super::bounds::Domain;
use super::call::{Call, Comparison, Function, Sum};
use super::constant::{ROUNDING, margin};
use super::fraction::{Fraction, exactly, nearest};
use super::grids::{Definition, ErrorBound, Grid};
use crate::syntax::Float;

/// By how much of its value a function's result may be off, since its constants are taken as written.
const FUNCTION_SLACK: f64 = 1e-6;

/// How the true value of a rounded float is worked out.
#[derive(Debug)]
pub(super) enum Formula {
    /// As the first sum whose literal holds.
    Cases(Vec<(Literal, Affine)>),
    Function(Function),
    /// As the nearest of these.
    Listed(Vec<f64>),
}

/// A file's floats, once each has its grid.
#[derive(Debug, Default)]
pub(crate) struct Scaled {
    pub(super) grids: Map<Var, Grid>,
    /// For some rounded objectives: a bound on the error that is tighter at small values.
    pub(super) error_bounds: Map<Var, ErrorBound>,
    /// For the rounded floats, each after those that it follows from.
    formulas: Vec<(Var, Formula)>,
    /// Each with by how much it may be off.
    pub(super) calls: Vec<(Call, f64)>,
    pub(super) domains: Vec<(Var, Domain)>,
    /// The most by which a comparison may be off.
    pub(super) tolerance: f64,
}

impl Scaled {
    /// Keeps a float's formula, if its numerator does not give its true value.
    pub(super) fn note(&mut self, var: Var, definition: &Definition, formula: Formula) {
        if definition.grid.error > 0.0 {
            self.formulas.push((var, formula));
        }
    }

    /// If a variable is a float's numerator: its step as two whole numbers where floats can hold them,
    /// and its error.
    pub(crate) fn step(&self, var: Var) -> Option<([f64; 2], f64)> {
        let Grid { step, error } = self.grids.get(&var)?;
        let parts = [step.numerator().to_f64().value(), step.denominator().to_f64().value()];
        Some((if parts[0].max(parts[1]) < 1e200 { parts } else { [nearest(step), 1.0] }, *error))
    }

    pub(crate) fn error_bound(&self, var: Var) -> Option<ErrorBound> {
        self.error_bounds.get(&var).copied()
    }

    /// The most by which a float or a comparison may be off.
    pub(crate) fn error(&self) -> f64 {
        self.grids.values().map(|grid| grid.error).fold(self.tolerance, f64::max)
    }

    pub(crate) fn values<'a>(&'a self, numerators: &'a Assignment) -> FloatValues<'a> {
        let mut values = FloatValues { scaled: self, numerators, rounded: Map::default() };
        for (var, formula) in &self.formulas {
            if let Some(value) = values.evaluate(*var, formula).filter(|value| value.is_finite()) {
                values.rounded.insert(*var, value);
            }
        }
        values
    }
}

/// The floats of one solution.
pub(crate) struct FloatValues<'a> {
    scaled: &'a Scaled,
    numerators: &'a Assignment,
    /// The true values of those that are rounded.
    rounded: Map<Var, f64>,
}

impl FloatValues<'_> {
    pub(crate) fn value(&self, float: Float) -> f64 {
        let var = match float {
            Float::Constant(value) => return value,
            Float::Variable(var) => var,
        };
        let numerator = self.numerators.value(var);
        match (self.rounded.get(&var), self.scaled.grids.get(&var)) {
            (Some(&value), _) => value,
            (None, Some(grid)) => nearest(&(&grid.step * Fraction::from(numerator))),
            (None, None) => numerator as f64,
        }
    }

    fn error(&self, float: Float) -> f64 {
        match float {
            Float::Constant(value) => margin(value),
            Float::Variable(var) => self.scaled.grids.get(&var).map_or(0.0, |grid| grid.error),
        }
    }

    fn evaluate(&self, var: Var, formula: &Formula) -> Option<f64> {
        match formula {
            Formula::Cases(cases) => {
                let (_, sum) = cases.iter().find(|case| self.numerators.holds(case.0))?;
                let summands = sum.terms.iter().map(|(factor, var)| match self.rounded.get(var) {
                    Some(&value) => factor * exactly(value) / &self.scaled.grids[var].step,
                    None => factor * Fraction::from(self.numerators.value(*var)),
                });
                Some(nearest(&summands.fold(sum.constant.clone(), |sum, summand| sum + summand)))
            }
            Formula::Function(function) => self.apply(function),
            Formula::Listed(values) => {
                let rounded = self.value(Float::Variable(var));
                values
                    .iter()
                    .copied()
                    .min_by(|a, b| (a - rounded).abs().total_cmp(&(b - rounded).abs()))
            }
        }
    }

    /// The result of a function, unless it may be any.
    fn apply(&self, function: &Function) -> Option<f64> {
        let value = |float: &Float| self.value(*float);
        match function {
            Function::Maximum(floats) => floats.iter().map(value).reduce(f64::max),
            Function::Minimum(floats) => floats.iter().map(value).reduce(f64::min),
            Function::Magnitude(float) => Some(value(float).abs()),
            Function::Element(index, floats) => {
                floats.get(usize::try_from(self.numerators.value(*index) - 1).ok()?).map(value)
            }
            Function::Product(left, right) => Some(value(left) * value(right)),
            Function::Quotient(dividend, divisor) => Some(value(dividend) / value(divisor)),
            Function::Curve(curve, float) => Some(curve.at(value(float))),
            Function::Optional(occurs, float) => {
                self.numerators.holds(*occurs).then(|| value(float))
            }
            Function::LastValue(_) | Function::SolutionValue(_) | Function::Uniform(..) => None,
        }
    }

    /// Says what the floats break, by more than the meanings of its constants and the grids allow.
    pub(crate) fn check(&self) -> Result<(), String> {
        for (number, (call, tolerance)) in (1..).zip(&self.scaled.calls) {
            let holds = match call {
                Call::Sum(sum) => self.meets(sum, *tolerance),
                Call::Function(function, result) => self.apply(function).is_none_or(|expected| {
                    let found = self.value(*result);
                    let slack =
                        FUNCTION_SLACK * found.abs() + 2.0 * (tolerance + self.error(*result));
                    // A rounded argument may lie just outside a function's domain.
                    (expected - found).abs() <= slack
                        || (!expected.is_finite() && self.error(*result) > 0.0)
                }),
            };
            if !holds {
                return Err(format!(
                    "a solution breaks the file's constraint number {number} on floats"
                ));
            }
        }
        for (var, domain) in &self.scaled.domains {
            let float = Float::Variable(*var);
            let (value, error) = (self.value(float), self.error(float));
            let is_near = |end: f64| {
                (value - end).abs() <= 2.0 * (margin(end) + ROUNDING * value.abs() + error)
            };
            if !domain
                .iter()
                .any(|&(from, to)| (from..=to).contains(&value) || is_near(from) || is_near(to))
            {
                return Err(format!(
                    "a solution gives a float the value {value:?}, outside its domain"
                ));
            }
        }
        Ok(())
    }

    fn meets(&self, sum: &Sum, tolerance: f64) -> bool {
        let summands = || sum.summands.iter().map(|&(factor, float)| factor * self.value(float));
        let excess = summands().sum::<f64>() - sum.rhs;
        let is_within = |distance: f64| {
            distance <= 0.0 || distance.is_nan() || {
                let size = summands().map(f64::abs).sum::<f64>() + sum.rhs.abs();
                let rounding = ROUNDING * size * (1.0 + sum.summands.len() as f64 / 32.0);
                let doubts = sum.summands.iter().map(|&(factor, float)| {
                    margin(factor) * self.value(float).abs() + factor.abs() * self.error(float)
                });
                distance <= 2.0 * (tolerance + rounding + margin(sum.rhs) + doubts.sum::<f64>())
            }
        };
        let holds = |literal| self.numerators.holds(literal);
        match sum.comparison {
            Comparison::Eq | Comparison::Ne => !holds(sum.equates()) || is_within(excess.abs()),
            Comparison::Le | Comparison::Lt => {
                (!holds(sum.reification.enforcer()) || is_within(excess))
                    && (!holds(sum.reification.refuter()) || is_within(-excess))
            }
        }
    }
}
