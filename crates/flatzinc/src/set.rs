//! Sets, constant or variable. A model has no set variables: each is a Boolean for each element.

use std::sync::Arc;

use lacuna_model::{Assignment, Constraint, IntSet, Literal, Model};

use crate::syntax::Checked;

/// The most possible elements of a set variable.
const MAX_ELEMENTS: i64 = 1_000_000;
/// The most variables in a model that has set variables, which are cheap to ask for.
const MAX_VARIABLES: usize = 10_000_000;

/// Possible elements, ascending, each with the literal that says it is in.
pub(crate) type Members = Arc<[(i64, Literal)]>;

#[derive(Clone, Debug)]
pub(crate) enum Set {
    Fixed(IntSet),
    Variable(Members),
}

fn check_size(elements: &IntSet) -> Checked<()> {
    match elements.size() {
        ..=MAX_ELEMENTS => Ok(()),
        _ => Err(format!("a set may have at most {MAX_ELEMENTS} possible elements")),
    }
}

/// Refuses an array whose sets have too many Booleans. A short one can name a large set many times.
pub(crate) fn check_array(sets: &[Set]) -> Checked<()> {
    match sets.iter().map(|set| set.open().len()).sum() {
        ..=MAX_VARIABLES => Ok(()),
        _ => Err(format!("an array of sets may have at most {MAX_VARIABLES} possible elements")),
    }
}

/// Refuses to go on if sets make the model too large, once it has these many new variables.
pub(crate) fn check_room(model: &Model, new_variables: usize) -> Checked<()> {
    match (model.domains.len() + new_variables).max(model.constraints.len()) {
        ..=MAX_VARIABLES => Ok(()),
        _ => Err(format!(
            "with its sets, the model passes the limit of {MAX_VARIABLES} variables or constraints"
        )),
    }
}

impl Set {
    pub(crate) fn new_variable(model: &mut Model, elements: &IntSet) -> Checked<Self> {
        check_size(elements)?;
        check_room(model, elements.size() as usize)?;
        Ok(Self::Variable(elements.values().map(|element| (element, model.new_bool())).collect()))
    }

    /// The members of a variable. A constant has none that are open.
    pub(crate) fn open(&self) -> &[(i64, Literal)] {
        match self {
            Self::Fixed(_) => &[],
            Self::Variable(members) => members,
        }
    }

    /// The literal that says the element is in.
    pub(crate) fn has(&self, element: i64) -> Literal {
        match self {
            Self::Fixed(set) => set.contains(element).into(),
            Self::Variable(members) => members
                .binary_search_by_key(&element, |member| member.0)
                .map_or(Literal::FALSE, |place| members[place].1),
        }
    }

    /// Allows only these elements.
    pub(crate) fn confine(&self, model: &mut Model, elements: &IntSet) -> Checked<()> {
        let before = model.constraints.len();
        let outside = self.open().iter().filter(|member| !elements.contains(member.0));
        model.constraints.extend(outside.map(|member| Constraint::clause([!member.1])));
        if matches!(self, Self::Fixed(set) if set.intersection(elements) != *set) {
            model.constraints.push(Constraint::clause([]));
        }
        if model.constraints.len() > before { check_room(model, 0) } else { Ok(()) }
    }

    pub(crate) fn value(&self, values: &Assignment) -> IntSet {
        match self {
            Self::Fixed(set) => set.clone(),
            Self::Variable(members) => IntSet::from_values(
                members.iter().filter(|member| values.holds(member.1)).map(|member| member.0),
            ),
        }
    }
}
