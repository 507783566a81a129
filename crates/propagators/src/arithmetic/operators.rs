//! Interval arithmetic: what a function can give when its arguments lie in two ranges.

/// The least and the greatest value. It is empty if they cross.
pub type Range = (i64, i64);

/// A range that holds each defined value of a function on two ranges. On single values it is exact.
/// Values beyond an `i64` are saturated.
pub type Hull = fn(Range, Range) -> Range;

fn span(values: impl IntoIterator<Item = i64>) -> Range {
    values.into_iter().fold((i64::MAX, i64::MIN), |(lb, ub), value| (lb.min(value), ub.max(value)))
}

/// Those of the candidates that lie in the range.
fn within<const N: usize>((lb, ub): Range, candidates: [i64; N]) -> impl Iterator<Item = i64> {
    candidates.into_iter().filter(move |value| (lb..=ub).contains(value))
}

/// The hull of `left * right`.
pub fn product(left: Range, right: Range) -> Range {
    span([left.0, left.1].into_iter().flat_map(|x| [right.0, right.1].map(|y| x.saturating_mul(y))))
}

/// The hull of `left / right`, rounded towards zero.
pub fn quotient(left: Range, right: Range) -> Range {
    let divisors = within(right, [right.0, -1, 1, right.1]).filter(|&divisor| divisor != 0);
    span(divisors.flat_map(|divisor| [left.0 / divisor, left.1 / divisor]))
}

/// The hull of the remainder of that division.
pub fn remainder(left: Range, right: Range) -> Range {
    let largest = right.0.abs().max(right.1.abs()) - 1;
    match quotient(left, right) {
        (lb, ub) if lb > ub => (lb, ub),
        (times, ub) if times == ub => {
            let (least, most) = product((times, times), right);
            (left.0.saturating_sub(most).max(-largest), left.1.saturating_sub(least).min(largest))
        }
        _ => (left.0.clamp(-largest, 0), left.1.clamp(0, largest)),
    }
}

/// The hull of `left ^ right`, which for a negative exponent is `1 / left ^ -right`.
pub fn power(left: Range, right: Range) -> Range {
    let raise = |base: i64, exponent: i64| match base {
        0 if exponent < 0 => None,
        ..=-2 | 2.. if exponent < 0 => Some(0),
        // From 64 on, only the exponent's parity counts.
        _ => Some(base.saturating_pow(exponent.abs().min(64 + (exponent & 1)) as u32)),
    };
    let exponents = [right.0, right.0 + 1, 0, right.1 - 1, right.1];
    let bases = within(left, [left.0, -1, 0, 1, left.1]);
    span(bases.flat_map(|base| {
        within(right, exponents).filter_map(move |exponent| raise(base, exponent))
    }))
}
