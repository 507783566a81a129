//! Puts the members of enums in the place of their numbers, which are all that FlatZinc has.
//!
//! It reads only the declarations that plainly name an enum. Anything else keeps its numbers.

use std::sync::Arc;

use lacuna_model::{Map, Origins, Turn};

use crate::source::{Source, nesting, split};

/// How deep one name may rest on another, and the most members that a range of numbers may give.
const MAX_DEPTH: u32 = 10;
const MAX_MEMBERS: i64 = 100_000;

type Members = Arc<[String]>;

/// The type of a variable or a parameter.
#[derive(Default)]
struct Declared<'a> {
    /// An array's index sets.
    axes: Vec<Vec<&'a str>>,
    /// What its values, or their elements, are from.
    values: Vec<&'a str>,
}

#[derive(Default)]
struct Declarations<'a> {
    enums: Map<&'a str, Members>,
    types: Map<&'a str, Declared<'a>>,
}

/// The members that an enum's definition lists.
fn members(
    definition: &[&str],
    definitions: &Map<&str, Vec<&str>>,
    depth: u32,
) -> Option<Vec<String>> {
    let mut all = Vec::new();
    for part in split(definition, "++") {
        match *part {
            ["{", ref names @ .., "}"] => {
                all.extend(names.iter().filter(|&&own| own != ",").map(ToString::to_string));
            }
            [constructor, "(", ref argument @ .., ")"]
                if constructor != "_" && depth < MAX_DEPTH =>
            {
                let inner = match *argument {
                    [name] => members(definitions.get(name)?, definitions, depth + 1)?,
                    [from, "..", to] => {
                        let (from, to) = from.parse::<i64>().ok().zip(to.parse::<i64>().ok())?;
                        (to - from < MAX_MEMBERS)
                            .then(|| (from..=to).map(|own| own.to_string()).collect())?
                    }
                    _ => return None,
                };
                all.extend(inner.iter().map(|member| format!("{constructor}({member})")));
            }
            _ => return None,
        }
        if all.len() > MAX_MEMBERS as usize {
            return None;
        }
    }
    Some(all)
}

impl<'a> Declared<'a> {
    fn new(mut tokens: &[&'a str]) -> Self {
        let mut declared = Self::default();
        if let ["array", "[", rest @ ..] = tokens
            && let Some(end) = rest.windows(2).position(|pair| pair == ["]", "of"])
        {
            declared.axes = split(&rest[..end], ",").into_iter().map(<[_]>::to_vec).collect();
            tokens = &rest[end + 2..];
        }
        let is_prefix = |token: &&&str| ["var", "par", "opt", "set", "of"].contains(token);
        declared.values = tokens.iter().skip_while(is_prefix).copied().collect();
        declared
    }
}

impl<'a> Declarations<'a> {
    fn new(sources: &'a [Source]) -> Self {
        let (mut declarations, mut enums, mut definitions) =
            (Self::default(), Vec::new(), Map::default());
        for item in sources.iter().flat_map(Source::items) {
            let sides = split(&item, "=");
            let name = match (sides[0], &split(sides[0], ":")[..]) {
                (&["enum", name, ..], _) => {
                    enums.push(name);
                    name
                }
                (&[name], _) => name,
                (_, &[kind, &[name, ..], ..]) => {
                    declarations.types.entry(name).or_insert_with(|| Declared::new(kind));
                    continue;
                }
                _ => continue,
            };
            if let Some(definition) = sides.get(1) {
                definitions.entry(name).or_insert_with(|| definition.to_vec());
            }
        }
        for name in enums {
            let listed = definitions.get(name).and_then(|own| members(own, &definitions, 0));
            declarations.enums.extend(listed.map(|listed| (name, listed.into())));
        }
        declarations
    }

    /// The enum that a set, or a single value, is from.
    fn enum_of(&self, expression: &[&str], depth: u32) -> Option<&Members> {
        let inner = |expression: &[&str]| {
            (depth < MAX_DEPTH).then(|| self.enum_of(expression, depth + 1))?
        };
        match *expression {
            ["index_set", "(", array, ")"] => inner(self.types.get(array)?.axes.first()?),
            ["{", first, "," | "}", ..] | [first, "..", ..] => inner(&[first]),
            [name] | [name, "[", .., "]"] => match self.types.get(name) {
                Some(declared) => inner(&declared.values),
                None => {
                    let has_it = |members: &&Members| members.iter().any(|member| member == name);
                    self.enums.get(name).or_else(|| self.enums.values().find(has_it))
                }
            },
            _ => None,
        }
    }

    /// A name such as `start[2,1]` or `start[#3]`, with members for its indices.
    fn entry(&self, name: &str) -> Option<String> {
        let (array, indices) = name.strip_suffix(']')?.split_once('[')?;
        let axes = &self.types.get(array)?.axes;
        let mut indices: Vec<String> = indices.split(',').map(String::from).collect();
        // A position counts through all axes, which must then be whole enums.
        if let [position] = &indices[..]
            && (position.starts_with('#') || axes.len() > 1)
        {
            let mut rest =
                position.trim_start_matches('#').parse::<usize>().ok()?.checked_sub(1)?;
            indices.clear();
            for axis in axes.iter().rev() {
                let &[name] = &axis[..] else { return None };
                let size = self.enums.get(name)?.len().max(1);
                indices.insert(0, (rest % size + 1).to_string());
                rest /= size;
            }
        }
        for (index, axis) in indices.iter_mut().zip(axes) {
            put_member(index, self.enum_of(axis, 0));
        }
        Some(format!("{array}[{}]", indices.join(",")))
    }

    /// The enum that a loop runs through.
    fn enum_of_loop(&self, turn: &Turn, sources: &[Source]) -> Option<&Members> {
        let tokens = &sources.iter().find(|source| source.name == turn.place.file)?.tokens;
        let at = tokens.partition_point(|token| {
            (token.line, token.column) < (turn.place.line, turn.place.column)
        });
        let mut rest = tokens[at..].iter().map(|token| &*token.text);
        rest.next().filter(|&name| name == turn.name)?;
        // Further variables may share its set.
        let mut separator = rest.next()?;
        while separator == "," {
            separator = rest.nth(1)?;
        }
        let mut depth = 0;
        let is_within = |token: &&str| {
            depth += nesting(token);
            depth > 0 || (depth == 0 && !matches!(*token, "," | "where"))
        };
        let set: Vec<_> = rest.take_while(is_within).collect();
        self.enum_of(&set, 0).filter(|_| separator == "in")
    }
}

fn put_member(number: &mut String, members: Option<&Members>) {
    let place = number.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
    if let Some(member) = members.zip(place).and_then(|(members, place)| members.get(place)) {
        number.clone_from(member);
    }
}

/// Has the names of variables, their values and the turns of loops speak of the sources' enums.
pub fn name_members(origins: &mut Origins, sources: &[Source]) {
    let declarations = Declarations::new(sources);
    if declarations.enums.is_empty() {
        return;
    }
    for (&var, name) in &mut origins.names {
        let declared = declarations.types.get(name.split('[').next().unwrap_or_default());
        let members = declared.and_then(|declared| declarations.enum_of(&declared.values, 0));
        origins.members.extend(members.map(|members| (var, Arc::clone(members))));
        if let Some(entry) = declarations.entry(name) {
            *name = entry;
        }
    }
    let mut by_place = Map::default();
    for turn in origins.calls.iter_mut().flat_map(|call| &mut call.loops) {
        let members = *by_place
            .entry(turn.place.clone())
            .or_insert_with(|| declarations.enum_of_loop(turn, sources));
        put_member(&mut turn.value, members);
    }
}
