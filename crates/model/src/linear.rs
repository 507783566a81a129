//! Linear constraints, kept in a normal form whose sums cannot overflow.

use crate::{LIMIT, Reification, Strength, Term, Var};

/// The most that the coefficients' magnitudes may add up to. Any sum then fits an `i128`.
const MAX_WEIGHT: i128 = 1 << 62;
const MAX_RHS: i128 = 1 << 124;

/// How a sum compares with its right-hand side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// At most.
    Le,
    /// Equal.
    Eq,
    /// Not equal.
    Ne,
}

/// A weighted sum of variables, compared with a constant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Linear {
    /// Coefficients and variables, sorted by variable. None is zero, constant or repeated.
    pub terms: Box<[(i64, Var)]>,
    /// The comparison.
    pub relation: Relation,
    /// The right-hand side.
    pub rhs: i128,
    /// When the comparison must hold.
    pub reification: Reification,
    /// The filtering asked for.
    pub strength: Strength,
}

impl Linear {
    /// The constraint `sum of factor * term <relation> rhs`, unless its numbers are too large.
    pub fn new(
        summands: impl IntoIterator<Item = (i64, Term)>,
        relation: Relation,
        mut rhs: i128,
    ) -> Option<Self> {
        let summands = summands.into_iter();
        let mut terms = Vec::with_capacity(summands.size_hint().0);
        let mut weight = 0;
        for (factor, term) in summands {
            rhs = rhs.checked_sub(i128::from(factor) * i128::from(term.offset))?;
            if term.var != Var::ZERO {
                let coefficient = i128::from(factor) * i128::from(term.scale);
                weight += coefficient.abs();
                if weight > MAX_WEIGHT {
                    return None;
                }
                terms.push((coefficient as i64, term.var));
            }
        }
        terms.sort_unstable_by_key(|&(_, var)| var);
        terms.dedup_by(|later, earlier| {
            earlier.0 += if later.1 == earlier.1 { later.0 } else { 0 };
            later.1 == earlier.1
        });
        terms.retain(|&(coefficient, _)| coefficient != 0);
        // No sum comes near the clamp, so it changes no comparison.
        let rhs = rhs.clamp(-MAX_RHS, MAX_RHS);
        let (reification, strength) = (Reification::ALWAYS, Strength::Unstated);
        Some(Self { terms: terms.into(), relation, rhs, reification, strength })
    }

    /// The `x` for which `factor * x = product`, if there is one within [`LIMIT`].
    pub fn quotient(product: i128, factor: i64) -> Option<i64> {
        let quotient = product / i128::from(factor);
        let is_exact = quotient * i128::from(factor) == product;
        (is_exact && quotient.abs() <= LIMIT.into()).then_some(quotient as i64)
    }

    /// The same comparison under another reification.
    pub fn reified(self, reification: Reification) -> Self {
        Self { reification, ..self }
    }

    /// The opposite comparison, under the same reification.
    pub fn negated(&self) -> Self {
        match self.relation {
            Relation::Eq => Self { relation: Relation::Ne, ..self.clone() },
            Relation::Ne => Self { relation: Relation::Eq, ..self.clone() },
            Relation::Le => Self { rhs: -self.rhs - 1, ..self.flipped() },
        }
    }

    /// The same comparison with both sides negated, which for `<=` turns it into `>=`.
    pub fn flipped(&self) -> Self {
        let terms = self.terms.iter().map(|&(factor, var)| (-factor, var)).collect();
        Self { terms, rhs: -self.rhs, ..*self }
    }

    /// The inequalities `sum <= rhs` that it amounts to: one, two for an equation, and none for a disequation.
    pub fn inequalities(&self) -> Vec<Self> {
        let at_most = |linear: Self| Self { relation: Relation::Le, ..linear };
        match self.relation {
            Relation::Le => vec![self.clone()],
            Relation::Eq => vec![at_most(self.clone()), at_most(self.flipped())],
            Relation::Ne => Vec::new(),
        }
    }

    /// Whether it has this relation, and holds under no condition.
    pub fn always(&self, relation: Relation) -> bool {
        self.relation == relation && self.reification == Reification::ALWAYS
    }

    /// Divides by the coefficients' greatest common divisor. An equation that has no solution in
    /// integers loses its terms.
    pub fn reduce(&mut self) {
        let divisor = self.terms.iter().fold(0, |divisor, term| gcd(divisor, term.0.abs()));
        if divisor <= 1 {
            return;
        }
        if self.relation != Relation::Le && self.rhs % i128::from(divisor) != 0 {
            (self.terms, self.rhs) = (Box::default(), 1);
        } else {
            self.terms.iter_mut().for_each(|term| term.0 /= divisor);
            self.rhs = self.rhs.div_euclid(divisor.into());
        }
    }

    /// The least and the greatest value of the sum, given those of each variable.
    pub fn range(&self, bounds: impl Fn(Var) -> (i64, i64)) -> (i128, i128) {
        self.terms.iter().fold((0, 0), |(least, most), &(coefficient, var)| {
            let (lb, ub) = bounds(var);
            let [a, b] = [lb, ub].map(|value| i128::from(coefficient) * i128::from(value));
            (least + a.min(b), most + a.max(b))
        })
    }
}

impl Relation {
    /// Whether the comparison holds.
    pub fn holds(self, sum: i128, rhs: i128) -> bool {
        match self {
            Self::Le => sum <= rhs,
            Self::Eq => sum == rhs,
            Self::Ne => sum != rhs,
        }
    }
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
