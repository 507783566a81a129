//! Mixed-integer rounding (Marchand and Wolsey 2001), of one row, or of a row of the tableau (Gomory).
//!
//! Each column is measured from its nearer bound, so that all are integers of at least 0, as are the
//! rows' slacks. Then `sum of f(a) * y <= f(rhs)` holds for any `f` that is superadditive and never falls.

use lacuna_params as params;

use super::{Adder, Point, Pool, Row, fractionality};
use crate::gcd;

/// Rounding needs a value that is at least this far from an integer.
const CUT_FRACTION: f64 = 0.02;

/// The multipliers of the tableau are rounded to multiples of one part in this many.
const DIVISOR: i128 = 1 << 36;

/// A column, as its distance from one of its bounds.
#[derive(Clone, Copy, Debug)]
struct Shifted {
    column: usize,
    /// The distance is `sign * (column - origin)`.
    sign: i128,
    origin: i128,
    coefficient: i128,
}

/// The rounding function for one divisor and right-hand side, scaled to whole steps.
struct Rounding {
    divisor: i128,
    remainder: i128,
}

impl Rounding {
    fn apply(&self, value: i128) -> Option<i128> {
        let steps = (self.divisor - self.remainder).min(params::CUT_STEPS.get().into());
        let over = (value.rem_euclid(self.divisor) - self.remainder).max(0);
        let whole = value.div_euclid(self.divisor).checked_mul(steps)?;
        whole.checked_add(over * steps / (self.divisor - self.remainder))
    }
}

/// Rounds `terms + the slacks of some rows, each times a multiplier <= rhs`.
fn round(
    terms: &[(usize, i128)],
    slacks: &[(&Row, i64)],
    mut rhs: i128,
    divisor: i128,
    point: &Point,
) -> Option<Row> {
    let mut shifted = Vec::new();
    for &(column, coefficient) in terms {
        let ((least, most), value) = (point.ranges[column], point.values[column]);
        let (sign, origin) =
            if value - least as f64 <= most as f64 - value { (1, least) } else { (-1, most) };
        rhs = rhs.checked_sub(coefficient.checked_mul(origin.into())?)?;
        let mut coefficient = coefficient.checked_mul(sign)?;
        // What falls just short of a multiple would lose a whole step, so the right-hand side pays for it.
        let lack = divisor - coefficient.rem_euclid(divisor);
        let price = lack.saturating_mul((most - least).into());
        if price < divisor >> 12 {
            (coefficient, rhs) = (coefficient.checked_add(lack)?, rhs.checked_add(price)?);
        }
        if least < most {
            shifted.push(Shifted { column, sign, origin: origin.into(), coefficient });
        }
    }
    let rounding = Rounding { divisor, remainder: rhs.rem_euclid(divisor) };
    if fractionality(rounding.remainder as f64 / divisor as f64) < CUT_FRACTION {
        return None;
    }
    let (mut cut, mut rhs) = (Vec::new(), rounding.apply(rhs)?);
    for Shifted { column, sign, origin, coefficient } in shifted {
        let factor = rounding.apply(coefficient)?.checked_mul(sign)?;
        rhs = rhs.checked_add(factor.checked_mul(origin)?)?;
        cut.push((column, factor));
    }
    for &(row, multiplier) in slacks.iter().filter(|(row, _)| !row.is_equation) {
        let factor = rounding.apply(multiplier.into())?;
        rhs = rhs.checked_sub(factor.checked_mul(row.rhs)?)?;
        for &(column, coefficient) in row.terms.iter().take_while(|_| factor != 0) {
            cut.push((column, factor.checked_mul((-coefficient).into())?));
        }
    }
    let is_tame = |cut: &Row| {
        cut.length() <= params::CUT_LENGTH.get()
            && cut.terms.iter().all(|term| term.1.abs() <= params::CUT_COEFFICIENT.get())
    };
    Row::on_columns(cut, rhs).filter(is_tame)
}

/// The best rounding of one row by the coefficient of a column that lies between its bounds.
pub(super) fn from_row(row: &Row, point: &Point) -> Option<Row> {
    const DIVISORS: usize = 4;
    let is_inside = |column: usize| {
        let ((least, most), value) = (point.ranges[column], point.values[column]);
        least as f64 + 1e-4 < value && value < most as f64 - 1e-4
    };
    let terms: Vec<_> =
        row.terms.iter().map(|&(column, coefficient)| (column, coefficient.into())).collect();
    let inside = row.terms.iter().filter(|term| term.1.abs() > 1 && is_inside(term.0));
    let mut divisors: Vec<_> = inside.map(|term| term.1.unsigned_abs()).collect();
    let common = divisors.iter().copied().fold(0, gcd);
    divisors.sort_unstable();
    divisors.dedup();
    divisors.truncate(DIVISORS);
    divisors.extend((common > 1 && !divisors.contains(&common)).then_some(common));
    let cuts = divisors
        .into_iter()
        .filter_map(|divisor| round(&terms, &[], row.rhs, divisor.into(), point));
    cuts.max_by(|a, b| a.efficacy(point.values).total_cmp(&b.efficacy(point.values)))
}

/// A row in which an equation has taken the place of a column, which it has with a coefficient of 1 or -1.
pub(super) fn substituted(
    row: &Row,
    column: usize,
    equation: &Row,
    adder: &mut Adder,
) -> Option<Row> {
    let coefficient = |row: &Row| row.terms.iter().find(|term| term.0 == column).map(|term| term.1);
    let sum = adder.add_up(&[(row, 1), (equation, -coefficient(row)? * coefficient(equation)?)])?;
    Row::on_columns(sum.terms, sum.rhs)
}

/// Gomory's cuts, for the most fractional columns.
pub(super) fn from_tableau(point: &Point, pool: &mut Pool, adder: &mut Adder, cuts: &mut Vec<Row>) {
    let distance = |column: usize| fractionality(point.values[column]);
    let mut columns: Vec<_> = (0..point.values.len()).collect();
    columns.retain(|&column| distance(column) >= CUT_FRACTION && pool.simplex.is_basic(column));
    columns.sort_by(|&a, &b| distance(b).total_cmp(&distance(a)));
    for column in columns.into_iter().take(params::CUT_BATCH.get()) {
        let multipliers = pool.simplex.tableau_multipliers(column);
        let whole = |(place, multiplier): (usize, f64)| {
            (pool.row(place), (multiplier * DIVISOR as f64).round() as i64)
        };
        let rows: Vec<_> =
            multipliers.into_iter().map(whole).filter(|&(_, multiplier)| multiplier != 0).collect();
        let work = rows.iter().map(|(row, _)| row.length()).sum::<usize>();
        if let Some(sum) = adder.add_up(&rows) {
            cuts.extend(round(&sum.terms, &rows, sum.rhs, DIVISOR, point));
        }
        pool.spend(4 * work);
    }
}
