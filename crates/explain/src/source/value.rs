//! The values that expressions have, and the operations on them.
//!
//! Each operation gives `None` where it is not sure to agree with MiniZinc.

use std::rc::Rc;

use lacuna_model::{IntSet, LIMIT};

/// The most entries that an array may have, and the most elements of a set that are listed.
pub(super) const MAX_ENTRIES: usize = 1_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Value {
    /// An integer within [`LIMIT`], a truth value as 0 or 1, or the number of a member of an enum.
    Number(i64),
    Set(IntSet),
    Array(Rc<Array>),
    /// A declared variable, and its position if the declaration is of an array.
    Variable(Rc<str>, Option<usize>),
}

/// The indices along one axis of an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Axis {
    pub(super) first: i64,
    pub(super) size: usize,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Array {
    pub(super) axes: Vec<Axis>,
    /// Row by row. Some may be unknown.
    pub(super) entries: Vec<Option<Value>>,
}

impl Axis {
    /// How many entries an array with these axes has.
    pub(super) fn volume(axes: &[Self]) -> Option<usize> {
        let volume = axes.iter().try_fold(1usize, |volume, axis| volume.checked_mul(axis.size));
        volume.filter(|&volume| volume <= MAX_ENTRIES)
    }

    fn offset(self, index: i64) -> Option<usize> {
        usize::try_from(index - self.first).ok().filter(|&offset| offset < self.size)
    }

    fn indices(self) -> Value {
        Value::Set(IntSet::from_ranges([(self.first, self.first + self.size as i64 - 1)]))
    }
}

impl Value {
    pub(super) fn from_number(number: i64) -> Option<Self> {
        (-LIMIT..=LIMIT).contains(&number).then_some(Self::Number(number))
    }

    pub(super) fn from_entries(axes: Vec<Axis>, entries: Vec<Option<Self>>) -> Option<Self> {
        (Axis::volume(&axes)? == entries.len()).then(|| Self::Array(Array { axes, entries }.into()))
    }

    /// An array that counts from 1.
    pub(super) fn from_list(entries: Vec<Option<Self>>) -> Option<Self> {
        Self::from_entries(vec![Axis { first: 1, size: entries.len() }], entries)
    }

    pub(super) fn number(&self) -> Option<i64> {
        if let Self::Number(number) = *self { Some(number) } else { None }
    }

    pub(super) fn array(&self) -> Option<&Array> {
        if let Self::Array(array) = self { Some(array) } else { None }
    }

    /// A set that is a range, as an axis.
    pub(super) fn axis(&self) -> Option<Axis> {
        let Self::Set(set) = self else { return None };
        match *set.ranges() {
            [] => Some(Axis { first: 1, size: 0 }),
            [(first, last)] => Some(Axis { first, size: usize::try_from(last - first + 1).ok()? }),
            _ => None,
        }
    }

    /// What a loop over a set or an array runs through.
    pub(super) fn items(&self) -> Option<Vec<Option<Self>>> {
        let Self::Set(set) = self else { return Some(self.array()?.entries.clone()) };
        let elements = set.ranges().iter().flat_map(|&(from, to)| from..=to);
        let items: Vec<_> = elements.take(MAX_ENTRIES + 1).map(Self::from_number).collect();
        (items.len() <= MAX_ENTRIES).then_some(items)
    }

    pub(super) fn numbers(&self) -> Option<Vec<i64>> {
        self.items()?.into_iter().map(|item| item?.number()).collect()
    }

    /// An entry of an array, or a slice of it. `None` for an index takes the whole axis.
    pub(super) fn access(&self, indices: &[Option<Self>]) -> Option<Self> {
        let array = self.array().filter(|array| array.axes.len() == indices.len())?;
        let (mut axes, mut positions) = (Vec::new(), vec![0]);
        for (&axis, index) in array.axes.iter().zip(indices) {
            let taken = match index {
                Some(Self::Number(index)) => Axis { first: *index, size: 1 },
                _ => {
                    axes.push(index.as_ref().map_or(Some(axis), Self::axis)?);
                    *axes.last()?
                }
            };
            let first = axis.offset(taken.first).filter(|first| taken.size <= axis.size - first)?;
            let row = |outer: usize| (0..taken.size).map(move |i| outer * axis.size + first + i);
            positions = positions.into_iter().flat_map(row).collect();
        }
        let mut entries = positions.into_iter().map(|position| array.entries[position].clone());
        if axes.is_empty() { entries.next()? } else { Self::from_entries(axes, entries.collect()) }
    }

    pub(super) fn binary(&self, operator: &str, right: &Self) -> Option<Self> {
        match (self, operator, right) {
            (&Self::Number(a), _, &Self::Number(b)) => arithmetic(a, operator, b),
            (&Self::Number(a), "in", Self::Set(b)) => Some(Self::Number(b.contains(a).into())),
            (Self::Set(a), "union", Self::Set(b)) => {
                Some(Self::Set(IntSet::from_ranges([a.ranges(), b.ranges()].concat())))
            }
            (Self::Set(_), "diff" | "intersect", Self::Set(b)) => {
                let mut elements = self.numbers()?;
                elements.retain(|&element| b.contains(element) == (operator == "intersect"));
                Some(set_of(elements))
            }
            (Self::Array(a), "++", Self::Array(b)) => {
                Self::from_list([&a.entries[..], &b.entries].concat())
            }
            _ => None,
        }
    }

    /// The result of one of MiniZinc's own functions.
    pub(super) fn call(name: &str, arguments: &[Self]) -> Option<Self> {
        let axis = |array: &Self, place: usize| Some(array.array()?.axes.get(place)?.indices());
        match (name, arguments) {
            ("card" | "length", [all]) => Self::from_number(all.items()?.len() as i64),
            ("sum", [all]) => {
                Self::from_number(all.numbers()?.into_iter().try_fold(0, i64::checked_add)?)
            }
            ("min", [all]) => Self::from_number(all.numbers()?.into_iter().min()?),
            ("max", [all]) => Self::from_number(all.numbers()?.into_iter().max()?),
            ("min", [a, b]) => Self::from_number(a.number()?.min(b.number()?)),
            ("max", [a, b]) => Self::from_number(a.number()?.max(b.number()?)),
            ("enum_next", [.., member]) => Self::from_number(member.number()? + 1),
            ("enum_prev", [.., member]) => Self::from_number(member.number()? - 1),
            ("array2set", [all]) => Some(set_of(all.numbers()?)),
            ("array_union", [sets]) => sets
                .items()?
                .into_iter()
                .try_fold(set_of([]), |all, set| all.binary("union", &set?)),
            ("index_set" | "index_set_1of2" | "index_set_1of3", [array]) => axis(array, 0),
            ("index_set_2of2" | "index_set_2of3", [array]) => axis(array, 1),
            ("index_set_3of3", [array]) => axis(array, 2),
            ("row", [array, row]) => array.access(&[Some(row.clone()), None]),
            ("col", [array, column]) => array.access(&[None, Some(column.clone())]),
            ("array1d", [array]) => Self::from_list(array.items()?),
            ("array1d" | "array2d" | "array3d" | "array4d", [sets @ .., array]) => {
                let axes = sets.iter().map(Self::axis).collect::<Option<_>>()?;
                Self::from_entries(axes, array.items()?)
            }
            _ => None,
        }
    }
}

pub(super) fn set_of(elements: impl IntoIterator<Item = i64>) -> Value {
    Value::Set(IntSet::from_values(elements))
}

fn arithmetic(a: i64, operator: &str, b: i64) -> Option<Value> {
    Value::from_number(match operator {
        ".." => return Some(Value::Set(IntSet::from_ranges([(a, b)]))),
        "..<" => return Some(Value::Set(IntSet::from_ranges([(a, b - 1)]))),
        "+" => a + b,
        "-" => a - b,
        "*" => a.checked_mul(b)?,
        "div" => a.checked_div(b)?,
        "mod" => a.checked_rem(b)?,
        "=" | "==" => (a == b).into(),
        "!=" => (a != b).into(),
        "<" => (a < b).into(),
        "<=" => (a <= b).into(),
        ">" => (a > b).into(),
        ">=" => (a >= b).into(),
        "/\\" => a & b,
        "\\/" => a | b,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slice_takes_one_column_of_a_grid() {
        let axes = vec![Axis { first: 1, size: 2 }, Axis { first: 0, size: 3 }];
        let grid = Value::from_entries(axes, (10..16).map(Value::from_number).collect()).unwrap();
        let column = grid.access(&[None, Value::from_number(2)]).unwrap();
        assert_eq!(column.numbers(), Some(vec![12, 15]));
        assert_eq!(grid.access(&[None, Value::from_number(3)]), None);
    }

    #[test]
    fn what_overflows_or_is_undefined_has_no_value() {
        assert_eq!(arithmetic(LIMIT, "*", LIMIT), None);
        assert_eq!(arithmetic(1, "div", 0), None);
    }
}
