//! Keeps the names and the source lines that MiniZinc passes on, where they are asked for.

use lacuna_model::{Call, Half, Reference, Term, Var};

use super::values::Value;
use super::{Builder, paths};
use crate::syntax::Expr;

/// Marks a position in an array whose index sets are not known, as in `start[#3]`.
const POSITION: &str = "[#";

/// The text of an annotation such as `mzn_path("...")`.
fn text<'e>(annotation: &'e Expr, wanted: &str) -> Option<&'e str> {
    match annotation {
        Expr::Call(name, arguments) if name == wanted => match arguments.first()? {
            Expr::String(text) => Some(text),
            _ => None,
        },
        _ => None,
    }
}

/// The indices of an array's entry. There are none if the shape is empty.
fn indices(mut position: usize, shape: &[(i64, i64)]) -> Vec<i64> {
    let mut indices = Vec::new();
    for &(from, to) in shape.iter().rev() {
        let size = (to - from + 1) as usize;
        indices.insert(0, from + (position % size) as i64);
        position /= size;
    }
    indices
}

/// The variable that a value is, unless it is a constant, a set or an array.
fn variable(value: &Value) -> Option<Var> {
    match *value {
        Value::Int(term) | Value::Bool(term) => Some(term.var).filter(|&var| var != Var::ZERO),
        Value::Float(float) => float.var(),
        _ => None,
    }
}

impl Builder<'_> {
    /// Records the call that has made the model's constraints from place `first` on.
    pub(super) fn note_call(&mut self, predicate: &str, first: usize, annotations: &[Expr]) {
        let Some(origins) = &mut self.origins else { return };
        let find = |wanted| annotations.iter().find_map(|annotation| text(annotation, wanted));
        let (path, files) = paths::read(find("mzn_path").unwrap_or_default());
        origins.files.extend(files.into_iter().map(str::to_owned));
        let mut call = Call {
            constraints: first..self.model.constraints.len(),
            predicate: predicate.to_owned(),
            item_name: find("mzn_constraint_name").map(str::to_owned),
            expression_name: find("mzn_expression_name").map(str::to_owned),
            path,
            defines: None,
        };
        for annotation in annotations {
            match annotation {
                Expr::Name(name) if name == "domain_change_constraint" => {
                    origins.keeps_bounds = true;
                }
                Expr::Call(name, arguments) if name == "defines_var" => {
                    let defined = arguments.first().and_then(|expr| self.scope.value(expr).ok());
                    call.defines = defined.as_ref().and_then(variable);
                }
                _ => {}
            }
        }
        origins.calls.push(call);
    }

    /// Gives a name to a variable or to an array's variables. `shape` is empty if it is not known.
    pub(super) fn name_variables(&mut self, name: &str, value: &Value, shape: &[(i64, i64)]) {
        let is_float = matches!(value, Value::Float(_) | Value::Floats(_));
        if (self.origins.is_none() && !is_float) || name.starts_with("X_INTRODUCED_") {
            return;
        }
        let entry = |position: usize| Reference {
            positions: vec![position],
            indices: indices(position, shape),
            ..Reference::new(name)
        };
        match value {
            Value::Ints(terms) | Value::Bools(terms) => {
                for (position, &term) in terms.iter().enumerate() {
                    self.give_name(term, entry(position));
                }
            }
            Value::Floats(floats) => {
                for (position, &float) in floats.iter().enumerate() {
                    self.name_value(&Value::Float(float), entry(position));
                }
            }
            Value::Sets(sets) => {
                for (position, set) in sets.iter().enumerate() {
                    self.name_value(&Value::Set(set.clone()), entry(position));
                }
            }
            _ => self.name_value(value, Reference::new(name)),
        }
    }

    /// Gives a name to a single variable, or to each element that a set may or may not have.
    fn name_value(&mut self, value: &Value, reference: Reference) {
        if let Value::Set(set) = value {
            for &(element, is_in) in set.open() {
                let reference = Reference { element: Some(element), ..reference.clone() };
                self.give_name(is_in.into(), reference);
            }
        } else if let Some(var) = variable(value) {
            self.give_name(var.into(), reference);
        }
    }

    /// Takes in an annotation of a variable. Its path may tell which array it is from.
    pub(crate) fn annotate(&mut self, name: &str, annotation: &Expr) {
        self.pass_over(annotation);
        let Some(path) = text(annotation, "mzn_path") else { return };
        let Ok(value) = self.scope.lookup(name) else { return };
        if self.origins.is_none() && !matches!(value, Value::Float(_)) {
            return;
        }
        if let Some(reference) = paths::reference(path) {
            self.name_value(&value, reference);
        } else if let Some((origins, var)) = self.origins.as_mut().zip(variable(&value)) {
            origins.introduced.insert(var, paths::read(path).0);
            if paths::is_half(path) {
                let half = if let Value::Bool(_) = value { Half::Presence } else { Half::Value };
                origins.halves.insert(var, half);
            }
        }
    }

    /// The first name stays, unless it has only positions and this one says more.
    fn give_name(&mut self, term: Term, reference: Reference) {
        let name = reference.to_string();
        let is_better = |known: Option<&String>| {
            known.is_none_or(|known| {
                known.contains(POSITION) && (!name.contains(POSITION) || name.starts_with(known))
            })
        };
        if let Some(known) =
            self.floats.name_mut(term.var).filter(|known| is_better(known.as_ref()))
        {
            *known = Some(name.clone());
        }
        if let Some(origins) = self.origins.as_mut().filter(|_| term.var != Var::ZERO)
            && is_better(origins.names.get(&term.var))
        {
            origins.names.insert(term.var, name);
            origins.references.insert(term.var, reference);
        }
    }

    /// The model's variable for a float is a multiple of it, and its name must say so.
    pub(super) fn name_numerators(&mut self) {
        let Some(origins) = &mut self.origins else { return };
        for (&var, name) in &mut origins.names {
            match self.output.floats.step(var) {
                None | Some(([1.0, 1.0], _)) => {}
                Some(([1.0, parts], _)) => *name = format!("({parts}*{name})"),
                Some(([top, bottom], _)) => *name = format!("({name}/{})", top / bottom),
            }
        }
    }
}
