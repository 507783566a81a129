//! A model with its data, and the names of its variables.

use std::rc::Rc;

use lacuna_model::Reference;

use super::Source;
use super::declarations::Type;
use super::enums::Enum;
use super::evaluator::Evaluator;
use super::expression::Expression;
use super::value::Axis;

/// A model with its data.
pub(crate) struct Program<'a> {
    pub(super) sources: &'a [Source],
    pub(super) evaluator: Evaluator,
}

/// A variable as the modeller would write it.
pub(crate) struct Named {
    pub(crate) name: String,
    /// The enum that its values are from.
    pub(crate) members: Option<Rc<Enum>>,
}

impl<'a> Program<'a> {
    pub(crate) fn new(sources: &'a [Source]) -> Self {
        Self { sources, evaluator: Evaluator::new(sources) }
    }

    /// Writes out a reference with its indices, their members and its fields.
    pub(crate) fn variable(&self, reference: &Reference) -> Option<Named> {
        let declarations = &self.evaluator.declarations;
        let mut kind = &declarations.get(&reference.declaration)?.kind;
        let mut name = reference.declaration.clone();
        for (depth, &position) in reference.positions.iter().enumerate() {
            match declarations.resolve(kind) {
                Type::Array(sets, entry) => {
                    let outermost = (depth == 0).then_some(reference);
                    name += &self.subscript(sets, position, outermost);
                    kind = entry;
                }
                Type::Fields(fields) => {
                    let (field, inner) = fields.get(position)?;
                    name += &format!(".{field}");
                    kind = inner;
                }
                Type::Enum | Type::Scalar(_) => return None,
            }
        }
        let members = self.evaluator.enum_of_type(kind);
        Some(match reference.element {
            Some(element) => {
                let element = Enum::show(members.as_deref(), element.into());
                Named { name: format!("({element} in {name})"), members: None }
            }
            None => Named { name, members },
        })
    }

    /// The brackets after an array's name. They hold the position if the indices are not known.
    fn subscript(&self, sets: &[Expression], position: usize, whole: Option<&Reference>) -> String {
        let Some(indices) = self.indices(sets, position, whole) else {
            return format!("[#{}]", position + 1);
        };
        let show = |(set, index): (&Expression, i64)| {
            Enum::show(self.evaluator.enum_of(set, &[]).as_deref(), index.into())
        };
        format!("[{}]", sets.iter().zip(indices).map(show).collect::<Vec<_>>().join(","))
    }

    fn indices(
        &self,
        sets: &[Expression],
        mut position: usize,
        whole: Option<&Reference>,
    ) -> Option<Vec<i64>> {
        let given = whole.map(|whole| whole.indices.clone()).filter(|all| all.len() == sets.len());
        // FlatZinc may count any array from 1, so the source comes first in that case.
        if given.as_ref().is_some_and(|given| *given != [position as i64 + 1]) {
            return given;
        }
        let declared = whole.and_then(|whole| self.evaluator.axes(&whole.declaration));
        let Some(axes) = declared.or_else(|| self.open_axes(sets)) else { return given };
        let mut indices = Vec::new();
        for axis in axes.iter().rev() {
            indices.insert(0, axis.first + position.checked_rem(axis.size)? as i64);
            position /= axis.size;
        }
        (position == 0).then_some(indices)
    }

    /// The axes of some index sets. It is enough to know where the first one starts.
    fn open_axes(&self, sets: &[Expression]) -> Option<Vec<Axis>> {
        let axis = |(place, set): (usize, &Expression)| match self.evaluator.value(set, &[]) {
            None if place == 0 => Some(Axis { first: self.least(set)?, size: usize::MAX }),
            value => value?.axis(),
        };
        sets.iter().enumerate().map(axis).collect()
    }

    fn least(&self, set: &Expression) -> Option<i64> {
        let declarations = &self.evaluator.declarations;
        match set {
            Expression::Binary(first, ".." | "..<", _) => {
                self.evaluator.value(first, &[])?.number()
            }
            Expression::Name(name) if declarations.get(name)?.kind == Type::Enum => Some(1),
            Expression::Name(name) => {
                self.evaluator.descend(|| self.least(declarations.definition(name)?))
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn name(model: &str, declaration: &str, positions: &[usize]) -> String {
        let reference = Reference { positions: positions.to_vec(), ..Reference::new(declaration) };
        Program::new(&[Source::minizinc("", model)]).variable(&reference).unwrap().name
    }

    #[test]
    fn a_position_becomes_indices() {
        let model =
            "enum NURSE = {amy, bob}; int: n = 2; array [NURSE, 0..7 * n - 1] of var bool: on;";
        assert_eq!(name(model, "on", &[23]), "on[bob,9]");
    }

    #[test]
    fn only_the_first_axis_may_have_an_unknown_size() {
        assert_eq!(name("array [1..f(1), 1..3] of var bool: on;", "on", &[4]), "on[2,2]");
        assert_eq!(name("array [1..3, 1..f(1)] of var bool: on;", "on", &[4]), "on[#5]");
    }
}
