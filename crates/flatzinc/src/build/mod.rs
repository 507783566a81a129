//! From the items of a file to a model.

mod arguments;
mod builtins;
mod globals;
mod solve;
mod values;

use std::collections::BTreeSet;

use arguments::Arguments;
use lacuna_model::{Constraint, IntSet, Model, Term, Var};
use values::{Scope, Value};

use crate::syntax::{Checked, Expr, Name, Type, excerpt};
use crate::{Instance, Output, output};

#[derive(Default)]
pub(crate) struct Builder<'a> {
    scope: Scope<'a>,
    model: Model,
    output: Output,
    has_solve_item: bool,
    /// The annotations that have had their one warning.
    ignored: BTreeSet<String>,
}

impl<'a> Builder<'a> {
    /// Refuses the types that a variable cannot have.
    pub(crate) fn check_supported(name: &str, kind: &Type) -> Checked<()> {
        let cause = match kind {
            Type::Bool | Type::Int(_) => return Ok(()),
            Type::Float => "a float variable, and Lacuna solves only integer and Boolean models",
            Type::Set => "a set variable: compile with `--solver lacuna`, which rewrites those",
        };
        Err(format!("`{}` is {cause}", excerpt(name)))
    }

    /// Adds a variable of a supported type.
    pub(crate) fn declare(&mut self, name: Name<'a>, kind: Type) -> Checked<()> {
        let value = if let Type::Int(domain) = kind {
            let var = self.model.new_var(IntSet::ALL).into();
            self.restrict(&[var], &domain);
            Value::Int(var)
        } else {
            Value::Bool(self.model.new_bool().into())
        };
        self.scope.bind(name, value)
    }

    /// Names a value, which must have the declared type and, for an array, length.
    pub(crate) fn define(
        &mut self,
        name: Name<'a>,
        declared: Option<(Type, Option<i64>)>,
        value: &Expr,
    ) -> Checked<()> {
        let value = self.scope.value(value)?;
        if let Some((kind, length)) = declared {
            let checked = self.conform(&value, kind, length);
            checked.map_err(|cause| format!("in `{}`: {cause}", excerpt(&name)))?;
        }
        self.scope.bind(name, value)
    }

    fn conform(&mut self, value: &Value, kind: Type, length: Option<i64>) -> Checked<()> {
        if let (Some(declared), Some(found)) = (length, value.length())
            && declared != found as i64
        {
            return Err(format!("expected {declared} entries, found {found}"));
        }
        match (kind, length, value.clone()) {
            (Type::Int(domain), None, value) => self.restrict(&[value.int()?], &domain),
            (Type::Int(domain), Some(_), value) => self.restrict(&value.ints()?, &domain),
            (Type::Bool, None, value) => drop(value.bool()?),
            (Type::Bool, Some(_), value) => drop(value.bools()?),
            (Type::Float, ..) | (Type::Set, _, Value::Float) => {}
            (Type::Set, None, value) => drop(value.set()?),
            (Type::Set, Some(0), Value::Ints(_)) | (Type::Set, Some(_), Value::Sets(_)) => {}
            (Type::Set, Some(_), value) => return Err(value.mismatch("an array of sets")),
        }
        Ok(())
    }

    /// Narrows the terms' domains. One that would be empty makes the model unsatisfiable instead.
    fn restrict(&mut self, terms: &[Term], set: &IntSet) {
        for &term in terms.iter().filter(|_| *set != IntSet::ALL) {
            let narrowed = self.model.domain(term.var).intersection(&set.preimage(term));
            if narrowed.is_empty() {
                self.model.constraints.push(Constraint::clause([]));
            } else {
                self.model.domains[term.var.index()] = narrowed;
            }
        }
    }

    /// Makes a declared variable equal to a value.
    pub(crate) fn equate(&mut self, name: Name<'a>, value: Expr<'a>) -> Checked<()> {
        let is_bool = matches!(self.scope.lookup(&name)?, Value::Bool(_));
        self.constraint(if is_bool { "bool_eq" } else { "int_eq" }, &[Expr::Name(name), value])
    }

    pub(crate) fn constraint(&mut self, name: &str, exprs: &[Expr]) -> Checked<()> {
        let arguments = Arguments { scope: &self.scope, exprs };
        let constraint = match builtins::parse(name, arguments) {
            Ok(None) => globals::parse(name, arguments),
            parsed => parsed,
        };
        match constraint.map_err(|cause| format!("in `{name}`: {cause}"))? {
            Some(constraint) => self.model.constraints.push(constraint),
            None if name.contains("float") => {
                return Err(format!(
                    "`{}` is on floats, which Lacuna does not support",
                    excerpt(name)
                ));
            }
            None => {
                let advice = "compile the model with `--solver lacuna`";
                return Err(format!("unknown constraint `{}`: {advice}", excerpt(name)));
            }
        }
        Ok(())
    }

    /// Has solutions show a variable or an array. `shape` lists an array's index sets.
    pub(crate) fn output(&mut self, name: &str, shape: Option<&Expr>) -> Checked<()> {
        let value = self.scope.lookup(name)?;
        let is_bool = matches!(value, Value::Bool(_) | Value::Bools(_));
        let (terms, shape) = match value {
            Value::Int(term) | Value::Bool(term) => ([term].into(), Vec::new()),
            Value::Ints(terms) | Value::Bools(terms) => {
                let shape = index_sets(shape, terms.len()).ok_or_else(|| {
                    format!(
                        "the index sets of `{}` do not fit its {} entries",
                        excerpt(name),
                        terms.len()
                    )
                })?;
                (terms, shape)
            }
            other => return Err(other.mismatch("integers or Booleans to print")),
        };
        self.model
            .outputs
            .extend(terms.iter().map(|term| term.var).filter(|&var| var != Var::ZERO));
        self.output.items.push(output::Item { name: name.to_owned(), shape, terms, is_bool });
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Checked<Instance> {
        if !self.has_solve_item {
            return Err("the file ends without a solve item: it is empty or cut off".into());
        }
        self.model.outputs.sort_unstable();
        self.model.outputs.dedup();
        Ok(Instance { model: self.model, output: self.output })
    }
}

fn index_sets(shape: Option<&Expr>, length: usize) -> Option<Vec<(i64, i64)>> {
    let Some(shape) = shape else { return Some(vec![(1, length as i64)]) };
    let Expr::Array(sets) = shape else { return None };
    let ends = |set: &Expr| match set {
        Expr::Range(from, to) => Some((*from, *to)),
        Expr::Set(set) if set.ranges().len() < 2 => Some(*set.ranges().first().unwrap_or(&(1, 0))),
        _ => None,
    };
    let ranges: Vec<_> = sets.iter().map(ends).collect::<Option<_>>()?;
    let size =
        ranges.iter().fold(1i64, |size, (from, to)| size.saturating_mul((to - from + 1).max(0)));
    (!ranges.is_empty() && size == length as i64).then_some(ranges)
}
