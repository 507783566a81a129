//! Signed variables and bounds: the two types in which every fact is stated.

use std::ops::{Neg, Not};

use crate::{Lit, View};

/// Every value in a model lies in `-LIMIT..=LIMIT`, so a sum of up to seven values fits an `i64`
/// and a product fits an `i128`. A task's end, being a sum, may reach twice as far.
pub const LIMIT: i64 = 1 << 60;

/// The literal that always holds.
pub const TRUE: Lit = Lit::negative(0);
/// The literal that never holds.
pub const FALSE: Lit = Lit::positive(0);

/// A variable or its negation, stored as `2 * variable + negated`.
///
/// Only lower bounds are kept: the upper bound of `x` is minus the lower bound of `-x`.
/// Variables and literals are numbered together, and a Boolean is a 0/1 variable whose literal has
/// the same number. Variable 0 is the constant zero.
///
/// ```
/// # use lacuna_core::SignedVar;
/// let x = SignedVar::positive(3);
/// assert_eq!((x.index(), (-x).index(), (-x).variable()), (6, 7, 3));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SignedVar(u32);

impl SignedVar {
    /// The constant zero.
    pub const ZERO: Self = Self(0);

    /// The variable with this number.
    pub fn positive(variable: usize) -> Self {
        Self::from_index(2 * variable)
    }

    /// The inverse of [`index`](Self::index).
    #[inline]
    pub fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    /// A dense index, for tables with one entry for each sign.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The variable's number, which both signs share.
    #[inline]
    pub fn variable(self) -> usize {
        self.index() / 2
    }

    /// Whether this is the negation.
    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The bound `self >= value`.
    #[inline]
    pub fn at_least(self, value: i64) -> Bound {
        Bound { var: self, value }
    }

    /// The bound `self <= value`.
    #[inline]
    pub fn at_most(self, value: i64) -> Bound {
        (-self).at_least(-value)
    }

    /// For a Boolean, the literal that says its lower bound has risen.
    #[inline]
    pub(crate) fn as_lit(self) -> Lit {
        Lit::new(self.0 >> 1, self.is_negated())
    }
}

impl Neg for SignedVar {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// The fact `var >= value`. On an optional variable it reads "absent, or `var >= value`".
///
/// ```
/// # use lacuna_core::SignedVar;
/// let x = SignedVar::positive(1);
/// assert_eq!(!x.at_least(7), x.at_most(6));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bound {
    /// The bounded variable; negated for an upper bound.
    pub var: SignedVar,
    /// Its least value.
    pub value: i64,
}

impl Bound {
    /// The bound that never holds. To infer it is to fail.
    pub const FALSE: Self = Self { var: SignedVar::ZERO, value: 1 };
}

impl Not for Bound {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        (-self.var).at_least(1 - self.value)
    }
}

/// Read access to bounds: the current ones, or those of the moment that is being explained.
pub trait Bounds {
    /// The lower bound of a signed variable.
    fn lower(&self, var: SignedVar) -> i64;

    /// Whether the bound holds.
    #[inline]
    fn holds(&self, bound: Bound) -> bool {
        self.lower(bound.var) >= bound.value
    }

    /// Whether the literal holds.
    fn is_true(&self, lit: Lit) -> bool;

    /// Whether the literal's negation holds.
    #[inline]
    fn is_false(&self, lit: Lit) -> bool {
        self.is_true(!lit)
    }

    /// The least value of a view.
    #[inline]
    fn lb(&self, view: View) -> i64 {
        view.apply(self.lower(view.var))
    }

    /// The greatest value of a view.
    #[inline]
    fn ub(&self, view: View) -> i64 {
        view.apply(-self.lower(-view.var))
    }

    /// The value of a view that has only one left.
    #[inline]
    fn fixed(&self, view: View) -> Option<i64> {
        let lb = self.lb(view);
        (lb == self.ub(view)).then_some(lb)
    }
}
