//! Variables, and the two kinds of expression over one variable that constraints take.

use std::ops::{Neg, Not};

use crate::LIMIT;

/// An integer variable. A Boolean is one over `0..=1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(u32);

impl Var {
    /// The variable that is always 0. Constants are terms over it.
    pub const ZERO: Self = Self(0);

    /// The inverse of [`index`](Self::index).
    #[inline]
    pub fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    /// The variable's place in its model.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The expression `scale * var + offset`. The scale is never 0, and is 1 for a constant.
///
/// ```
/// # use lacuna_model::{Term, Var};
/// let term = Term { var: Var::from_index(1), scale: 3, offset: 1 };
/// assert_eq!(term.apply(2), 7);
/// assert_eq!((-term).apply(2), -7);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term {
    /// The variable.
    pub var: Var,
    /// Its factor.
    pub scale: i64,
    /// The constant added, within [`LIMIT`].
    pub offset: i64,
}

impl Term {
    /// The term that always has this value.
    pub const fn constant(value: i64) -> Self {
        Self { var: Var::ZERO, scale: 1, offset: value }
    }

    /// The value of a constant.
    pub fn as_constant(self) -> Option<i64> {
        (self.var == Var::ZERO).then_some(self.offset)
    }

    /// The term's value when its variable has this one.
    #[inline]
    pub fn apply(self, value: i64) -> i64 {
        self.scale * value + self.offset
    }

    /// As [`apply`](Self::apply), for a value that may lie far outside the variable's domain. An overflow wraps.
    #[inline(always)]
    pub fn wrapping_apply(self, value: i64) -> i64 {
        self.scale.wrapping_mul(value).wrapping_add(self.offset)
    }

    /// This term with `inner` in place of its variable, unless a number would pass [`LIMIT`].
    pub fn compose(self, inner: Self) -> Option<Self> {
        let narrow = |wide: i128| (wide.abs() <= LIMIT.into()).then_some(wide as i64);
        let outer = i128::from(self.scale);
        let offset = narrow(outer * i128::from(inner.offset) + i128::from(self.offset))?;
        if inner.var == Var::ZERO {
            return Some(Self::constant(offset));
        }
        Some(Self { var: inner.var, scale: narrow(outer * i128::from(inner.scale))?, offset })
    }

    /// The literal that this term is, given that its variable is a Boolean or it is a constant.
    pub fn as_literal(self) -> Option<Literal> {
        match (self.scale, self.offset) {
            (1, 0) => Some(self.var.into()),
            (-1, 1) => Some(!Literal::from(self.var)),
            (1, 1) if self.var == Var::ZERO => Some(Literal::TRUE),
            _ => None,
        }
    }
}

impl From<Var> for Term {
    #[inline]
    fn from(var: Var) -> Self {
        Self { var, scale: 1, offset: 0 }
    }
}

impl From<Literal> for Term {
    fn from(literal: Literal) -> Self {
        match literal {
            Literal::TRUE => Self::constant(1),
            Literal { var, negated: true } => Self { var, scale: -1, offset: 1 },
            Literal { var, negated: false } => var.into(),
        }
    }
}

impl Neg for Term {
    type Output = Self;

    fn neg(self) -> Self {
        match self.as_constant() {
            Some(value) => Self::constant(-value),
            None => Self { var: self.var, scale: -self.scale, offset: -self.offset },
        }
    }
}

/// A Boolean variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal {
    /// A variable over `0..=1`.
    pub var: Var,
    /// Whether the literal holds at 0, not at 1.
    pub negated: bool,
}

impl Literal {
    /// The literal that always holds.
    pub const TRUE: Self = Self { var: Var::ZERO, negated: true };
    /// The literal that never holds.
    pub const FALSE: Self = Self { var: Var::ZERO, negated: false };

    /// A dense index, for tables with one entry for each sign.
    pub fn index(self) -> usize {
        2 * self.var.index() + usize::from(self.negated)
    }
}

impl From<Var> for Literal {
    fn from(var: Var) -> Self {
        Self { var, negated: false }
    }
}

impl From<bool> for Literal {
    fn from(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self { var: self.var, negated: !self.negated }
    }
}
