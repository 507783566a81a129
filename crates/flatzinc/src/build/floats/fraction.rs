//! Exact fractions of any size.

use dashu_base::Gcd;
use dashu_int::IBig;

pub(super) type Fraction = dashu_ratio::RBig;

/// Whole numbers up to this are floats too.
pub(super) const WHOLE: f64 = (1u64 << 53) as f64;

/// The nearest float.
pub(super) fn nearest(fraction: &Fraction) -> f64 {
    let top = fraction.numerator().to_f64().value();
    let bottom = fraction.denominator().to_f64().value();
    if top.abs() < WHOLE && bottom < WHOLE { top / bottom } else { fraction.to_f64().value() }
}

/// Its magnitude, as a float.
pub(super) fn size(fraction: &Fraction) -> f64 {
    nearest(fraction).abs()
}

/// The value of a float. An infinite one counts as the largest that is finite.
pub(super) fn exactly(float: f64) -> Fraction {
    Fraction::try_from(float.clamp(f64::MIN, f64::MAX)).unwrap_or_default()
}

/// A bound on an error, which allows for that bound's own rounding as a float.
pub(super) fn padded(error: f64) -> Fraction {
    exactly(error * (1.0 + 1e-9))
}

pub(super) fn power_of_ten(exponent: i32) -> Fraction {
    let power = Fraction::from(10).pow(exponent.unsigned_abs() as usize);
    if exponent < 0 { Fraction::ONE / power } else { power }
}

/// The least power of ten that is at least this.
pub(super) fn power_of_ten_from(least: f64) -> Fraction {
    power_of_ten(least.log10().ceil().clamp(-400.0, 400.0) as i32)
}

/// A whole number, which stops short of overflow, far beyond any sum.
pub(super) fn saturated(whole: IBig) -> i128 {
    const MOST: i128 = 1 << 125;
    let beyond = if whole < IBig::ZERO { -MOST } else { MOST };
    i128::try_from(whole).map_or(beyond, |whole| whole.clamp(-MOST, MOST))
}

/// The greatest step of which each fraction is a whole multiple, unless that is finer than `finest`.
pub(super) fn common_step<'f>(
    fractions: impl IntoIterator<Item = &'f Fraction>,
    finest: f64,
) -> Option<Fraction> {
    let mut step = Fraction::ZERO;
    for fraction in fractions.into_iter().filter(|fraction| !fraction.is_zero()) {
        if !step.is_zero() && (fraction / &step).is_int() {
            continue;
        }
        let (bottom, other) = (step.denominator(), fraction.denominator());
        let top = step.numerator().gcd(fraction.numerator());
        step = Fraction::from_parts(top.into(), bottom / bottom.gcd(other) * other);
        if nearest(&step) < finest {
            return None;
        }
    }
    Some(if step.is_zero() { Fraction::ONE } else { step })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quarters_and_sixths_are_multiples_of_a_twelfth() {
        let over = |top: i32, bottom: i32| Fraction::from(top) / Fraction::from(bottom);
        let fractions = [over(15, 4), over(0, 1), over(-5, 6)];
        assert_eq!(common_step(&fractions, 0.0), Some(over(5, 12)));
        assert_eq!(common_step(&fractions, 0.5), None);
    }

    #[test]
    fn every_float_comes_back_from_its_fraction() {
        for float in [0.0, 0.1, -1e300, 5e-324, 1e-310, f64::MAX, 9_007_199_254_740_994.0] {
            assert_eq!(nearest(&exactly(float)), float);
        }
        assert_eq!([-400, 400].map(|power| nearest(&power_of_ten(power))), [0.0, f64::INFINITY]);
    }
}
