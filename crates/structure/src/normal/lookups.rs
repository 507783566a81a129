//! Reads tables and inverses as look-ups.

use lacuna_model::{
    Constraint, Element, Index, IntSet, Inverse, Linear, Numbered, Relation, Table, Term, Var,
};

use super::Edit;

/// The most entries of the array that stands for a table, for each row.
const SPARSITY: i64 = 16;

/// One column of a table, as a function of the others.
struct Function {
    /// An entry for which there is no row lies outside the column's domain.
    entries: Vec<Term>,
    /// The other terms, counted from 0, each with its weight in the index.
    weights: Vec<(i64, Term)>,
}

/// The weight of each term in the place of a combination of values, and the number of places, unless the rows would be too sparse there.
fn numbering(
    index: &Index,
    terms: impl Iterator<Item = Term>,
    table: &Table,
) -> Option<(Vec<(i64, Term)>, i64)> {
    let (mut size, mut weights) = (1i64, Vec::new());
    for term in terms {
        let (least, most) = index.model.bounds(term);
        weights.push((size, Term { offset: term.offset - least, ..term }));
        size = size.checked_mul(most - least + 1)?;
    }
    (size <= SPARSITY * table.rows().count() as i64).then_some((weights, size))
}

/// The place of a combination of values, with the weights of [`numbering`].
fn place_of(
    index: &Index,
    weights: &[(i64, Term)],
    cells: impl Iterator<Item = (Term, i64)>,
) -> usize {
    let steps = cells.map(|(term, value)| value - index.model.bounds(term).0);
    steps.zip(weights).map(|(step, weight)| step * weight.0).sum::<i64>() as usize
}

/// For each combination of values: the fewest terms that must change to make it a row.
fn distances(index: &Index, table: &Table) -> Option<Function> {
    let (weights, size) = numbering(index, table.terms.iter().copied(), table)?;
    let mut distances = vec![table.terms.len() as i64; size as usize];
    for row in index.model.possible_rows(table) {
        let cells = table.terms.iter().copied().zip(row.iter().copied());
        distances[place_of(index, &weights, cells)] = 0;
    }
    // Each term in turn may change, which leads to the nearest row on its line of combinations.
    let strides: Vec<_> =
        weights.iter().map(|weight| weight.0 as usize).chain([size as usize]).collect();
    for pair in strides.windows(2) {
        for block in distances.chunks_mut(pair[1]) {
            for first in 0..pair[0] {
                let nearest = block[first..].iter().step_by(pair[0]).min().copied().unwrap_or(0);
                block[first..]
                    .iter_mut()
                    .step_by(pair[0])
                    .for_each(|distance| *distance = (nearest + 1).min(*distance));
            }
        }
    }
    Some(Function { entries: distances.into_iter().map(Term::constant).collect(), weights })
}

/// A column as a function, if the others settle it.
fn as_function(index: &Index, table: &Table, column: usize) -> Option<Function> {
    let model = index.model;
    let others = table.terms.iter().enumerate().filter(|entry| entry.0 != column);
    let (weights, size) = numbering(index, others.map(|entry| *entry.1), table)?;
    let missing = Term::constant(model.bounds(table.terms[column]).1 + 1);
    let mut entries = vec![missing; size as usize];
    for row in model.possible_rows(table) {
        let keys = (0..row.len()).filter(|&key| key != column);
        let place = place_of(index, &weights, keys.map(|key| (table.terms[key], row[key])));
        let entry = Term::constant(row[column]);
        let old = std::mem::replace(&mut entries[place], entry);
        if old != missing && old != entry {
            return None;
        }
    }
    Some(Function { entries, weights })
}

/// The other columns as functions of one whose values tell the rows apart, if a table of three or more has such a key.
fn by_key(index: &Index, table: &Table) -> Option<Vec<(Term, Function)>> {
    let (model, arity) = (index.model, table.terms.len());
    let rows: Vec<_> = model.possible_rows(table).collect();
    let is_key = |&column: &usize| {
        let (least, most) = model.bounds(table.terms[column]);
        let has_room =
            (rows.len() as i64..=SPARSITY * rows.len() as i64).contains(&(most - least + 1));
        has_room
            && IntSet::from_values(rows.iter().map(|row| row[column])).size() == rows.len() as i64
    };
    let key = (0..arity).filter(|_| arity > 2).find(is_key)?;
    let function = |column: usize| {
        let terms = vec![table.terms[key], table.terms[column]];
        let cells = rows.iter().flat_map(|row| [row[key], row[column]]).collect();
        Some((table.terms[column], as_function(index, &Table { terms, cells }, 1)?))
    };
    (0..arity).filter(|&column| column != key).map(function).collect()
}

/// A table becomes look-ups if one column settles the others, or if its last or first is a function of the others.
/// Any other that is dense becomes a look-up of the distance to its nearest row, which must be 0.
pub(super) fn read_tables(index: &Index, edit: &mut Edit) {
    let mut room = 10_000_000usize;
    for (place, constraint) in index.all() {
        let Constraint::Table(table) = constraint else { continue };
        let function =
            |column: usize| Some(vec![(table.terms[column], as_function(index, table, column)?)]);
        if table.terms.len() < 2 || index.scope(place).len() < 2 || room < table.cells.len() {
            continue;
        }
        room -= table.cells.len();
        let functions = by_key(index, table)
            .or_else(|| [table.terms.len() - 1, 0].into_iter().find_map(function));
        let functions =
            functions.or_else(|| Some(vec![(Term::constant(0), distances(index, table)?)]));
        let Some(functions) = functions else { continue };
        let Function { entries, weights } = &functions[0].1;
        room = room.saturating_sub(entries.len() * functions.len());
        let position = edit.new_var(IntSet::range(1, entries.len() as i64));
        let summands = weights.iter().copied().chain([(-1, position.into())]);
        if let Some(equation) = Linear::new(summands, Relation::Eq, -1) {
            edit.added.push(equation.into());
            for (result, Function { entries, .. }) in functions {
                edit.added.push(
                    Element { index: position.into(), entries: entries.into(), result }.into(),
                );
            }
            edit.dropped.push(place);
        }
    }
}

/// An inverse becomes `back[forth[i]] = i` for each `i`, which writes `back`. If neither array is given, it is
/// stated in both directions.
pub(super) fn read_inverses(index: &Index, is_given: &[bool], edit: &mut Edit) {
    let has_given = |array: &Numbered| {
        array
            .terms
            .iter()
            .any(|term| term.var != Var::ZERO && is_given.get(term.var.index()) == Some(&true))
    };
    for (place, constraint) in index.all() {
        let Constraint::Inverse(inverse) = constraint else { continue };
        let Inverse([a, b]) = &**inverse;
        if a.terms.len() != b.terms.len() {
            continue;
        }
        for (forth, back) in [(a, b), (b, a)] {
            if has_given(back) && !has_given(forth) {
                continue;
            }
            let entries: std::sync::Arc<[Term]> = back.terms.as_slice().into();
            for (number, &term) in forth.numbers().zip(&forth.terms) {
                let index = Term { offset: term.offset + 1 - back.first, ..term };
                edit.added.push(
                    Element { index, entries: entries.clone(), result: Term::constant(number) }
                        .into(),
                );
            }
        }
        edit.dropped.push(place);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model_of;

    fn entries(function: &Function) -> Vec<i64> {
        function.entries.iter().map(|entry| entry.offset).collect()
    }

    #[test]
    fn a_key_in_any_column_settles_the_others() {
        let model = model_of(
            "var 0..1: a; var 1..3: key; var 4..5: b;
            constraint lacuna_table([a, key, b], [0,1,4, 0,2,5, 1,3,5]); solve satisfy;",
        );
        let Constraint::Table(table) = &model.constraints[0] else { panic!() };
        let functions = by_key(&Index::new(&model), table).unwrap();
        assert_eq!(
            Vec::from_iter(functions.iter().map(|entry| entries(&entry.1))),
            [[0, 0, 1], [4, 5, 5]]
        );
    }

    #[test]
    fn a_dense_table_gives_the_distance_to_its_nearest_row() {
        let model = model_of(
            "var 1..3: a; var 0..1: b; var 0..1: c;
            constraint lacuna_table([a, b, c], [1,0,0, 2,0,0]); solve satisfy;",
        );
        let Constraint::Table(table) = &model.constraints[0] else { panic!() };
        let function = distances(&Index::new(&model), table).unwrap();
        assert_eq!(entries(&function), [0, 0, 1, 1, 1, 2, 1, 1, 2, 2, 2, 3]);
    }
}
