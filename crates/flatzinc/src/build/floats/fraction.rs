//! The fractions that a file's floats stand for.
//!
//! A short decimal is taken as it is written. A longer one has come from MiniZinc's own arithmetic, as
//! 0.3333333333333333 or 8.800000000000001 has, and stands for the simplest fraction that is that close.

use num_integer::Integer;
use num_rational::Ratio;

use crate::syntax::Checked;

/// Both parts are within [`LARGEST`], so that the product or the quotient of two fits.
pub(super) type Fraction = Ratio<i128>;

const LARGEST: i128 = lacuna_model::LIMIT as i128;
/// The most significant digits of a short decimal. MiniZinc prints 16.
const SHORT: usize = 12;
/// The relative error of a few roundings.
const ROUNDING: f64 = 4e-15;
/// The absolute error that a subtraction of large numbers may leave.
const CANCELLATION: f64 = 1e-10;
/// By chance, a fraction over `q` comes within about `1 / q^2`. One this much closer is meant.
const SURPRISE: f64 = 1e-7;

pub(super) const TOO_FINE: &str =
    "as fractions over one denominator, its floats pass 2^60: round the constants to fewer digits";

/// A number that an integer variable could hold.
pub(super) fn narrow(number: i128) -> Checked<i64> {
    if number.abs() <= LARGEST { Ok(number as i64) } else { Err(TOO_FINE.into()) }
}

/// The least common multiple of some denominators.
pub(super) fn common(denominators: impl IntoIterator<Item = i128>) -> Checked<i128> {
    denominators
        .into_iter()
        .try_fold(1i128, |so_far, next| narrow(so_far.lcm(&narrow(next)?.into())).map(i128::from))
}

fn short_decimal(value: f64) -> Option<Fraction> {
    let text = format!("{value:e}");
    let (mantissa, exponent) = text.split_once('e')?;
    let places = mantissa.split_once('.').map_or(0, |(_, places)| places.len());
    let digits: i128 = mantissa.replace('.', "").parse().ok()?;
    let exponent = exponent.parse::<i32>().ok()? - places as i32;
    if places >= SHORT || exponent.abs() > 18 {
        return None;
    }
    Some(Fraction::from(digits) * Fraction::from(10).pow(exponent))
}

/// The first convergent of its continued fraction that is close enough.
fn simplest(value: f64) -> Option<Fraction> {
    let (mut rest, mut last, mut before) = (value.abs(), (1.0, 0.0), (0.0, 1.0));
    loop {
        let whole = rest.floor();
        let (top, bottom): (f64, f64) = (whole * last.0 + before.0, whole * last.1 + before.1);
        if !(top <= LARGEST as f64 && bottom <= LARGEST as f64) {
            return None;
        }
        let error = (value.abs() - top / bottom).abs();
        let is_meant = top > 0.0 && error <= CANCELLATION && error * bottom * bottom <= SURPRISE;
        if is_meant || error <= ROUNDING * value.abs() || value.abs() <= ROUNDING {
            return Some(Fraction::new(top.copysign(value) as i128, bottom as i128));
        }
        (rest, last, before) = (1.0 / (rest - whole), (top, bottom), last);
    }
}

pub(super) fn fraction(value: f64) -> Checked<Fraction> {
    let found = short_decimal(value).or_else(|| simplest(value)).ok_or(TOO_FINE)?;
    narrow(*found.numer()).and(narrow(*found.denom())).map(|_| found)
}

/// The whole numbers just below and just above `value * denominator`, which are one if that is whole.
/// They stop short of overflow, far beyond any sum.
pub(super) fn enclose(value: f64, denominator: i128) -> (i128, i128) {
    if let Some(exact) = short_decimal(value).filter(|exact| exact.numer().abs() <= LARGEST) {
        let scaled = exact * denominator;
        return (scaled.floor().to_integer(), scaled.ceil().to_integer());
    }
    let scaled = (value * denominator as f64).clamp(-1e37, 1e37);
    let slack = (1e-12 * scaled.abs() + CANCELLATION * denominator as f64).min(0.25);
    // MiniZinc takes 0 out of a range by moving its end to the next float.
    let is_beside_zero = value.is_subnormal();
    if (scaled - scaled.round()).abs() <= slack && !is_beside_zero {
        (scaled.round() as i128, scaled.round() as i128)
    } else {
        (scaled.floor() as i128, scaled.ceil() as i128)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_float_is_the_fraction_that_was_meant() {
        let cases = [
            (0.1, 1, 10),
            (-2.75, -11, 4),
            (1.000_000_1, 10_000_001, 10_000_000),
            (0.333_333_333_333_333_3, 1, 3),
            (1.1 * 8.0, 44, 5),
            (2.0 / 7.0 - 0.7, -29, 70),
            (100_000.1 - 100_000.0, 1, 10),
            (0.1 + 0.2 - 0.3, 0, 1),
            (1e15, 1_000_000_000_000_000, 1),
        ];
        for (value, top, bottom) in cases {
            assert_eq!(fraction(value), Ok(Fraction::new(top, bottom)), "{value}");
        }
        assert!([1e300, f64::INFINITY, f64::NAN].iter().all(|&value| fraction(value).is_err()));
    }

    #[test]
    fn a_bound_keeps_the_value_that_it_misses_by_a_rounding() {
        assert_eq!(enclose(5.138_888_888_888_888, 36), (185, 185));
        assert_eq!(enclose(0.299_999_999_99, 10), (2, 3));
        assert_eq!(enclose(5e-324, 10), (0, 1));
    }
}
