//! Gathers a model's constraints into those that the modeller wrote.

use std::ops::Range;

use lacuna_model::{Call, Map, Model, Origins, Place};

use crate::part::{Part, parts};

/// A model's parts.
pub(crate) struct Groups {
    /// Those that are kept or dropped together.
    pub(crate) members: Vec<Vec<Part>>,
    /// Those that are in no group, and always hold.
    pub(crate) background: Vec<Part>,
}

/// What the calls of one group share.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key<'a> {
    Names(&'a [String]),
    Place(&'a Place),
    /// A call with neither is a group of its own.
    Number(usize),
}

impl Groups {
    /// Groups of the constraints in these places.
    pub(crate) fn new(model: &Model, groups: impl Iterator<Item = Vec<Range<usize>>>) -> Self {
        let mut is_member = vec![false; model.constraints.len()];
        let member = |ranges: Vec<Range<usize>>| {
            ranges.iter().for_each(|range| is_member[range.clone()].fill(true));
            ranges.into_iter().flatten().flat_map(|place| parts(model, place)).collect::<Vec<_>>()
        };
        let members = groups.map(member).filter(|member| !member.is_empty()).collect();
        let rest = (0..is_member.len()).filter(|&place| !is_member[place]);
        Self { members, background: rest.flat_map(|place| parts(model, place)).collect() }
    }

    /// A group for each name, or else for each place in the source.
    pub(crate) fn of_source(model: &Model, origins: &Origins) -> Self {
        let (mut numbers, mut groups) = (Map::default(), Vec::<Vec<_>>::new());
        for (call, key) in origins.calls.iter().zip(keys(model, origins)) {
            let Some(key) = key else { continue };
            let number = *numbers.entry(key).or_insert_with(|| {
                groups.push(Vec::new());
                groups.len() - 1
            });
            groups[number].push(call.constraints.clone());
        }
        Self::new(model, groups.into_iter())
    }
}

fn key((number, call): (usize, &Call)) -> Key<'_> {
    match &call.place {
        _ if !call.names.is_empty() => Key::Names(&call.names),
        Some(place) => Key::Place(place),
        None => Key::Number(number),
    }
}

/// By call. The compiler defines a common subexpression once, under the name of its first user. So
/// a definition of its own variable that another group uses too is in no group.
fn keys<'a>(model: &Model, origins: &'a Origins) -> Vec<Option<Key<'a>>> {
    let calls = || origins.calls.iter().enumerate();
    let definitions = calls().filter_map(|(number, call)| Some((call.defines?, number)));
    let definers: Map<_, _> =
        definitions.filter(|(var, _)| !origins.names.contains_key(var)).collect();
    let mut keys: Vec<_> = calls().map(key).map(Some).collect();
    let mut users: Vec<_> = (0..keys.len()).collect();
    while let Some(user) = users.pop() {
        for constraint in &model.constraints[origins.calls[user].constraints.clone()] {
            constraint.for_each_var(|var| {
                if let Some(&definer) = definers.get(&var)
                    && keys[definer] != keys[user]
                    && keys[definer].take().is_some()
                {
                    users.push(definer);
                }
            });
        }
    }
    keys
}
