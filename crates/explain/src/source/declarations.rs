//! The names that a model declares, with their types and their definitions.

use lacuna_model::Map;

use super::Source;
use super::expression::Expression;
use super::tokens::{is_name, split, split_once, unquoted};

/// How deep types may lie within each other.
const MAX_DEPTH: u32 = 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Type {
    /// The declaration is that of an enum.
    Enum,
    /// A value, or a set of values, from this domain.
    Scalar(Expression),
    /// The index sets, and the type of the entries.
    Array(Vec<Expression>, Box<Self>),
    /// A tuple or a record. The fields are in the order in which MiniZinc keeps them.
    Fields(Vec<(String, Self)>),
}

impl Type {
    fn read(tokens: &[&str], depth: u32) -> Self {
        let inner = |tokens: &[&str]| Self::read(tokens, depth + 1);
        match tokens {
            _ if depth > MAX_DEPTH => Self::Scalar(Expression::Unknown),
            ["var" | "par" | "opt" | "set" | "of", rest @ ..] => inner(rest),
            ["array", rest @ ..] => match split_once(rest, "of") {
                Some((["[", axes @ .., "]"], entry)) => {
                    let axes = split(axes, ",").into_iter().map(Expression::read);
                    Self::Array(axes.collect(), inner(entry).into())
                }
                _ => Self::Scalar(Expression::Unknown),
            },
            ["tuple", "(", fields @ .., ")"] => {
                let fields = split(fields, ",").into_iter().zip(1..);
                Self::Fields(fields.map(|(field, n)| (format!("{n}"), inner(field))).collect())
            }
            ["record", "(", fields @ .., ")"] => {
                let fields = split(fields, ",").into_iter().filter_map(|f| split_once(f, ":"));
                let mut fields: Vec<_> =
                    fields.map(|(kind, name)| (name.concat(), inner(kind))).collect();
                fields.sort_by(|a, b| unquoted(&a.0).cmp(unquoted(&b.0)));
                Self::Fields(fields)
            }
            domain => Self::Scalar(Expression::read(domain)),
        }
    }
}

/// The global names of some sources, without their quotes.
///
/// A name that the sources declare or define in two ways has no type or no definition here, since
/// nothing tells which of them MiniZinc has read.
#[derive(Default)]
pub(super) struct Declarations {
    types: Map<String, Option<Declared>>,
    definitions: Map<String, Option<Expression>>,
    synonyms: Map<String, Option<Type>>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Declared {
    pub(super) kind: Type,
    pub(super) is_variable: bool,
}

fn record<T: PartialEq>(table: &mut Map<String, Option<T>>, name: &str, value: T) {
    match table.get_mut(unquoted(name)) {
        Some(known) => drop(known.take_if(|known| *known != value)),
        None => drop(table.insert(unquoted(name).to_owned(), Some(value))),
    }
}

impl Declarations {
    pub(super) fn new(sources: &[Source]) -> Self {
        let mut declarations = Self::default();
        for source in sources {
            for (name, value) in &source.assignments {
                record(&mut declarations.definitions, name, value.clone());
            }
            for item in split(&source.words(0..source.tokens.len()), ";") {
                declarations.add(item);
            }
        }
        declarations
    }

    fn add(&mut self, item: &[&str]) {
        let (head, definition) = split_once(item, "=").unwrap_or((item, &[]));
        let name = match (head, split_once(head, ":")) {
            (["constraint" | "solve" | "output" | "function" | "predicate" | "test", ..], _) => {
                return;
            }
            (&["type", name, ..], _) => {
                return record(&mut self.synonyms, name, Type::read(definition, 0));
            }
            (&["enum", name, ..], _) => {
                record(&mut self.types, name, Declared { kind: Type::Enum, is_variable: false });
                name
            }
            (_, Some((kind, &[name] | &[name, "::", ..]))) if is_name(name) => {
                let is_variable = kind.contains(&"var");
                record(&mut self.types, name, Declared { kind: Type::read(kind, 0), is_variable });
                name
            }
            (&[name], _) => name,
            _ => return,
        };
        if !definition.is_empty() {
            record(&mut self.definitions, name, Expression::read(definition));
        }
    }

    pub(super) fn get(&self, name: &str) -> Option<&Declared> {
        self.types.get(unquoted(name))?.as_ref()
    }

    pub(super) fn definition(&self, name: &str) -> Option<&Expression> {
        self.definitions.get(unquoted(name))?.as_ref()
    }

    /// The type that a synonym stands for. Any other type stands for itself.
    pub(super) fn resolve<'a>(&'a self, mut kind: &'a Type) -> &'a Type {
        for _ in 0..MAX_DEPTH {
            let Type::Scalar(Expression::Name(name)) = kind else { break };
            let Some(Some(meaning)) = self.synonyms.get(unquoted(name)) else { break };
            kind = meaning;
        }
        kind
    }

    /// The names of the enums.
    pub(super) fn enums(&self) -> impl Iterator<Item = &str> {
        let names = self.types.keys().map(String::as_str);
        names.filter(|name| self.get(name).is_some_and(|declared| declared.kind == Type::Enum))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_definition_may_stand_in_another_file() {
        let sources = [
            Source::minizinc("plan.mzn", "int: n; array [1..n] of var opt 0..9: start :: output;"),
            Source::json(r#"{"n": 3}"#),
        ];
        let declarations = Declarations::new(&sources);
        assert_eq!(declarations.definition("n"), Some(&Expression::Number(3)));
        let start = declarations.get("start").unwrap();
        assert!(start.is_variable && matches!(start.kind, Type::Array(..)));
    }

    #[test]
    fn a_name_with_two_definitions_has_none() {
        let sources = [Source::minizinc("", "n = 3; m = 1; n = 4; m = 1; n = 3;")];
        let declarations = Declarations::new(&sources);
        assert_eq!(declarations.definition("n"), None);
        assert_eq!(declarations.definition("m"), Some(&Expression::Number(1)));
    }
}
