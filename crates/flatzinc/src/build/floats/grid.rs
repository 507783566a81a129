//! The *grid* of a float: a denominator over which all its values are whole, and the numerators that it
//! may then have. A call gives a grid to one float, once the others in it have theirs.

use lacuna_model::{IntSet, LIMIT, Map, Model, Term, Var};

use super::call::{Function, Sum};
use super::fraction::{Fraction, TOO_FINE, common, fraction, narrow};
use crate::syntax::{Checked, Float};

/// Into how many steps a random float's range is cut, at least.
const UNIFORM_STEPS: i128 = 10_000;
/// The most values of a divisor.
const DIVISORS: i64 = 1000;

#[derive(Debug)]
pub(super) struct Grid {
    pub(super) denominator: i128,
    /// They may pass the limits of a variable.
    pub(super) ranges: Vec<(i128, i128)>,
}

impl Grid {
    pub(super) fn of_constant(value: f64) -> Checked<Self> {
        let value = fraction(value)?;
        Ok(Self { denominator: *value.denom(), ranges: vec![(*value.numer(), *value.numer())] })
    }

    /// One that has the values of all these.
    pub(super) fn union(grids: impl IntoIterator<Item = Checked<Self>>) -> Checked<Self> {
        let grids = grids.into_iter().collect::<Checked<Vec<_>>>()?;
        let denominator = common(grids.iter().map(|grid| grid.denominator))?;
        let mut ranges = Vec::new();
        for grid in grids {
            let scale = |end: i128| end.saturating_mul(denominator / grid.denominator);
            ranges.extend(grid.ranges.iter().map(|&(from, to)| (scale(from), scale(to))));
        }
        Ok(Self { denominator, ranges })
    }

    fn between(denominator: i128, ends: &[i128]) -> Checked<Self> {
        let range = ends.iter().copied().min().zip(ends.iter().copied().max());
        Ok(Self { denominator: narrow(denominator)?.into(), ranges: range.into_iter().collect() })
    }

    pub(super) fn ends(&self) -> [i128; 2] {
        let least = self.ranges.iter().map(|range| range.0).min();
        [least, self.ranges.iter().map(|range| range.1).max()].map(Option::unwrap_or_default)
    }
}

/// The floats that have a grid so far. An integer variable is one over 1.
#[derive(Clone, Copy)]
pub(super) struct Grids<'a> {
    pub(super) model: &'a Model,
    pub(super) denominators: &'a Map<Var, i64>,
}

impl Grids<'_> {
    pub(super) fn denominator(self, var: Var) -> i128 {
        self.denominators.get(&var).map_or(1, |&denominator| denominator.into())
    }

    /// A float, as a numerator and a denominator.
    pub(super) fn parts(self, float: Float) -> Checked<(Term, i128)> {
        Ok(match float {
            Float::Variable(var) => (var.into(), self.denominator(var)),
            Float::Constant(value) => {
                let value = fraction(value)?;
                (Term::constant(*value.numer() as i64), *value.denom())
            }
        })
    }

    fn grid(self, float: Float) -> Checked<Grid> {
        let (term, denominator) = self.parts(float)?;
        let (least, most) = self.model.bounds(term);
        Ok(Grid { denominator, ranges: vec![(least.into(), most.into())] })
    }

    /// The factor of each summand's numerator.
    pub(super) fn factors(self, summands: &[(f64, Var)]) -> Checked<Vec<Fraction>> {
        summands
            .iter()
            .map(|&(factor, var)| Ok(fraction(factor)? / self.denominator(var)))
            .collect()
    }

    /// The grid of the one unknown of an equation.
    pub(super) fn solve_for(self, unknown: Var, sum: &Sum) -> Checked<Grid> {
        let (own, others): (Vec<(f64, Var)>, Vec<_>) =
            sum.summands.iter().partition(|summand| summand.1 == unknown);
        let own = fraction(own[0].0)?;
        if *own.numer() == 0 {
            return Err(TOO_FINE.into());
        }
        let mut factors = self.factors(&others)?;
        for factor in &mut factors {
            narrow(*factor.denom())?;
            *factor /= -own;
        }
        let constant = fraction(sum.rhs)? / own;
        let denominator = common(factors.iter().chain([&constant]).map(|own| *own.denom()))?;
        let whole = |value: Fraction| -> Checked<i128> {
            Ok(narrow(i128::from(narrow(*value.numer())?) * (denominator / value.denom()))?.into())
        };
        let constant = whole(constant)?;
        let mut ranges = vec![(constant, constant)];
        for (&factor, &(_, var)) in factors.iter().zip(&others) {
            let (factor, domain) = (whole(factor)?, self.model.domain(var));
            let (least, most) = ranges[0];
            let image = |&(from, to): &(i64, i64)| {
                let [from, to] = [from, to].map(|end| factor * i128::from(end));
                (least.saturating_add(from.min(to)), most.saturating_add(from.max(to)))
            };
            // The holes of a single variable matter to a division by it.
            ranges = match others.len() {
                1 => domain.ranges().iter().map(image).collect(),
                _ => vec![image(&(domain.min(), domain.max()))],
            };
        }
        Ok(Grid { denominator, ranges })
    }

    /// The grid of a function's result.
    pub(super) fn result_of(self, function: &Function) -> Checked<Grid> {
        let all = || Grid::union(function.arguments().into_iter().map(|float| self.grid(float)));
        let product = |left: Float, right: Float| {
            let (left, right) = (self.grid(left)?, self.grid(right)?);
            let corners = left.ends().map(|a| right.ends().map(|b| a * b));
            Grid::between(left.denominator * right.denominator, corners.as_flattened())
        };
        match *function {
            Function::Element(..) | Function::LastValue(_) | Function::SolutionValue(_) => all(),
            Function::Maximum(_) | Function::Minimum(_) => all(),
            Function::Magnitude(float) => {
                let grid = self.grid(float)?;
                let [least, most] = grid.ends();
                Grid::between(grid.denominator, &[0, most.max(-least)])
            }
            Function::Product(left, right) => product(left, right),
            Function::Square(float) => product(float, float),
            Function::Quotient(dividend, divisor) => self.quotient(dividend, divisor),
            Function::Uniform(..) => {
                let ends = all()?;
                let finer = ends.ends().map(|end| end.saturating_mul(UNIFORM_STEPS));
                Grid::between(ends.denominator * UNIFORM_STEPS, &finer)
            }
        }
    }

    /// Each value of the divisor gives a grid of its own.
    fn quotient(self, dividend: Float, divisor: Float) -> Checked<Grid> {
        let (dividend, (divisor, bottom)) = (self.grid(dividend)?, self.parts(divisor)?);
        if self.model.domain(divisor.var).size() > DIVISORS {
            return Err(format!(
                "the divisor has more than {DIVISORS} values: multiply by it instead"
            ));
        }
        let grid = |value: i64| {
            let factor = Fraction::new(bottom, dividend.denominator * i128::from(value));
            let ends = dividend.ends().map(|end| end * factor.numer());
            Grid::between(*factor.denom(), &ends)
        };
        Grid::union(self.model.values(divisor).filter(|&value| value != 0).map(grid))
    }
}

/// The part of some ranges that a variable can hold.
pub(super) fn within_limits(ranges: impl IntoIterator<Item = (i128, i128)>) -> IntSet {
    let limit = i128::from(LIMIT);
    let cut = ranges.into_iter().map(|(from, to)| (from.max(-limit), to.min(limit)));
    IntSet::from_ranges(
        cut.filter(|(from, to)| from <= to).map(|(from, to)| (from as i64, to as i64)),
    )
}
