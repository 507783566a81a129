//! The arguments of a constraint, by position and type.

use std::sync::Arc;

use lacuna_model::{IntSet, Literal, Term};

use super::values::{Scope, Value, literal};
use crate::syntax::{Checked, Expr};

#[derive(Clone, Copy)]
pub(super) struct Arguments<'s, 'a> {
    pub(super) scope: &'s Scope<'a>,
    pub(super) exprs: &'s [Expr<'s>],
}

fn fixed(term: Term) -> Checked<i64> {
    term.as_constant().ok_or_else(|| "expected a constant, found a variable".into())
}

impl Arguments<'_, '_> {
    pub(super) fn expect_count(self, count: usize) -> Checked<()> {
        match self.exprs.len() {
            found if found == count => Ok(()),
            found => Err(format!("expected {count} arguments, found {found}")),
        }
    }

    fn get<T>(self, index: usize, unwrap: impl FnOnce(Value) -> Checked<T>) -> Checked<T> {
        let value = self.scope.value(&self.exprs[index]).and_then(unwrap);
        value.map_err(|cause| format!("argument {}: {cause}", index + 1))
    }

    pub(super) fn int(self, index: usize) -> Checked<Term> {
        self.get(index, Value::int)
    }

    pub(super) fn bool(self, index: usize) -> Checked<Literal> {
        self.get(index, Value::bool).map(literal)
    }

    pub(super) fn set(self, index: usize) -> Checked<IntSet> {
        self.get(index, Value::set)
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
