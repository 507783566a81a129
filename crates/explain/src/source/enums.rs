//! The members of a model's enums, and which enum the values of an expression are from.

use std::rc::Rc;

use lacuna_model::{IntSet, Map};

use super::declarations::Type;
use super::evaluator::{Evaluator, Local};
use super::expression::Expression;
use super::tokens::unquoted;
use super::value::{MAX_ENTRIES, Value};

/// An enum. FlatZinc has only the numbers of its members, which count from 1.
#[derive(Debug)]
pub(crate) struct Enum {
    name: String,
    /// An anonymous member has no name.
    members: Vec<Option<String>>,
}

impl Enum {
    /// The member with this number, or else the number.
    pub(crate) fn show(members: Option<&Self>, number: i128) -> String {
        let name = || members?.members.get(usize::try_from(number - 1).ok()?)?.clone();
        name().unwrap_or_else(|| number.to_string())
    }

    /// The number of its last member.
    pub(crate) fn last(&self) -> i64 {
        self.members.len() as i64
    }
}

/// The enums whose members are all known.
#[derive(Default)]
pub(super) struct Enums {
    /// By the name of an enum, or of one of its members: the enum, and the member's number.
    names: Map<String, (Rc<Enum>, Option<i64>)>,
}

impl Enums {
    pub(super) fn add(&mut self, new: Enum) {
        let new = Rc::new(new);
        for (member, number) in new.members.iter().zip(1..) {
            let Some(member) = member else { continue };
            self.names.insert(unquoted(member).to_owned(), (Rc::clone(&new), Some(number)));
        }
        self.names.insert(new.name.clone(), (new, None));
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.names.contains_key(unquoted(name))
    }

    /// The number of a member, or the set of an enum's numbers.
    pub(super) fn value(&self, name: &str) -> Option<Value> {
        Some(match self.names.get(unquoted(name))? {
            (_, Some(number)) => Value::Number(*number),
            (all, None) => Value::Set(IntSet::from_ranges([(1, all.last())])),
        })
    }
}

/// A member as the model or the data spells it, in quotes if it could be read as several.
fn spelling(name: &str) -> String {
    let is_unclear = name.trim() != name || name.contains([',', '[', ']', '(', ')', ':']);
    if is_unclear && unquoted(name) == name { format!("'{name}'") } else { name.to_owned() }
}

impl Evaluator {
    /// The enum of this name, if each part of its definition is understood.
    pub(super) fn read_enum(&self, name: &str) -> Option<Enum> {
        let members = self.members(self.declarations.definition(name)?)?;
        Some(Enum { name: name.to_owned(), members })
    }

    fn members(&self, definition: &Expression) -> Option<Vec<Option<String>>> {
        let mut members = Vec::new();
        match definition {
            Expression::Binary(left, "++", right) => {
                members = [self.members(left)?, self.members(right)?].concat();
            }
            Expression::Set(parts) | Expression::Array(parts) => {
                for part in parts {
                    match part {
                        Expression::Name(name) => members.push(Some(spelling(name))),
                        Expression::Call(..) => members.extend(self.members(part)?),
                        _ => return None,
                    }
                }
            }
            Expression::Call(constructor, arguments) => {
                let [argument] = &arguments[..] else { return None };
                match (constructor.as_str(), self.value(argument, &[])?) {
                    ("anon_enum", Value::Number(count)) if count <= MAX_ENTRIES as i64 => {
                        members.resize(usize::try_from(count).ok()?, None);
                    }
                    ("_", set @ Value::Set(_)) => members.resize(set.items()?.len(), None),
                    (_, set @ Value::Set(_)) => {
                        let inner = self.enum_of(argument, &[]);
                        for number in set.numbers()? {
                            let argument = Enum::show(inner.as_deref(), number.into());
                            members.push(Some(format!("{constructor}({argument})")));
                        }
                    }
                    _ => return None,
                }
            }
            _ => return None,
        }
        (members.len() <= MAX_ENTRIES).then_some(members)
    }

    /// The enum that the values of a type are from.
    pub(super) fn enum_of_type(&self, kind: &Type) -> Option<Rc<Enum>> {
        self.descend(|| match self.declarations.resolve(kind) {
            Type::Scalar(domain) => self.enum_of(domain, &[]),
            Type::Array(_, entry) => self.enum_of_type(entry),
            Type::Enum | Type::Fields(_) => None,
        })
    }

    /// The enum that a value is from, or the elements of a set, or the entries of an array.
    pub(super) fn enum_of(&self, expression: &Expression, scope: &[Local]) -> Option<Rc<Enum>> {
        let of = |inner: &Expression| self.descend(|| self.enum_of(inner, scope));
        // MiniZinc takes members for plain numbers as soon as they are mixed with any.
        let shared = |parts: &[&Expression]| {
            let first = of(parts.first()?)?;
            let agrees =
                |part: &&Expression| of(part).is_some_and(|other| Rc::ptr_eq(&first, &other));
            parts[1..].iter().all(agrees).then_some(first)
        };
        match expression {
            Expression::Name(name) => match Local::find(scope, name) {
                Some(local) => local.members.clone(),
                None => self.enum_of_global(name),
            },
            Expression::Access(array, _) => of(array),
            Expression::Set(parts) | Expression::Array(parts) => shared(&Vec::from_iter(parts)),
            Expression::Binary(left, "diff" | "intersect" | "union" | "++", right)
            | Expression::Binary(left, ".." | "..<" | "<.." | "<..<", right) => {
                shared(&[left, right])
            }
            Expression::Comprehension(body, generators) => {
                let mut scope = scope.to_vec();
                for generator in generators {
                    let members = self.enum_of(&generator.source, &scope);
                    scope.push(Local { members, ..Local::new(&generator.name) });
                }
                self.enum_of(body, &scope)
            }
            Expression::Call(name, arguments) => match (name.as_str(), &arguments[..]) {
                ("min" | "max" | "array2set" | "reverse", _) => shared(&Vec::from_iter(arguments)),
                ("enum_next" | "enum_prev", [.., member]) => of(member),
                (_, [Expression::Name(array)]) if Local::find(scope, array).is_none() => {
                    self.enum_of_index_set(name, array)
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn enum_of_global(&self, name: &str) -> Option<Rc<Enum>> {
        if let Some((members, _)) = self.enums.names.get(unquoted(name)) {
            return Some(Rc::clone(members));
        }
        match &self.declarations.get(name)?.kind {
            Type::Scalar(Expression::Name(word)) if word == "any" => {
                self.descend(|| self.enum_of(self.declarations.definition(name)?, &[]))
            }
            kind => self.enum_of_type(kind),
        }
    }

    fn enum_of_index_set(&self, function: &str, array: &str) -> Option<Rc<Enum>> {
        let axis = match function {
            "index_set" | "index_set_1of2" | "index_set_1of3" => 0,
            "index_set_2of2" | "index_set_2of3" => 1,
            "index_set_3of3" => 2,
            _ => return None,
        };
        match self.declarations.resolve(&self.declarations.get(array)?.kind) {
            Type::Array(sets, _) => self.descend(|| self.enum_of(sets.get(axis)?, &[])),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Source;
    use crate::source::tokens::words;

    /// The first four values of the enum that an expression is from.
    fn shown(model: &str, expression: &str) -> String {
        let evaluator = Evaluator::new(&[Source::minizinc("", model)]);
        let members = evaluator.enum_of(&Expression::read(&words(expression)), &[]);
        [1, 2, 3, 4].map(|number| Enum::show(members.as_deref(), number)).join(" ")
    }

    #[test]
    fn the_parts_of_a_definition_are_numbered_in_turn() {
        let model = "enum STEP = _(1..1) ++ Do({c, b}) ++ {'day off'}; enum TASK = {a, b, c};";
        assert_eq!(shown(model, "STEP"), "1 Do(b) Do(c) 'day off'");
    }

    #[test]
    fn one_part_that_is_not_understood_leaves_all_members_as_numbers() {
        assert_eq!(shown("enum STEP = Do(1..f(2)) ++ {rest};", "STEP"), "1 2 3 4");
    }

    #[test]
    fn a_set_is_of_an_enum_only_while_no_number_joins_it() {
        let model = "enum DAY = {mo, tu, we, th}; set of DAY: open; set of int: plain = DAY;";
        assert_eq!(shown(model, "open diff {tu}"), "mo tu we th");
        assert_eq!(shown(model, "mo..3"), "1 2 3 4");
        assert_eq!(shown(model, "plain"), "1 2 3 4");
    }
}
