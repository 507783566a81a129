//! What a float bound means.
//!
//! MiniZinc gives each float that it defines the bounds of its definition, and works those out in floats.
//! After a subtraction of large numbers they can be far too tight: 79.95999999717 for 79.96. So the same
//! sums are done here. A bound that they give, to within rounding, says nothing new and is dropped. Any
//! other is the modeller's, and is a constant like the rest.

use lacuna_model::{Map, Model, Var};

use super::call::{Comparison, Curve, Function, Sum};
use super::constant::{PRINTING, ROUNDING, Written};
use super::fraction::{WHOLE, padded, saturated};
use super::grids::Grid;
use crate::syntax::Float;

/// A float lies in one of these ranges.
pub(super) type Domain = Vec<(f64, f64)>;

/// MiniZinc takes a value out of a range by leaving a gap of this relative width around it, at most.
const PINHOLE: f64 = 1e-14;
const EVERYTHING: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// The bounds that MiniZinc would work out for a definition.
#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    ends: [f64; 2],
    /// How far from each end another order of operations could come.
    slack: [f64; 2],
}

impl Estimate {
    pub(super) const NONE: Self = Self { ends: EVERYTHING, slack: [0.0; 2] };

    /// The least range that holds some values, of which none has come from a subtraction.
    fn around(values: impl IntoIterator<Item = f64>) -> Self {
        let mut ends = [f64::INFINITY, f64::NEG_INFINITY];
        for value in values {
            if value.is_nan() {
                return Self::NONE;
            }
            ends = [ends[0].min(value), ends[1].max(value)];
        }
        Self { ends, slack: ends.map(|end| if is_whole(end) { 0.0 } else { ROUNDING * end.abs() }) }
    }

    pub(super) fn union(self, other: Self) -> Self {
        let lower = if self.ends[0] <= other.ends[0] { self } else { other };
        let upper = if self.ends[1] >= other.ends[1] { self } else { other };
        Self { ends: [lower.ends[0], upper.ends[1]], slack: [lower.slack[0], upper.slack[1]] }
    }

    /// Whether it gives a bound, as the lower end (0) or the upper (1).
    fn implies(self, side: usize, bound: f64) -> bool {
        let mut slack = self.slack[side];
        if Written::new(bound).is_short() {
            slack = slack.min(PRINTING * bound.abs());
        }
        if side == 0 { bound <= self.ends[0] + slack } else { bound >= self.ends[1] - slack }
    }

    /// Opens the ends of a domain that say nothing new.
    pub(super) fn open(self, domain: &mut Domain) {
        if let Some(first) = domain.first_mut().filter(|first| self.implies(0, first.0)) {
            first.0 = f64::NEG_INFINITY;
        }
        if let Some(last) = domain.last_mut().filter(|last| self.implies(1, last.1)) {
            last.1 = f64::INFINITY;
        }
    }
}

/// What MiniZinc knew of the floats that have a grid.
#[derive(Debug, Default)]
pub(super) struct Bounds {
    /// For each: that of its definition, and its bounds with the declared ones.
    known: Map<Var, (Estimate, [f64; 2])>,
}

impl Bounds {
    pub(super) fn note(&mut self, var: Var, estimate: Estimate, domains: &[Domain]) {
        let [least, most] = hull(domains);
        self.known
            .insert(var, (estimate, [least.max(estimate.ends[0]), most.min(estimate.ends[1])]));
    }

    /// Whether a comparison is a bound that says nothing new. The compiler writes such where it may not
    /// change domains.
    pub(super) fn implies(&self, sum: &Sum) -> bool {
        let [(factor, Float::Variable(var))] = *sum.summands else { return false };
        let is_bound =
            sum.comparison == Comparison::Le && sum.reification.refuter() == false.into();
        let is_implied =
            |known: &(Estimate, _)| known.0.implies(usize::from(factor > 0.0), sum.rhs * factor);
        is_bound && factor.abs() == 1.0 && self.known.get(&var).is_some_and(is_implied)
    }

    fn ends(&self, model: &Model, float: Float) -> [f64; 2] {
        match float {
            Float::Constant(value) => [value; 2],
            Float::Variable(var) => self.known.get(&var).map_or_else(
                || [model.domain(var).min() as f64, model.domain(var).max() as f64],
                |known| known.1,
            ),
        }
    }

    /// For the variable that an equation is solved for.
    pub(super) fn of_sum(&self, model: &Model, var: Var, sum: &Sum) -> Estimate {
        let divisor = sum.factor(var);
        let (mut ends, mut sizes) = ([sum.rhs / divisor; 2], [(sum.rhs / divisor).abs(); 2]);
        let mut are_whole = [is_whole(ends[0]); 2];
        for &(factor, float) in sum.summands.iter().filter(|summand| summand.1.var() != Some(var)) {
            let (factor, mut values) = (-factor / divisor, self.ends(model, float));
            if factor < 0.0 {
                values.reverse();
            }
            for (side, value) in values.into_iter().enumerate() {
                ends[side] += factor * value;
                sizes[side] += (factor * value).abs();
                are_whole[side] &= is_whole(factor) && is_whole(value) && sizes[side] < WHOLE;
            }
        }
        let rounding = ROUNDING * (1.0 + sum.summands.len() as f64 / 32.0);
        let is_sure = |side: usize| are_whole[side] || !sizes[side].is_finite();
        Estimate {
            ends,
            slack: [0, 1].map(|side| if is_sure(side) { 0.0 } else { rounding * sizes[side] }),
        }
    }

    /// For the result of a function.
    pub(super) fn of_function(&self, model: &Model, function: &Function) -> Estimate {
        let ends = |float: Float| self.ends(model, float);
        let holds_zero = |float: Float| ends(float)[0] <= 0.0 && ends(float)[1] >= 0.0;
        let corners = |left: Float, right: Float, operation: fn(f64, f64) -> f64| {
            Estimate::around(
                ends(left).into_iter().flat_map(|a| ends(right).map(|b| operation(a, b))),
            )
        };
        let extreme = |floats: &[Float], pick: fn(f64, f64) -> f64| {
            let both = floats.iter().map(|&float| ends(float));
            let picked = both.reduce(|[a, b], [c, d]| [pick(a, c), pick(b, d)]);
            Estimate::around(picked.unwrap_or(EVERYTHING))
        };
        // For a function that turns at 0, if anywhere.
        let image = |float: Float, function: &dyn Fn(f64) -> f64| {
            let points = ends(float).into_iter().chain(holds_zero(float).then_some(0.0));
            Estimate::around(points.map(function))
        };
        match *function {
            Function::Maximum(ref floats) => extreme(floats, f64::max),
            Function::Minimum(ref floats) => extreme(floats, f64::min),
            Function::Magnitude(float) => image(float, &f64::abs),
            Function::Element(index, ref floats) => {
                let is_reached = |entry: &(i64, &Float)| model.source(index, entry.0).is_some();
                let reached = (1..).zip(floats.iter()).filter(is_reached);
                Estimate::around(reached.flat_map(|(_, &float)| ends(float)))
            }
            Function::Product(left, right) if left == right => image(left, &|value| value * value),
            Function::Product(left, right) => corners(left, right, |a, b| a * b),
            Function::Quotient(_, divisor) if holds_zero(divisor) => Estimate::NONE,
            Function::Quotient(dividend, divisor) => corners(dividend, divisor, |a, b| a / b),
            Function::Curve(Curve::Turning(_), _) => Estimate::NONE,
            Function::Curve(Curve::Power(..0.0), float) if holds_zero(float) => Estimate::NONE,
            Function::Curve(Curve::Exponential(..=0.0), _) => Estimate::NONE,
            Function::Curve(curve, float) => image(float, &|value| curve.at(value)),
            Function::LastValue(float) | Function::SolutionValue(float) => {
                Estimate::around(ends(float))
            }
            Function::Optional(..) | Function::Uniform(..) => Estimate::NONE,
        }
    }
}

fn is_whole(value: f64) -> bool {
    !value.is_finite() || (value.fract() == 0.0 && value.abs() < WHOLE)
}

/// The bounds of a float that lies in each of some domains.
pub(super) fn hull(domains: &[Domain]) -> [f64; 2] {
    domains.iter().fold(EVERYTHING, |[least, most], domain| {
        let from = domain.iter().map(|range| range.0).fold(f64::INFINITY, f64::min);
        let to = domain.iter().map(|range| range.1).fold(f64::NEG_INFINITY, f64::max);
        [least.max(from), most.min(to)]
    })
}

/// The numerators whose values lie in a domain, to within their error.
pub(super) fn numerators(domain: &Domain, grid: &Grid) -> Vec<[i128; 2]> {
    // The outermost numerator that an end allows, below (-1) or above (1).
    let outermost = |end: f64, outwards: i32| {
        if end.is_infinite() {
            return if end > 0.0 { i128::MAX / 2 } else { i128::MIN / 2 };
        }
        let written = Written::new(end);
        let bound = written.on_grid(&grid.step).unwrap_or_else(|| written.meaning());
        let steps =
            (bound.value + padded(f64::from(outwards) * (bound.error + grid.error))) / &grid.step;
        saturated(if outwards > 0 { steps.floor() } else { steps.ceil() })
    };
    let mut ranges: Vec<_> =
        domain.iter().map(|&(from, to)| [outermost(from, -1), outermost(to, 1)]).collect();
    for (place, pair) in domain.windows(2).enumerate() {
        let ((first, below), (above, last)) = (pair[0], pair[1]);
        let is_pinhole = below < above && above - below <= PINHOLE * below.abs().max(1e-300);
        if is_pinhole && first < below && above < last {
            let (top, bottom) = (ranges[place][1], ranges[place + 1][0]);
            ranges[place][1] = top.min(bottom - 1);
            ranges[place + 1][0] = bottom.max(top + 1);
        }
    }
    ranges
}

/// The numerators that lie in both of two lists of ranges.
pub(super) fn intersection(some: &[[i128; 2]], others: &[[i128; 2]]) -> Vec<[i128; 2]> {
    let overlaps =
        some.iter().flat_map(|a| others.iter().map(|b| [a[0].max(b[0]), a[1].min(b[1])]));
    overlaps.filter(|[from, to]| from <= to).collect()
}

/// A value that lies in each of some domains, by choice a simple one.
pub(super) fn any_value(domains: &[Domain]) -> f64 {
    let ends = || domains.iter().flatten().flat_map(|&(from, to)| [from, to]);
    let rounded = [1.0, 100.0].into_iter().flat_map(|unit| {
        ends().flat_map(move |end| [(end * unit).ceil() / unit, (end * unit).floor() / unit])
    });
    let lies_in = |value: f64, domain: &Domain| {
        domain.iter().any(|range| (range.0..=range.1).contains(&value))
    };
    let fits =
        |&value: &f64| value.is_finite() && domains.iter().all(|domain| lies_in(value, domain));
    [0.0].into_iter().chain(rounded).chain(ends()).find(fits).unwrap_or(0.0)
}
