//! Works out the values of expressions from a model's parameters.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use lacuna_model::Map;

use super::Source;
use super::declarations::{Declarations, Type};
use super::enums::{Enum, Enums};
use super::expression::{Expression, Generator};
use super::tokens::unquoted;
use super::value::{Axis, MAX_ENTRIES, Value, set_of};

/// How deep one value may rest on others.
const MAX_DEPTH: u32 = 150;

/// A name that hides any global one: the variable of a loop, an argument, or one from a `let`.
#[derive(Clone)]
pub(super) struct Local {
    pub(super) name: String,
    pub(super) value: Option<Value>,
    /// The enum that its values are from.
    pub(super) members: Option<Rc<Enum>>,
}

impl Local {
    /// One of which nothing more is known.
    pub(super) fn new(name: &str) -> Self {
        Self { name: name.to_owned(), value: None, members: None }
    }

    /// The innermost one of this name.
    pub(super) fn find<'a>(scope: &'a [Self], name: &str) -> Option<&'a Self> {
        scope.iter().rev().find(|local| unquoted(&local.name) == unquoted(name))
    }
}

/// It gives MiniZinc's own value or none, and never guesses.
pub(super) struct Evaluator {
    pub(super) declarations: Declarations,
    pub(super) enums: Enums,
    globals: RefCell<Map<String, Option<Value>>>,
    depth: Cell<u32>,
}

impl Evaluator {
    pub(super) fn new(sources: &[Source]) -> Self {
        let (declarations, enums) = (Declarations::new(sources), Enums::default());
        let mut evaluator =
            Self { declarations, enums, globals: RefCell::default(), depth: 0.into() };
        // One enum may be built on another, so each round reads those that have become readable.
        loop {
            let unread = evaluator.declarations.enums().filter(|name| !evaluator.enums.has(name));
            let read: Vec<_> = unread.filter_map(|name| evaluator.read_enum(name)).collect();
            if read.is_empty() {
                return evaluator;
            }
            read.into_iter().for_each(|members| evaluator.enums.add(members));
            evaluator.globals.get_mut().retain(|_, value| matches!(value, Some(Value::Number(_))));
        }
    }

    /// Takes a step inwards, unless that leads too deep.
    pub(super) fn descend<T>(&self, step: impl FnOnce() -> Option<T>) -> Option<T> {
        let depth = self.depth.replace(self.depth.get() + 1);
        let result = if depth < MAX_DEPTH { step() } else { None };
        self.depth.set(depth);
        result
    }

    pub(super) fn value(&self, expression: &Expression, scope: &[Local]) -> Option<Value> {
        let value = |inner: &Expression| self.descend(|| self.value(inner, scope));
        match expression {
            Expression::Unknown | Expression::WholeAxis => None,
            Expression::Number(number) => Value::from_number(*number),
            Expression::Name(name) => match Local::find(scope, name) {
                Some(local) => local.value.clone(),
                None => self.global(name),
            },
            Expression::Set(elements) => {
                let numbers = elements.iter().map(|element| value(element)?.number());
                numbers.collect::<Option<Vec<_>>>().map(set_of)
            }
            Expression::Array(rows) if matches!(rows.first(), Some(Expression::Array(_))) => {
                stack(&rows.iter().map(value).collect::<Option<Vec<_>>>()?)
            }
            Expression::Array(entries) => Value::from_list(entries.iter().map(value).collect()),
            Expression::Comprehension(body, generators) => {
                let mut entries = Vec::new();
                self.unroll(body, generators, &mut scope.to_vec(), &mut entries)?;
                Value::from_list(entries)
            }
            Expression::Access(array, indices) => {
                let index = |index: &Expression| match index {
                    Expression::WholeAxis => Some(None),
                    _ => value(index).map(Some),
                };
                value(array)?.access(&indices.iter().map(index).collect::<Option<Vec<_>>>()?)
            }
            Expression::Call(name, arguments) => {
                Value::call(name, &arguments.iter().map(value).collect::<Option<Vec<_>>>()?)
            }
            Expression::Binary(left, operator, right) => {
                value(left)?.binary(operator, &value(right)?)
            }
        }
    }

    /// Adds an entry for each turn of some loops.
    fn unroll(
        &self,
        body: &Expression,
        generators: &[Generator],
        scope: &mut Vec<Local>,
        entries: &mut Vec<Option<Value>>,
    ) -> Option<()> {
        let Some((generator, inner)) = generators.split_first() else {
            entries.push(self.value(body, scope));
            if entries.len() > MAX_ENTRIES {
                return None;
            }
            return Some(());
        };
        for value in self.value(&generator.source, scope)?.items()? {
            scope.push(Local { value, ..Local::new(&generator.name) });
            if self.value(&generator.condition, scope)?.number()? == 1 {
                self.descend(|| self.unroll(body, inner, scope, entries))?;
            }
            scope.pop();
        }
        Some(())
    }

    fn global(&self, name: &str) -> Option<Value> {
        if let Some(value) = self.enums.value(name) {
            return Some(value);
        }
        if let Some(known) = self.globals.borrow().get(name) {
            return known.clone();
        }
        // A definition that rests on itself then has no value.
        self.globals.borrow_mut().insert(name.to_owned(), None);
        let value = self.descend(|| self.declared_value(name));
        self.globals.borrow_mut().insert(name.to_owned(), value.clone());
        value
    }

    fn declared_value(&self, name: &str) -> Option<Value> {
        let declared = self.declarations.get(name)?;
        let defined = || self.value(self.declarations.definition(name)?, &[]);
        let is_text = |kind: &Type| *kind == Type::Scalar(Expression::Name("string".into()));
        match self.declarations.resolve(&declared.kind) {
            Type::Array(..) if declared.is_variable => {
                let (axes, name) = (self.axes(name)?, Rc::from(name));
                let entry = |position| Some(Value::Variable(Rc::clone(&name), Some(position)));
                let entries = (0..Axis::volume(&axes)?).map(entry).collect();
                Value::from_entries(axes, entries)
            }
            Type::Array(sets, entry) if !is_text(entry) => {
                let value = defined()?;
                let array = value.array().filter(|array| array.axes.len() == sets.len())?;
                Value::from_entries(self.axes(name)?, array.entries.clone())
            }
            _ if declared.is_variable => Some(Value::Variable(name.into(), None)),
            // JSON may give a set as a list, which is in no order.
            kind @ Type::Scalar(_) if !is_text(kind) => match defined()? {
                Value::Array(_) => None,
                value => Some(value),
            },
            _ => None,
        }
    }

    /// The axes of a declared array. Its definition gives those that the declaration leaves open.
    pub(super) fn axes(&self, name: &str) -> Option<Vec<Axis>> {
        let Type::Array(sets, _) = self.declarations.resolve(&self.declarations.get(name)?.kind)
        else {
            return None;
        };
        let axis = |(place, set): (usize, &Expression)| match set {
            Expression::Name(word) if word == "int" || word == "_" => {
                let defined = self.value(self.declarations.definition(name)?, &[])?;
                defined.array()?.axes.get(place).copied()
            }
            _ => self.value(set, &[])?.axis(),
        };
        sets.iter().enumerate().map(axis).collect()
    }
}

/// The array that has these rows, which must all have one shape.
fn stack(rows: &[Value]) -> Option<Value> {
    let (inner, mut entries) = (&rows.first()?.array()?.axes, Vec::new());
    for row in rows {
        entries.extend_from_slice(&row.array().filter(|row| row.axes == *inner)?.entries);
    }
    Value::from_entries([&[Axis { first: 1, size: rows.len() }], &inner[..]].concat(), entries)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::tokens::words;

    fn numbers(model: &str, expression: &str) -> Option<Vec<i64>> {
        let evaluator = Evaluator::new(&[Source::minizinc("", model)]);
        evaluator.value(&Expression::read(&words(expression)), &[])?.numbers()
    }

    #[test]
    fn a_set_follows_from_the_data() {
        let model = "array [0..2] of int: days = array1d(0..2, [1, 2, 3]); int: n = sum(days);";
        assert_eq!(numbers(model, "n - days[0]..n"), Some(vec![5, 6]));
    }

    #[test]
    fn a_comprehension_keeps_the_order_of_its_loops() {
        let model = "enum E = {a, b}; array [E, 1..2] of int: t = [| 1, 2 | 3, 4 |];";
        assert_eq!(
            numbers(model, "[t[e, i] | i in 1..2, e in E where t[e, i] != 2]"),
            Some(vec![1, 3, 4])
        );
    }

    #[test]
    fn what_rests_on_a_variable_or_on_itself_has_no_value() {
        let model = "var 1..3: x; int: n = m; int: m = n;";
        assert_eq!(numbers(model, "[i | i in 1..3 where i < x]"), None);
        assert_eq!(numbers(model, "1..n"), None);
    }
}
