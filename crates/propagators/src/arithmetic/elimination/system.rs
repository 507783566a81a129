//! A system of inequalities over the integers, and the search for a false sum of them.
//!
//! Each sum is divided by its factors' greatest common divisor and rounded, and equations are solved
//! exactly, so it also refutes many systems that have only fractional solutions.

use std::collections::BTreeMap;
use std::mem::take;

use lacuna_params as params;

use crate::gcd;

/// The right-hand side of `factors · x <= rhs`, and the given rows that it is a sum of, ascending.
#[derive(Clone, Debug)]
struct Limit {
    rhs: i128,
    sources: Vec<usize>,
}

type Factors = Vec<i64>;

/// The rows have factors with no common divisor. Of rows with the same factors, it keeps the tightest.
#[derive(Debug, Default)]
pub(super) struct System {
    rows: BTreeMap<Factors, Limit>,
    /// The sources of a row `0 <= rhs` that is false.
    refutation: Option<Vec<usize>>,
    work: usize,
    /// The work at which it gives up.
    last_work: usize,
}

impl System {
    /// Adds the row `factors · x <= rhs`, under a number.
    pub(super) fn add(&mut self, factors: Factors, rhs: i128, source: usize) {
        self.insert(factors, Limit { rhs, sources: vec![source] });
    }

    pub(super) fn work(&self) -> usize {
        self.work
    }

    /// The numbers of some rows that have no integer solution, if it finds any with this much work.
    pub(super) fn refute(&mut self, work: usize) -> Option<Vec<usize>> {
        self.last_work = self.work + work;
        while self.refutation.is_none() && self.work < self.last_work {
            match self.equation() {
                Some(factors) => self.solve(factors)?,
                None => self.eliminate(self.cheapest_column()?, None),
            }
        }
        self.refutation.take()
    }

    fn insert(&mut self, mut factors: Factors, mut limit: Limit) {
        self.work += 16 + factors.len() + limit.sources.len() / 2;
        let divisor = factors.iter().fold(0, |divisor, factor| gcd(divisor, factor.unsigned_abs()));
        if divisor == 0 {
            if limit.rhs < 0
                && self.refutation.as_ref().is_none_or(|old| limit.sources.len() < old.len())
            {
                self.refutation = Some(limit.sources);
            }
        } else if !factors.contains(&i64::MIN) {
            factors.iter_mut().for_each(|factor| *factor /= divisor as i64);
            limit.rhs = limit.rhs.div_euclid(divisor.into());
            if self.rows.get(&factors).is_none_or(|old| limit.rhs < old.rhs) {
                self.rows.insert(factors, limit);
            }
        }
    }

    /// The factors of a row whose opposite leaves it no slack.
    fn equation(&mut self) -> Option<Factors> {
        self.work += 4 * self.rows.len();
        let is_tight = |(factors, limit): &(&Factors, &Limit)| {
            let opposite: Factors = factors.iter().map(|factor| -factor).collect();
            self.rows.get(&opposite).is_some_and(|other| limit.rhs.saturating_add(other.rhs) <= 0)
        };
        self.rows.iter().find(is_tight).map(|(factors, _)| factors.clone())
    }

    /// Changes variables, as Euclid's algorithm would, until the equation has a factor of 1 or -1, and
    /// then eliminates that column. Integer points stay integer points. `None` on overflow.
    fn solve(&mut self, mut equation: Factors) -> Option<()> {
        loop {
            let used = (0..equation.len()).filter(|&column| equation[column] != 0);
            let pivot = used.min_by_key(|&column| equation[column].abs())?;
            if equation[pivot].abs() == 1 {
                self.eliminate(pivot, Some(&equation));
                return Some(());
            }
            let mut quotients: Vec<_> =
                equation.iter().map(|factor| factor / equation[pivot]).collect();
            quotients[pivot] = 0;
            let rewrite = |factors: &Factors| -> Option<Factors> {
                let pairs = factors.iter().zip(&quotients);
                pairs
                    .map(|(factor, quotient)| {
                        factor.checked_sub(quotient.checked_mul(factors[pivot])?)
                    })
                    .collect()
            };
            equation = rewrite(&equation)?;
            for (factors, limit) in take(&mut self.rows) {
                self.insert(rewrite(&factors)?, limit);
            }
        }
    }

    /// The column that makes the fewest new rows, preferring those whose elimination loses nothing.
    fn cheapest_column(&self) -> Option<usize> {
        let cost = |column: usize| {
            let side = |sign: i64| {
                self.rows
                    .keys()
                    .map(move |factors| sign * factors[column])
                    .filter(|&factor| factor > 0)
            };
            let (above, below) = (side(1).count(), side(-1).count());
            let is_exact = side(1).all(|factor| factor == 1) || side(-1).all(|factor| factor == 1);
            (above + below > 0).then_some((!is_exact, above * below, column))
        };
        let (.., column) = (0..self.rows.keys().next()?.len()).filter_map(cost).min()?;
        Some(column)
    }

    /// Replaces the rows that have a column by their sums that lack it. Where an equation gives the
    /// column's value, only the sums with that are needed.
    fn eliminate(&mut self, column: usize, equation: Option<&Factors>) {
        // This counts the choice of the column too.
        self.work += self.rows.keys().map(|factors| 4 + factors.len() / 2).sum::<usize>();
        let (with_column, others): (BTreeMap<_, _>, _) =
            take(&mut self.rows).into_iter().partition(|row| row.0[column] != 0);
        self.rows = others;
        let is_pivot = |factors: &Factors| {
            equation.is_none_or(|equation| {
                factors == equation || factors.iter().zip(equation).all(|(a, b)| *a == -b)
            })
        };
        for above in with_column.iter().filter(|row| row.0[column] > 0) {
            if self.work >= self.last_work {
                return;
            }
            for below in with_column.iter().filter(|row| row.0[column] < 0) {
                if (is_pivot(above.0) || is_pivot(below.0))
                    && let Some((factors, limit)) = cancel(above, below, column)
                {
                    self.insert(factors, limit);
                }
            }
        }
        if self.rows.len() > params::ELIMINATION_ROWS.get() {
            let mut rows: Vec<_> = take(&mut self.rows).into_iter().collect();
            rows.sort_by_key(|row| row.1.sources.len());
            self.rows = rows.into_iter().take(params::ELIMINATION_ROWS.get()).collect();
        }
    }
}

/// The sum of multiples of two rows in which a column cancels, unless it overflows.
fn cancel(
    above: (&Factors, &Limit),
    below: (&Factors, &Limit),
    column: usize,
) -> Option<(Factors, Limit)> {
    let divisor = gcd(above.0[column].unsigned_abs(), below.0[column].unsigned_abs()) as i64;
    let (a, b) = (-below.0[column] / divisor, above.0[column] / divisor);
    let sum = |(x, y): (&i64, &i64)| x.checked_mul(a)?.checked_add(y.checked_mul(b)?);
    let factors = above.0.iter().zip(below.0).map(sum).collect::<Option<_>>()?;
    let rhs = above.1.rhs.checked_mul(a.into())?.checked_add(below.1.rhs.checked_mul(b.into())?)?;
    let mut sources = [&above.1.sources[..], &below.1.sources].concat();
    sources.sort_unstable();
    sources.dedup();
    Some((factors, Limit { rhs, sources }))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refute(rows: &[([i64; 3], i128)]) -> Option<Vec<usize>> {
        let mut system = System::default();
        rows.iter().enumerate().for_each(|(number, row)| system.add(row.0.into(), row.1, number));
        system.refute(10_000)
    }

    #[test]
    fn a_refutation_names_only_the_rows_that_it_adds_up() {
        assert_eq!(refute(&[([2, -3, 0], -1), ([1, 1, 1], 5), ([-2, 3, 0], 0)]), Some(vec![0, 2]));
        assert_eq!(refute(&[([2, -3, 0], 0), ([1, 1, 1], 5), ([-2, 3, 0], 0)]), None);
    }

    #[test]
    fn equations_are_solved_in_integers() {
        let with = |rhs| {
            refute(&[([2, -3, 0], 0), ([-2, 3, 0], 0), ([0, -3, 2], rhs), ([0, 3, -2], -rhs)])
        };
        assert!(with(3).is_some() && with(4).is_none());
    }
}
