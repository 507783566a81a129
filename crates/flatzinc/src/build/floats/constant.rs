//! What a float constant means.
//!
//! It means the decimal that is written. But MiniZinc works constants out in floats, and prints 16 digits:
//! a third arrives as 0.3333333333333333, and `1.1 * 8` as 8.800000000000001. So a long constant means a
//! simpler number, if that lies within its [`margin`] and is too close to be there by chance. A constant
//! of 16 digits that is near no such number is *unrounded*, and is known only to within [`ROUNDING`].

use dashu_int::IBig;

use super::fraction::{Fraction, WHOLE, nearest, power_of_ten, size};

/// The most significant digits of a constant that is always taken as it is written.
const SHORT: i32 = 12;
/// The digits that MiniZinc prints.
const PRINTED: i32 = 16;
/// The relative error of printing a float.
pub(super) const PRINTING: f64 = 6e-16;
/// The relative error of a few operations on floats.
pub(super) const ROUNDING: f64 = 4e-15;
/// The absolute error that a subtraction of large numbers may leave.
const CANCELLATION: f64 = 1e-10;
/// No constant is moved further than this.
const WIDEST_MARGIN: f64 = 1e-3;

/// The greatest odds that a constant is as close by chance: to a value that its sum can take, to any other
/// simple number, and to a number that it misses by more than [`ROUNDING`].
const ODDS_ON_GRID: f64 = 1e-2;
const ODDS: f64 = 1e-4;
const ODDS_AFTER_CANCELLATION: f64 = 1e-7;

/// A number, and how far the one that was meant may lie from it.
#[derive(Clone, Debug)]
pub(super) struct Constant {
    pub(super) value: Fraction,
    pub(super) error: f64,
}

impl Constant {
    pub(super) fn exact(value: Fraction) -> Self {
        Self { value, error: 0.0 }
    }
}

/// A constant, as the shortest decimal that gives its float.
pub(super) struct Written {
    value: Fraction,
    size: f64,
    /// How many are significant.
    digits: i32,
    /// The power of ten of the first.
    exponent: i32,
}

/// How far from a written constant its meaning may lie.
pub(super) fn margin(float: f64) -> f64 {
    Written::new(float).margin()
}

impl Written {
    pub(super) fn new(float: f64) -> Self {
        let float = float.clamp(f64::MIN, f64::MAX);
        let text = format!("{float:e}");
        let (mantissa, exponent) = text.split_once('e').unwrap_or(("0", "0"));
        let digits = mantissa.bytes().filter(u8::is_ascii_digit).count() as i32;
        let whole: i64 = mantissa.replace('.', "").parse().unwrap_or_default();
        let exponent: i32 = exponent.parse().unwrap_or_default();
        let value = Fraction::from(whole) * power_of_ten(exponent - digits + 1);
        Self { value, size: float.abs(), digits, exponent }
    }

    pub(super) fn is_short(&self) -> bool {
        self.digits <= SHORT || (self.value.is_int() && self.size < WHOLE)
    }

    fn margin(&self) -> f64 {
        if self.is_short() {
            0.0
        } else if self.digits < PRINTED - 1 {
            PRINTING * self.size
        } else {
            (ROUNDING * self.size + CANCELLATION).min(WIDEST_MARGIN)
        }
    }

    /// What it means by itself. Only 0 means 0.
    pub(super) fn meaning(&self) -> Constant {
        if self.is_short() {
            return Constant::exact(self.value.clone());
        }
        let decimal = |digits| self.multiple(&power_of_ten(self.exponent - digits + 1), ODDS);
        let simpler = (1..=SHORT)
            .find_map(decimal)
            .or_else(|| self.simple_fraction(self.exponent.min(0)))
            .or_else(|| self.simple_fraction(0));
        let error = if self.digits < PRINTED { 0.0 } else { ROUNDING * self.size };
        simpler.map_or_else(|| Constant { value: self.value.clone(), error }, Constant::exact)
    }

    /// What it means as a bound on the multiples of a step, if it is one of them.
    pub(super) fn on_grid(&self, step: &Fraction) -> Option<Constant> {
        let odds = if self.digits < PRINTED { ODDS } else { ODDS_ON_GRID };
        self.multiple(step, odds).map(Constant::exact)
    }

    /// The simplest fraction that it could be a rounding of.
    pub(super) fn simplest(&self) -> Constant {
        let is_close =
            |fraction: &Fraction| size(&(fraction - &self.value)) <= ROUNDING * self.size;
        Constant::exact(convergents(&self.value).find(is_close).expect("the last one is exact"))
    }

    fn multiple(&self, step: &Fraction, odds: f64) -> Option<Fraction> {
        let closest = Fraction::from((&self.value / step).round()) * step;
        self.stands_for(&closest, nearest(step), odds).then_some(closest)
    }

    /// A fraction that it stands for, in units of a power of ten. Those over `q` or less lie about
    /// `1 / q^2` apart.
    fn simple_fraction(&self, exponent: i32) -> Option<Fraction> {
        let unit = power_of_ten(exponent);
        convergents(&(&self.value / &unit)).filter(|fraction| !fraction.is_zero()).find_map(
            |fraction| {
                let spacing = nearest(&unit) / fraction.denominator().to_f64().value().powi(2);
                let fraction = fraction * &unit;
                (fraction != self.value && self.stands_for(&fraction, spacing, ODDS))
                    .then_some(fraction)
            },
        )
    }

    /// Whether it is a rounding of a number, of a kind that lie `spacing` apart.
    fn stands_for(&self, number: &Fraction, spacing: f64, odds: f64) -> bool {
        let difference = number - &self.value;
        let distance = size(&difference);
        let odds = if distance <= ROUNDING * self.size { odds } else { ODDS_AFTER_CANCELLATION };
        // Whoever writes 0.999999999999999 does not mean 1.
        let is_deliberate = || {
            let last_place = power_of_ten(self.exponent - self.digits + 1);
            self.digits < PRINTED && (difference == last_place || difference == -last_place)
        };
        difference.is_zero()
            || (!self.is_short()
                && distance <= self.margin().min(odds * spacing)
                && !is_deliberate())
    }
}

/// The ever closer fractions that a number's continued fraction gives.
fn convergents(number: &Fraction) -> impl Iterator<Item = Fraction> + use<> {
    let mut rest = Some(number.clone());
    let (mut last, mut before) = ((IBig::ONE, IBig::ZERO), (IBig::ZERO, IBig::ONE));
    std::iter::from_fn(move || {
        let (whole, part) = rest.take()?.split_at_point();
        rest = (!part.is_zero()).then(|| Fraction::ONE / part);
        let next = (&whole * &last.0 + &before.0, &whole * &last.1 + &before.1);
        before = std::mem::replace(&mut last, next.clone());
        Some(Fraction::from_parts_signed(next.0, next.1))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn over(top: i128, bottom: i128) -> Fraction {
        Fraction::from(top) / Fraction::from(bottom)
    }

    #[test]
    fn a_constant_is_the_fraction_that_was_meant() {
        let cases = [
            (0.1, 1, 10),
            (-2.75, -11, 4),
            (1e-19, 1, 10i128.pow(19)),
            (300_000_000_001.875, 2_400_000_000_015, 8),
            (1_700_000_000.001, 1_700_000_000_001, 1000),
            (0.999_999_999_999_999, 10i128.pow(15) - 1, 10i128.pow(15)),
            (0.333_333_333_333_333_3, 1, 3),
            (-3.333_333_333_333_333e-20, -1, 3 * 10i128.pow(19)),
            (1_700_000_000.333_333, 5_100_000_001, 3),
            (1.1 * 8.0, 44, 5),
            (2.0 / 7.0 - 0.7, -29, 70),
            (100_000.1 - 100_000.0, 1, 10),
        ];
        for (float, top, bottom) in cases {
            let Constant { value, error } = Written::new(float).meaning();
            assert_eq!((value, error), (over(top, bottom), 0.0), "{float}");
        }
    }

    #[test]
    fn a_constant_that_is_near_nothing_simple_stays_as_it_is_written() {
        for float in [2f64.sqrt(), 1e-30 * 3f64.ln(), 0.1 + 0.2 - 0.3, f64::MAX] {
            let Constant { value, error } = Written::new(float).meaning();
            assert_eq!((nearest(&value), error), (float, ROUNDING * float));
        }
    }

    #[test]
    fn a_bound_keeps_the_value_that_it_misses_by_a_rounding() {
        let on_grid = |float, step| Written::new(float).on_grid(&step).map(|found| found.value);
        assert_eq!(on_grid(5.138_888_888_888_888, over(1, 36)), Some(over(185, 36)));
        assert_eq!(on_grid(0.1 + 0.2 - 0.3, over(1, 10)), Some(over(0, 1)));
        assert_eq!(on_grid(0.299_999_999_99, over(1, 10)), None);
        assert_eq!(on_grid(5e-324, over(1, 10)), None);
    }
}
