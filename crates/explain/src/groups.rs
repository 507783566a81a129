//! Gathers a model's constraints into those that the modeller wrote.

use std::ops::Range;

use lacuna_model::{Call, Constraint, Literal, Map, Model, Origins, Place};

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
    /// The name of the item, and that of the expression.
    Names(Option<&'a String>, Option<&'a String>),
    Place(&'a Place),
    SettledTest(&'a Place),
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

/// Whether a call states a mere test of its item as a fact.
///
/// The compiler makes one variable for equal tests. If a later constraint demands that test, the
/// compiler keeps the path of the first, drops its name, and leaves no trace of the later one.
pub(crate) fn is_settled_test(model: &Model, call: &Call) -> bool {
    let is_fact = match &model.constraints[call.constraints.clone()] {
        [test @ (Constraint::Linear(_) | Constraint::Member(_))] => test
            .reification()
            .is_some_and(|tie| [Literal::TRUE, Literal::FALSE].contains(&tie.enforcer())),
        _ => false,
    };
    is_fact && call.item_name.is_none() && call.defines.is_none() && call.path.ends_in_test()
}

/// By call. The compiler passes an item's name on to only some of its calls, so the others take it
/// from those.
fn written_keys<'a>(model: &Model, origins: &'a Origins) -> Vec<Key<'a>> {
    let named = |call: &'a Call| call.path.place().zip(call.item_name.as_ref());
    let item_names: Map<_, _> = origins.calls.iter().filter_map(named).collect();
    let key = |(number, call): (usize, &'a Call)| {
        let place = call.path.place();
        let item_name = call.item_name.as_ref().or_else(|| item_names.get(place?).copied());
        match (item_name, call.expression_name.as_ref(), place) {
            (.., Some(place)) if is_settled_test(model, call) => Key::SettledTest(place),
            (None, None, Some(place)) => Key::Place(place),
            (None, None, None) => Key::Number(number),
            (item_name, expression_name, _) => Key::Names(item_name, expression_name),
        }
    };
    origins.calls.iter().enumerate().map(key).collect()
}

/// By call. The compiler defines a common subexpression once, under the name of its first user. So
/// a definition of its own variable that another group uses too is in no group.
fn keys<'a>(model: &Model, origins: &'a Origins) -> Vec<Option<Key<'a>>> {
    let calls = origins.calls.iter().enumerate();
    let definitions = calls.filter_map(|(number, call)| Some((call.defines?, number)));
    let definers: Map<_, _> =
        definitions.filter(|(var, _)| !origins.names.contains_key(var)).collect();
    let mut keys: Vec<_> = written_keys(model, origins).into_iter().map(Some).collect();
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

#[cfg(test)]
mod tests {
    use super::*;

    /// The places of the constraints in each member, and in the background.
    fn grouped(flatzinc: &str) -> (Vec<Vec<usize>>, Vec<usize>) {
        let instance = lacuna_flatzinc::read_with_origins(flatzinc.as_bytes()).unwrap();
        let groups = Groups::of_source(&instance.model, &instance.origins.unwrap());
        let places = |parts: &Vec<Part>| parts.iter().map(|part| part.constraint).collect();
        (groups.members.iter().map(places).collect(), places(&groups.background))
    }

    #[test]
    fn a_definition_that_two_constraints_use_belongs_to_neither() {
        let flatzinc = r#"var 1..3: x; var bool: y; var bool: X_INTRODUCED_1_;
            constraint int_le_reif(x, 1, X_INTRODUCED_1_) :: defines_var(X_INTRODUCED_1_) :: mzn_constraint_name("a");
            constraint bool_clause([X_INTRODUCED_1_], [y]) :: mzn_constraint_name("a");
            constraint bool_clause([X_INTRODUCED_1_, y], []) :: mzn_constraint_name("b");
            constraint int_ne(x, 2) :: mzn_constraint_name("a");
            solve satisfy;"#;
        assert_eq!(grouped(flatzinc), (vec![vec![1, 3], vec![2]], vec![0]));
    }

    #[test]
    fn a_call_with_no_name_joins_the_named_calls_of_its_item() {
        let flatzinc = r#"var 1..3: x;
            constraint int_ne(x, 1) :: mzn_path("a.mzn|2|1|2|9|ca|rule;");
            constraint int_ne(x, 2) :: mzn_path("a.mzn|2|1|2|9|ca|rule;") :: mzn_constraint_name("a");
            constraint int_ne(x, 3) :: mzn_path("a.mzn|3|1|3|9|ca|rule;");
            solve satisfy;"#;
        assert_eq!(grouped(flatzinc).0, [vec![0, 1], vec![2]]);
    }
}
