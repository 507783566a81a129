//! The arguments of a constraint, by position and type.

use std::sync::Arc;

use lacuna_model::{IntSet, Literal, Term};

use super::values::{Scope, Value, literal};
use crate::set::Set;
use crate::syntax::{Checked, Expr, Float};

#[derive(Clone, Copy)]
pub(super) struct Arguments<'s, 'a> {
    pub(super) scope: &'s Scope<'a>,
    pub(super) exprs: &'s [Expr<'s>],
}

const NOT_CONSTANT: &str = "expected a constant, found a variable";

fn fixed(term: Term) -> Checked<i64> {
    term.as_constant().ok_or_else(|| NOT_CONSTANT.into())
}

fn fixed_float(float: Float) -> Checked<f64> {
    if let Float::Constant(value) = float { Ok(value) } else { Err(NOT_CONSTANT.into()) }
}

impl Arguments<'_, '_> {
    pub(super) fn expect_count(self, count: usize) -> Checked<()> {
        match self.exprs.len() {
            found if found == count => Ok(()),
            found => Err(format!("expected {count} arguments, found {found}")),
        }
    }

    pub(super) fn get<T>(
        self,
        index: usize,
        unwrap: impl FnOnce(Value) -> Checked<T>,
    ) -> Checked<T> {
        let expr = self.exprs.get(index).ok_or_else(|| "it is missing".into());
        let value = expr.and_then(|expr| self.scope.value(expr)).and_then(unwrap);
        value.map_err(|cause| format!("argument {}: {cause}", index + 1))
    }

    pub(super) fn int(self, index: usize) -> Checked<Term> {
        self.get(index, Value::int)
    }

    pub(super) fn bool(self, index: usize) -> Checked<Literal> {
        self.get(index, Value::bool).map(literal)
    }

    pub(super) fn float(self, index: usize) -> Checked<Float> {
        self.get(index, Value::float)
    }

    pub(super) fn floats(self, index: usize) -> Checked<Arc<[Float]>> {
        self.get(index, Value::floats)
    }

    pub(super) fn fixed_float(self, index: usize) -> Checked<f64> {
        self.get(index, |value| fixed_float(value.float()?))
    }

    pub(super) fn fixed_floats(self, index: usize) -> Checked<Vec<f64>> {
        self.get(index, |value| value.floats()?.iter().copied().map(fixed_float).collect())
    }

    pub(super) fn set(self, index: usize) -> Checked<Set> {
        self.get(index, Value::set)
    }

    pub(super) fn sets(self, index: usize) -> Checked<Arc<[Set]>> {
        self.get(index, Value::sets)
    }

    pub(super) fn fixed_set(self, index: usize) -> Checked<IntSet> {
        self.get(index, |value| match value.set()? {
            Set::Fixed(set) => Ok(set),
            Set::Variable(_) => Err(NOT_CONSTANT.into()),
        })
    }

    /// An array of integers or of Booleans.
    pub(super) fn terms(self, index: usize) -> Checked<Arc<[Term]>> {
        self.get(index, Value::terms)
    }

    /// An array of constants, still shared with all else that names it.
    pub(super) fn cells(self, index: usize) -> Checked<Arc<[Term]>> {
        self.get(index, |value| {
            let cells = value.terms()?;
            cells.iter().try_for_each(|&cell| fixed(cell).map(drop))?;
            Ok(cells)
        })
    }

    /// Equally long arrays of integers, one after another.
    pub(super) fn arrays<const N: usize>(self, first: usize) -> Checked<[Vec<Term>; N]> {
        let mut arrays = [const { Vec::new() }; N];
        for (index, array) in (first..).zip(&mut arrays) {
            *array = self.ints(index)?.to_vec();
        }
        same_length(&arrays.each_ref().map(Vec::len))?;
        Ok(arrays)
    }

    /// A constant that must be positive, and that a message calls `name`.
    pub(super) fn positive(self, index: usize, name: &str) -> Checked<i64> {
        match self.constant(index)? {
            value @ 1.. => Ok(value),
            value => Err(format!("{name} must be at least 1, and is {value}")),
        }
    }

    pub(super) fn ints(self, index: usize) -> Checked<Arc<[Term]>> {
        self.get(index, Value::ints)
    }

    /// An array of Booleans, as terms over 0 and 1.
    pub(super) fn bits(self, index: usize) -> Checked<Arc<[Term]>> {
        self.get(index, Value::bools)
    }

    pub(super) fn bools(self, index: usize) -> Checked<Vec<Literal>> {
        Ok(self.bits(index)?.iter().copied().map(literal).collect())
    }

    pub(super) fn constant(self, index: usize) -> Checked<i64> {
        self.get(index, |value| fixed(value.int()?))
    }

    pub(super) fn flag(self, index: usize) -> Checked<bool> {
        self.get(index, |value| Ok(fixed(value.bool()?)? == 1))
    }

    pub(super) fn flags(self, index: usize) -> Checked<Vec<bool>> {
        self.get(index, |value| value.bools()?.iter().map(|&bit| Ok(fixed(bit)? == 1)).collect())
    }

    pub(super) fn constants(self, index: usize) -> Checked<Vec<i64>> {
        self.get(index, |value| value.ints()?.iter().copied().map(fixed).collect())
    }
}

/// Checks that arrays that go together are equally long.
pub(super) fn same_length(lengths: &[usize]) -> Checked<()> {
    match lengths.iter().find(|&&length| length != lengths[0]) {
        Some(other) => Err(format!("the arrays differ in length: {} and {other}", lengths[0])),
        None => Ok(()),
    }
}
