//! Breaks symmetries between values, such as colours, and between rows, such as like bins.
//!
//! Rows are interchangeable if each can change places with the next. A *column* has the variable that
//! each row has in one place. Where at most one entry of each column holds, the rows are put in the order
//! of their first such column, which is value precedence (Law and Lee 2004). Else one column is sorted.
//!
//! A schedule is left alone, since its searches would have to keep to that order.

mod check;
mod colours;
mod nominal;

use check::{Mapping, swapped};
use colours::{Colours, Marks, mix};
use lacuna_model::{
    Assignment, Constraint, IntSet, Linear, Literal, Map, Member, Model, Reification, Relation,
    Var, hash,
};
use lacuna_params as params;

use crate::plain::Addition;
use crate::{Presolver, exclusions};

/// Things that can change places in any way.
#[derive(Debug)]
enum Symmetry {
    /// Some values of these variables.
    Values(Vec<i64>, Vec<Var>),
    /// The rows of these columns, in each of which at most one entry holds.
    Exclusive(Vec<Vec<Var>>),
    /// The rows of this column, which are put in order by this sign.
    Column(Vec<Var>, i64),
}

/// A symmetry, and what it takes to put a solution into the order that breaks it.
#[derive(Debug)]
pub(crate) struct Ordered {
    symmetry: Symmetry,
    /// By row or value: the mapping that swaps it with the next.
    swaps: Vec<Mapping>,
}

/// The sign by which a column ascends. As searches try them, true Booleans and small integers come first.
fn direction(model: &Model, column: &[Var]) -> i64 {
    if model.is_boolean(column[0]) { -1 } else { 1 }
}

impl Ordered {
    /// What the rows or values must ascend by.
    fn key(&self, row: usize, values: &Assignment) -> i64 {
        let first = match &self.symmetry {
            Symmetry::Values(run, takers) => {
                takers.iter().position(|&var| values.value(var) == run[row])
            }
            Symmetry::Exclusive(columns) => {
                columns.iter().position(|column| values.value(column[row]) == 1)
            }
            Symmetry::Column(column, sign) => return sign * values.value(column[row]),
        };
        first.map_or(i64::MAX, |place| place as i64)
    }

    /// Puts a solution into order, by insertion sort.
    pub(crate) fn sort(&self, values: &mut Assignment) {
        for last in 0..self.swaps.len() {
            for row in (0..=last).rev() {
                if self.key(row, values) <= self.key(row + 1, values) {
                    break;
                }
                self.swaps[row].apply(values);
            }
        }
    }
}

struct Finder<'a> {
    model: &'a Model,
    colours: Colours,
    /// By variable: whether the objective or an earlier order needs it to stay as it is.
    is_pinned: Vec<bool>,
    found: Vec<Ordered>,
}

/// The column that begins with a variable, if each mapping swaps just two neighbours in it.
fn column(mappings: &[Mapping], first: Var) -> Option<Vec<Var>> {
    let mut column = vec![first];
    for (row, mapping) in mappings.iter().enumerate() {
        column.push(mapping.image(column[row]));
    }
    let swaps_neighbours = |(row, mapping): (usize, &Mapping)| {
        let mut expected = column.clone();
        expected.swap(row, row + 1);
        column[row] != column[row + 1] && column.iter().map(|&var| mapping.image(var)).eq(expected)
    };
    mappings.iter().enumerate().all(swaps_neighbours).then_some(column)
}

impl Finder<'_> {
    fn has_work_left(&self) -> bool {
        self.colours.work < params::SYMMETRY_WORK.get()
    }

    fn find(&mut self, marks: &Marks, values: Option<([i64; 2], Vec<Var>)>) -> Option<Mapping> {
        let mapping = Mapping { images: self.colours.guess(marks)?.into_iter().collect(), values };
        let is_allowed = mapping.support().all(|var| !self.is_pinned[var.index()]);
        (is_allowed && mapping.is_symmetry(self.model, &mut self.colours)).then_some(mapping)
    }

    fn find_values(&mut self, class: &[Var]) {
        let model = self.model;
        let mut tests = Map::<usize, &IntSet>::default();
        for &place in class.iter().flat_map(|&var| self.colours.mentions(var)) {
            if let Constraint::Member(member) = &model.constraints[place] {
                tests.insert(place, &member.set);
            }
        }
        self.colours.refine(model, |place| tests.get(&place).map(|set| set.size() as u64));
        let widest = class.iter().max_by_key(|&&var| model.domain(var).size()).expect("it has two");
        let values: Vec<_> =
            model.domain(*widest).values().take(params::SYMMETRY_ROWS.get()).collect();

        let mut runs = vec![(vec![values[0]], Vec::new())];
        for pair in values.windows(2).map(|pair| [pair[0], pair[1]]) {
            let mark = |(&place, &set): (&usize, &&IntSet)| {
                (place, [mix(hash(set)), mix(hash(&swapped(set, pair)))])
            };
            let mut constraints: Vec<_> =
                tests.iter().map(mark).filter(|(_, [first, second])| first != second).collect();
            constraints.sort_unstable();
            self.colours.work += 20 * tests.len();
            let marks = Marks { constraints, ..Marks::default() };
            if !self.has_work_left() {
                break;
            }
            match (self.find(&marks, Some((pair, class.to_vec()))), runs.last_mut()) {
                (Some(swap), Some((run, swaps))) => {
                    run.push(pair[1]);
                    swaps.push(swap);
                }
                _ => runs.push((vec![pair[1]], Vec::new())),
            }
        }
        for (run, swaps) in runs.into_iter().filter(|(run, _)| run.len() > 1) {
            let mut takers = class.to_vec();
            takers.retain(|&var| model.domain(var).contains(run[0]));
            // The most constrained are the likeliest to take different values.
            takers.sort_by_key(|&var| std::cmp::Reverse(self.colours.mentions(var).len()));
            takers.truncate(params::SYMMETRY_COLUMNS.get() * run.len());
            takers.iter().for_each(|var| self.is_pinned[var.index()] = true);
            self.found.push(Ordered { symmetry: Symmetry::Values(run, takers), swaps });
        }
    }

    fn find_rows(&mut self) {
        self.colours.refine(self.model, |_| None);
        let mut decisions: Vec<_> = self.model.search.terms().map(|term| term.var).collect();
        decisions.extend(&self.model.outputs);
        decisions.retain(|&var| !self.colours.mentions(var).is_empty());
        decisions.sort_unstable_by_key(|&var| (self.colours.get(var), var));
        decisions.dedup();
        let alike = decisions.chunk_by(|&a, &b| self.colours.get(a) == self.colours.get(b));
        let mut cells: Vec<_> = alike.filter(|cell| cell.len() > 1).collect();
        cells.sort_by_key(|cell| cell[0]);
        let exclusions = exclusions::find(self.model);
        let mut homes = Map::<Literal, Vec<usize>>::default();
        for (home, exclusion) in exclusions.iter().enumerate() {
            exclusion
                .literals
                .iter()
                .for_each(|&literal| homes.entry(literal).or_default().push(home));
        }
        let is_exclusive = |column: &Vec<Var>| {
            let has_all = |&home: &usize| {
                column
                    .iter()
                    .all(|&var| exclusions[home].literals.binary_search(&var.into()).is_ok())
            };
            homes.get(&column[0].into()).is_some_and(|candidates| candidates.iter().any(has_all))
        };
        for cell in cells {
            let mappings = self.swaps(cell);
            let Some(leading) = column(&mappings, cell[0]).filter(|vars| vars.len() > 1) else {
                continue;
            };
            let mut firsts: Vec<_> = mappings[0].support().collect();
            // With two rows, each column would come twice.
            firsts.retain(|&var| mappings.len() > 1 || var < mappings[0].image(var));
            firsts.sort_unstable();
            let columns = firsts.into_iter().filter_map(|first| column(&mappings, first));
            let count = params::SYMMETRY_COLUMNS.get() * leading.len();
            let exclusive: Vec<_> = columns.filter(is_exclusive).take(count).collect();
            let used = if exclusive.is_empty() { leading.clone() } else { exclusive.concat() };
            used.iter().for_each(|var| self.is_pinned[var.index()] = true);
            let symmetry = if exclusive.is_empty() {
                let sign = direction(self.model, &leading);
                Symmetry::Column(leading, sign)
            } else {
                Symmetry::Exclusive(exclusive)
            };
            self.found.push(Ordered { symmetry, swaps: mappings });
        }
    }

    /// Symmetries that swap neighbours in a column which begins with the first of some like variables.
    fn swaps(&mut self, cell: &[Var]) -> Vec<Mapping> {
        let (mut mappings, mut last) = (Vec::new(), cell[0]);
        for &next in cell[1..].iter().take(params::SYMMETRY_ROWS.get() - 1) {
            if !self.has_work_left() || self.is_pinned[last.index()] {
                break;
            }
            let [a, b] = [1, 2].map(mix);
            let marks =
                Marks { variables: vec![(last, [a, b]), (next, [b, a])], ..Marks::default() };
            let Some(mapping) = self.find(&marks, None) else { continue };
            mappings.push(mapping);
            if column(&mappings, cell[0]).is_some_and(|vars| vars.last() == Some(&next)) {
                last = next;
            } else {
                mappings.pop();
            }
        }
        mappings
    }
}

fn symmetries(model: &Model) -> Vec<Ordered> {
    let is_timed = |constraint: &Constraint| match constraint {
        Constraint::Linear(c) => {
            c.relation == Relation::Le
                && c.reification != Reification::ALWAYS
                && matches!(c.terms[..], [(1, _), (-1, _)] | [(-1, _), (1, _)])
                && c.rhs < -1
        }
        other => !other.tasks().is_empty(),
    };
    let mut size = model.domains.len();
    model.constraints.iter().for_each(|constraint| constraint.for_each_var(|_| size += 1));
    if 20 * size > params::SYMMETRY_WORK.get() || model.constraints.iter().any(is_timed) {
        return Vec::new();
    }
    let mut is_pinned = vec![false; model.domains.len()];
    if let Some(objective) = model.goal.objective() {
        is_pinned[objective.var.index()] = true;
    }
    let mut finder = Finder { model, colours: Colours::of(model), is_pinned, found: Vec::new() };
    for class in nominal::classes(model, |var| finder.colours.mentions(var)) {
        if finder.has_work_left() {
            finder.find_values(&class);
        }
    }
    finder.find_rows();
    finder.found
}

impl Presolver {
    /// Returns whether it has added constraints.
    pub(crate) fn break_symmetries(&mut self) -> Option<bool> {
        if self.is_infeasible {
            return Some(false);
        }
        let found = symmetries(&self.model);
        if found.is_empty() {
            return Some(false);
        }
        self.keep_plain();
        for ordered in &found {
            match &ordered.symmetry {
                Symmetry::Values(values, takers) => {
                    let mut tests =
                        |var| values.iter().map(|&value| self.has_value(var, value)).collect();
                    let columns: Vec<_> = takers.iter().map(|&var| tests(var)).collect();
                    self.add_precedence(&columns);
                }
                Symmetry::Exclusive(columns) => {
                    let literals =
                        |column: &Vec<Var>| column.iter().map(|&var| var.into()).collect();
                    self.add_precedence(&columns.iter().map(literals).collect::<Vec<_>>());
                }
                &Symmetry::Column(ref column, sign) => {
                    for pair in column.windows(2) {
                        let terms = [(sign, pair[0].into()), (-sign, pair[1].into())];
                        self.keep(Linear::new(terms, Relation::Le, 0)?)?;
                    }
                }
            }
        }
        self.keep_plain().symmetries = found;
        Some(true)
    }

    fn has_value(&mut self, var: Var, value: i64) -> Literal {
        let literal = self.new_var(IntSet::range(0, 1), Addition::Test(var, value)).into();
        let (set, reification) = (IntSet::range(value, value), Reification::Iff(literal));
        self.model.constraints.push(Member { term: var.into(), set, reification }.into());
        literal
    }

    /// A row may hold in a column only if the row before it holds in an earlier column.
    fn add_precedence(&mut self, columns: &[Vec<Literal>]) {
        for (place, column) in columns.iter().enumerate() {
            for (row, &literal) in column.iter().enumerate().skip(1) {
                let earlier = columns[..place].iter().map(|earlier_column| earlier_column[row - 1]);
                let clause: Vec<_> = earlier.chain([!literal]).collect();
                self.model.constraints.push(Constraint::clause(clause));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{linear, model_with};

    #[test]
    fn of_the_six_ways_to_colour_two_neighbours_one_is_left() {
        let (mut model, [x, y]) = model_with([(1, 3); 2]);
        model.constraints.push(linear([(1, x), (-1, y)], Relation::Ne, 0).into());
        assert_eq!(model.brute_force().len(), 6);
        let mut presolver = Presolver::new(&model);
        assert_eq!(presolver.break_symmetries(), Some(true));
        let solutions = presolver.model.brute_force();
        let colours: Vec<_> =
            solutions.iter().map(|solution| (solution.value(x), solution.value(y))).collect();
        assert_eq!(colours, [(1, 2)]);
    }

    #[test]
    fn only_the_variables_that_can_change_places_are_sorted() {
        let (mut model, [x, y, heavier]) = model_with([(0, 5); 3]);
        model.constraints.push(linear([(1, x), (1, y), (2, heavier)], Relation::Le, 7).into());
        model.outputs = vec![x, y, heavier];
        let mut presolver = Presolver::new(&model);
        assert_eq!(presolver.break_symmetries(), Some(true));
        assert_eq!(
            presolver.model.constraints[1..],
            [linear([(1, x), (-1, y)], Relation::Le, 0).into()]
        );
    }
}
