//! Keeps the names and the source lines that MiniZinc passes on, where they are asked for.
//!
//! A path is a list of frames with `;` after each, from the model's own item inwards. A frame is
//! `file|line|column|line|column|` and then a loop's `name=value`, or a kind and perhaps a detail.

use lacuna_model::{Call, Place, Term, Turn, Var};

use super::Builder;
use super::values::Value;
use crate::syntax::{Expr, Float};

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

/// Each frame's place, if it has one, and its last fields.
fn frames(path: &str) -> impl Iterator<Item = (Option<Place>, &str)> {
    path.split(';').filter_map(|frame| {
        let [file, line, column, _, _, rest] = frame.splitn(6, '|').collect::<Vec<_>>()[..] else {
            return None;
        };
        let file = file.rsplit(['/', '\\']).next()?.to_owned();
        let place = Place { file, line: line.parse().ok()?, column: column.parse().ok()? };
        Some(((place.line > 0).then_some(place), rest))
    })
}

/// The indices of an array's entry, with commas between them.
fn indices(mut position: usize, shape: &[(i64, i64)]) -> String {
    let mut indices = Vec::new();
    for &(from, to) in shape.iter().rev() {
        let size = (to - from + 1) as usize;
        indices.insert(0, (from + (position % size) as i64).to_string());
        position /= size;
    }
    indices.join(",")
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
        let mut call = Call {
            constraints: first..self.model.constraints.len(),
            predicate: predicate.to_owned(),
            names: ["mzn_constraint_name", "mzn_expression_name"]
                .into_iter()
                .filter_map(find)
                .map(str::to_owned)
                .collect(),
            ..Call::default()
        };
        let path = find("mzn_path").unwrap_or_default();
        origins.files.extend(path.split_once('|').map(|(file, _)| file.to_owned()));
        for (place, rest) in frames(path) {
            let Some(place) = place else { continue };
            let is_own = call.place.get_or_insert_with(|| place.clone()).file == place.file;
            if let Some((name, value)) =
                rest.split_once('=').filter(|_| is_own && !rest.contains('|'))
            {
                call.loops.push(Turn { place, name: name.to_owned(), value: value.to_owned() });
            }
        }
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
        let entry = |position: usize| match shape {
            [] => format!("{name}{POSITION}{}]", position + 1),
            _ => format!("{name}[{}]", indices(position, shape)),
        };
        match value {
            Value::Int(term) | Value::Bool(term) => self.give_name(*term, name.to_owned()),
            Value::Ints(terms) | Value::Bools(terms) => {
                for (position, &term) in terms.iter().enumerate() {
                    self.give_name(term, entry(position));
                }
            }
            Value::Float(Float::Variable(var)) => self.give_name((*var).into(), name.to_owned()),
            Value::Floats(floats) => {
                for (position, float) in floats.iter().enumerate() {
                    float
                        .var()
                        .into_iter()
                        .for_each(|var| self.give_name(var.into(), entry(position)));
                }
            }
            Value::Set(set) => {
                for &(element, is_in) in set.open() {
                    self.give_name(is_in.into(), format!("({element} in {name})"));
                }
            }
            Value::Sets(_) | Value::Float(_) | Value::FloatSet => {}
        }
    }

    /// Takes in an annotation of a variable. Its path may tell which array it is from.
    pub(crate) fn annotate(&mut self, name: &str, annotation: &Expr) {
        self.pass_over(annotation);
        let Some(path) = text(annotation, "mzn_path") else { return };
        let Some(var) = self.scope.lookup(name).ok().as_ref().and_then(variable) else { return };
        if self.origins.is_none() && self.floats.name_mut(var).is_none() {
            return;
        }
        if let [(_, array), (_, entry)] = frames(path).collect::<Vec<_>>()[..]
            && let Some(array) = array.strip_prefix("id|")
            && let Some(Ok(position)) = entry.strip_prefix("il|").map(str::parse::<u32>)
        {
            self.give_name(var.into(), format!("{array}{POSITION}{}]", u64::from(position) + 1));
        }
    }

    /// The first name stays, unless it is only a position and this one is more.
    fn give_name(&mut self, term: Term, name: String) {
        let is_better = |known: Option<&String>| {
            known.is_none_or(|known| known.contains(POSITION) && !name.contains(POSITION))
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
        }
    }

    /// The model's variable for a float is a multiple of it, and its name must say so.
    pub(super) fn name_numerators(&mut self) {
        let Some(origins) = &mut self.origins else { return };
        for (var, &denominator) in self.output.denominators.iter().filter(|own| *own.1 > 1) {
            if let Some(name) = origins.names.get_mut(var) {
                *name = format!("({denominator}*{name})");
            }
        }
    }
}
