//! Keeps the names and the source lines that MiniZinc passes on, where they are asked for.
//!
//! A path is a list of frames with `;` after each, from the model's own item inwards. A frame is
//! `file|line|column|line|column|` and then a loop's `name=value`, or a kind and perhaps a detail.

use lacuna_model::{Call, Place, Term, Var};

use super::Builder;
use super::values::Value;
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
        for (place, rest) in frames(find("mzn_path").unwrap_or_default()) {
            let Some(place) = place else { continue };
            let is_own = call.place.get_or_insert_with(|| place.clone()).file == place.file;
            if is_own && rest.contains('=') && !rest.contains('|') {
                call.loops.push(rest.to_owned());
            }
        }
        for annotation in annotations {
            match annotation {
                Expr::Name(name) if name == "domain_change_constraint" => {
                    origins.keeps_bounds = true;
                }
                Expr::Call(name, arguments) if name == "defines_var" => {
                    if let Some(Ok(Value::Int(term) | Value::Bool(term))) =
                        arguments.first().map(|expr| self.scope.value(expr))
                    {
                        call.defines = Some(term.var).filter(|&var| var != Var::ZERO);
                    }
                }
                _ => {}
            }
        }
        origins.calls.push(call);
    }

    /// Gives a name to a variable or to an array's variables. `shape` is empty if it is not known.
    pub(super) fn name_variables(&mut self, name: &str, value: &Value, shape: &[(i64, i64)]) {
        if self.origins.is_none() || name.starts_with("X_INTRODUCED_") {
            return;
        }
        match value {
            Value::Int(term) | Value::Bool(term) => self.give_name(*term, name.to_owned()),
            Value::Ints(terms) | Value::Bools(terms) => {
                for (position, &term) in terms.iter().enumerate() {
                    let entry = match shape {
                        [] => format!("{name}{POSITION}{}]", position + 1),
                        _ => format!("{name}[{}]", indices(position, shape)),
                    };
                    self.give_name(term, entry);
                }
            }
            Value::Set(set) => {
                for &(element, is_in) in set.open() {
                    self.give_name(is_in.into(), format!("({element} in {name})"));
                }
            }
            Value::Sets(_) | Value::Float => {}
        }
    }

    /// Takes in an annotation of a variable. Its path may tell which array it is from.
    pub(crate) fn annotate(&mut self, name: &str, annotation: &Expr) {
        self.pass_over(annotation);
        let Some(path) = text(annotation, "mzn_path").filter(|_| self.origins.is_some()) else {
            return;
        };
        if let [(_, array), (_, entry)] = frames(path).collect::<Vec<_>>()[..]
            && let Some(array) = array.strip_prefix("id|")
            && let Some(Ok(position)) = entry.strip_prefix("il|").map(str::parse::<u32>)
            && let Ok(Value::Int(term) | Value::Bool(term)) = self.scope.lookup(name)
        {
            self.give_name(term, format!("{array}{POSITION}{}]", u64::from(position) + 1));
        }
    }

    /// The first name stays, unless it is only a position and this one is more.
    fn give_name(&mut self, term: Term, name: String) {
        let Some(origins) = self.origins.as_mut().filter(|_| term.var != Var::ZERO) else { return };
        let known = origins.names.get(&term.var);
        if known.is_none_or(|known| known.contains(POSITION) && !name.contains(POSITION)) {
            origins.names.insert(term.var, name);
        }
    }
}
