//! Normal forms: brings the writings of one meaning together, so that each has one reader.
//!
//! | Written as | Read as | File |
//! |---|---|---|
//! | A 0/1 matrix of arcs | Successors and predecessors | `arc_matrix` |
//! | Booleans that add up to 1, or to at most 1 | A choice, perhaps with "none" | `choices` |
//! | `x = j -> y[j] >= f(j)`, for each `j` | `y[x] >= f[x]` | `rules` |
//! | Clauses that each ask for one value of a variable | The cases that define it | `cases` |
//! | A table that is a function; an inverse | Look-ups | `lookups` |
//! | A test of a range; an equation with a slack | Inequalities | `bounds` |
//!
//! Tests and tables on one variable are brought together later, when the network is fused.

mod arc_matrix;
mod bounds;
mod cases;
mod choices;
mod exclusions;
mod lookups;
mod rules;

pub(crate) use arc_matrix::ArcMatrix;
pub(crate) use choices::gcd;
use lacuna_model::{Assignment, Constraint, Index, IntSet, Member, Model, Reification, Sum, Var};

/// A model on its way to its normal form. It keeps all variables of the model that it comes from, and each
/// of its solutions is one of that.
#[derive(Clone, Debug)]
pub(crate) struct Normal {
    pub(crate) model: Model,
    /// By variable: whether a schedule or a sequence gives it its value.
    pub(crate) is_given: Vec<bool>,
    /// The further variables that stand for decisions, each with its value in a solution of the first model.
    pub(crate) decisions: Vec<(Var, Sum)>,
}

/// What one pass does to a model. It is worked out on an index of the model, and made afterwards.
#[derive(Debug, Default)]
struct Edit {
    /// The number of the first new variable, and the domain of each.
    first: usize,
    domains: Vec<IntSet>,
    decisions: Vec<(Var, Sum)>,
    added: Vec<Constraint>,
    /// Places of constraints.
    dropped: Vec<usize>,
    arrays: Vec<lacuna_model::Array>,
}

impl Edit {
    fn new_var(&mut self, domain: IntSet) -> Var {
        self.domains.push(domain);
        Var::from_index(self.first + self.domains.len() - 1)
    }

    /// A new decision, which has each of some values exactly if its Boolean holds, and else is `otherwise`.
    fn new_choice(&mut self, options: &[(i64, Var)], otherwise: Option<i64>) -> Var {
        let values = options.iter().map(|option| option.0).chain(otherwise);
        let (var, constant) = (self.new_var(IntSet::from_values(values)), otherwise.unwrap_or(0));
        for &(value, boolean) in options {
            let (set, reification) =
                (IntSet::range(value, value), Reification::Iff(boolean.into()));
            self.added.push(Member { term: var.into(), set, reification }.into());
        }
        let terms = options.iter().map(|&(value, boolean)| (value - constant, boolean)).collect();
        self.decisions.push((var, Sum { terms, constant }));
        var
    }
}

impl Normal {
    /// The normal form of a model but for the passes that need its sequences, and the matrices of arcs in it.
    pub(crate) fn of(model: Model, is_given: &[bool]) -> (Self, Vec<ArcMatrix>) {
        let mut normal = Self { model, is_given: is_given.to_vec(), decisions: Vec::new() };
        normal.edit(|index, edit| {
            bounds::split_ranges(index, edit);
            bounds::drop_slacks(index, edit);
            lookups::read_tables(index, edit);
            cases::read(index, is_given, edit);
        });
        let matrices = normal.edit(|index, edit| arc_matrix::read(index, is_given, edit));
        normal.edit(|index, edit| choices::read(index, is_given, edit));
        (normal, matrices)
    }

    /// The passes that come once the sequences are known.
    pub(crate) fn finish(&mut self) {
        let is_given = &self.is_given.clone();
        self.edit(|index, edit| {
            lookups::read_inverses(index, is_given, edit);
            rules::read(index, edit);
        });
    }

    fn edit<T>(&mut self, pass: impl FnOnce(&Index, &mut Edit) -> T) -> T {
        let mut edit = Edit { first: self.model.domains.len(), ..Edit::default() };
        let found = pass(&Index::new(&self.model), &mut edit);
        self.drop_constraints(&edit.dropped);
        self.model.constraints.extend(edit.added);
        self.model.domains.extend(edit.domains);
        self.is_given.resize(self.model.domains.len(), false);
        self.model.arrays.extend(edit.arrays);
        self.decisions.extend(edit.decisions);
        found
    }

    pub(crate) fn drop_constraints(&mut self, places: &[usize]) {
        let mut is_kept = vec![true; self.model.constraints.len()];
        places.iter().for_each(|&place| is_kept[place] = false);
        let mut is_kept = is_kept.into_iter();
        self.model.constraints.retain(|_| is_kept.next() == Some(true));
    }
}

/// A solution of a model, with the values of the further decisions of its normal form, among this many variables.
pub(crate) fn extend(
    solution: &Assignment,
    decisions: &[(Var, Sum)],
    variables: usize,
) -> Assignment {
    let mut values = Vec::from(solution.clone());
    values.resize(variables, 0);
    for (var, sum) in decisions {
        values[var.index()] = sum.value(|other| values[other.index()]);
    }
    values.into()
}
