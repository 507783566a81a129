//! Affine views, which cost no variable.

use std::ops::{Add, Neg};

use crate::{Bound, LIMIT, SignedVar};

/// The expression `scale * var + offset`, with `scale >= 1`: the sign is in `var`.
///
/// Its values and its offset lie within twice [`LIMIT`]. A constant is a view of
/// [`SignedVar::ZERO`].
///
/// ```
/// # use lacuna_core::{SignedVar, View};
/// let x = SignedVar::positive(1);
/// let view = View::from(x).times(3) + 1;
/// assert_eq!(view.at_least(8), x.at_least(3));
/// assert_eq!(view.at_most(8), x.at_most(2));
/// assert_eq!(view.weakest(x.at_least(3)), 8);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct View {
    /// The variable seen.
    pub var: SignedVar,
    /// Its factor.
    pub scale: i64,
    /// The constant added.
    pub offset: i64,
}

impl View {
    /// The view that always has this value.
    pub const fn constant(value: i64) -> Self {
        Self { var: SignedVar::ZERO, scale: 1, offset: value }
    }

    /// Whether this is a [`constant`](Self::constant).
    #[inline]
    pub fn is_constant(self) -> bool {
        self.var.variable() == 0
    }

    /// This view multiplied by `factor`.
    pub fn times(self, factor: i64) -> Self {
        if factor == 0 || self.is_constant() {
            return Self::constant(self.offset * factor);
        }
        let var = if factor < 0 { -self.var } else { self.var };
        Self { var, scale: self.scale * factor.abs(), offset: self.offset * factor }
    }

    /// The view's value when its variable has this one.
    #[inline]
    pub fn apply(self, value: i64) -> i64 {
        self.scale * value + self.offset
    }

    /// The variable's value at which the view has this one, if there is any.
    pub fn invert(self, value: i64) -> Option<i64> {
        let shifted = value - self.offset;
        (shifted % self.scale == 0).then_some(shifted / self.scale)
    }

    /// The bound `self >= value`, for a value within five times [`LIMIT`].
    #[inline]
    pub fn at_least(self, value: i64) -> Bound {
        let shifted = value - self.offset;
        self.var.at_least(if self.scale == 1 {
            shifted
        } else {
            -(-shifted).div_euclid(self.scale)
        })
    }

    /// The bound `self <= value`, for a value within five times [`LIMIT`].
    #[inline]
    pub fn at_most(self, value: i64) -> Bound {
        (-self).at_least(-value)
    }

    /// The two bounds that make `self = value`.
    #[inline]
    pub fn fixing(self, value: i64) -> [Bound; 2] {
        [self.at_least(value), self.at_most(value)]
    }

    /// The bound `self >= value`, for a value of any size.
    #[inline]
    pub fn at_least_wide(self, value: i128) -> Bound {
        let limit = i128::from(LIMIT);
        self.at_least(value.clamp(-limit, limit + 1) as i64)
    }

    /// The least `v` for which `self >= v` gives `bound`, a bound on this view's variable.
    #[inline]
    pub fn weakest(self, bound: Bound) -> i64 {
        debug_assert_eq!(bound.var, self.var);
        self.apply(bound.value - 1) + 1
    }
}

impl From<SignedVar> for View {
    fn from(var: SignedVar) -> Self {
        Self { var, scale: 1, offset: 0 }
    }
}

impl Neg for View {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { var: -self.var, scale: self.scale, offset: -self.offset }
    }
}

impl Add<i64> for View {
    type Output = Self;

    #[inline]
    fn add(self, shift: i64) -> Self {
        Self { offset: self.offset + shift, ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_negative_factor_moves_the_sign_into_the_variable() {
        let x = SignedVar::positive(1);
        let view = View::from(x).times(-3) + 1;
        assert_eq!(view, View { var: -x, scale: 3, offset: 1 });
        assert_eq!(view.at_least(-9), x.at_most(3));
        assert_eq!(view.at_most(-9), x.at_least(4));
    }
}
