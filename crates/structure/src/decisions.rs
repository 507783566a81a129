//! What a local search decides, apart from the order of activities.

use lacuna_model::{Constraint, Index, IntSet, Model, Numbered, Reification, Relation, Term, Var};
use lacuna_params as params;

use crate::standing::Standing;

/// Some variables, which take their values together: from one of a few options.
#[derive(Clone, Debug)]
pub struct Choice {
    /// The variables.
    pub variables: Vec<Var>,
    /// Each has a value for each variable. There is at least one.
    pub options: Vec<Vec<i64>>,
}

impl Choice {
    /// Each variable, with its value in an option.
    pub fn values(&self, option: usize) -> impl Iterator<Item = (Var, i64)> {
        self.variables.iter().copied().zip(self.options[option].iter().copied())
    }

    /// The option in which the variables have these values, or else the first.
    pub fn option_in(&self, value_of: impl Fn(Var) -> i64) -> usize {
        let fits = |&option: &usize| self.values(option).all(|(var, value)| value_of(var) == value);
        (0..self.options.len()).find(fits).unwrap_or(0)
    }

    /// Exactly one of these Booleans holds.
    pub(crate) fn one_hot(variables: Vec<Var>) -> Self {
        let option =
            |chosen| (0..variables.len()).map(|place| i64::from(place == chosen)).collect();
        Self { options: (0..variables.len()).map(option).collect(), variables }
    }

    /// A choice for each of these variables, unless they have too many values.
    pub(crate) fn for_each(model: &Model, variables: &[Var]) -> Option<Vec<Self>> {
        let (mut choices, mut room) = (Vec::new(), params::CHOICE_CELLS.get());
        for &var in variables {
            let domain = model.domain(var);
            if domain.size() > params::CHOICE_OPTIONS.get() as i64 {
                return None;
            }
            room = room.checked_sub(domain.size() as usize)?;
            let options = domain.values().map(|value| vec![value]).collect();
            choices.push(Self { variables: vec![var], options });
        }
        Some(choices)
    }
}

/// Variables whose values follow from an order of the numbers below [`size`](Self::size).
#[derive(Clone, Debug)]
pub enum Permutation {
    /// Term `i` takes the value at place `i` of the order. There may be more values than terms.
    Distinct {
        /// The terms.
        terms: Vec<Term>,
        /// The values, ascending.
        values: Vec<i64>,
    },
    /// The first array lists the order, and the second is its inverse.
    Inverse([Numbered; 2]),
    /// Each node's successor is the next in the order, and the last one's is the first.
    Circuit(Numbered),
}

impl Permutation {
    /// How many numbers are put in order.
    pub fn size(&self) -> usize {
        match self {
            Self::Distinct { values, .. } => values.len(),
            Self::Inverse([array, _]) | Self::Circuit(array) => array.terms.len(),
        }
    }

    /// The terms that it gives values to.
    pub fn terms(&self) -> impl Iterator<Item = Term> {
        let (first, second) = match self {
            Self::Distinct { terms, .. } | Self::Circuit(Numbered { terms, .. }) => {
                (terms, &[][..])
            }
            Self::Inverse([forth, back]) => (&forth.terms, &back.terms[..]),
        };
        first.iter().chain(second).copied()
    }

    /// The same, to be changed.
    pub(crate) fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        let (first, second) = match self {
            Self::Distinct { terms, .. } | Self::Circuit(Numbered { terms, .. }) => {
                (terms, &mut [][..])
            }
            Self::Inverse([forth, back]) => (&mut forth.terms, &mut back.terms[..]),
        };
        first.iter_mut().chain(second)
    }

    /// The variables to which some order gives a value outside their domains.
    pub(crate) fn restricted(&self, model: &Model) -> Vec<Var> {
        let numbers = |array: &Numbered| IntSet::range(array.first, array.numbers().end - 1);
        let mut restricted = Vec::new();
        let mut check = |term: Term, values: &IntSet| {
            let possible = values.preimage(term).intersection(model.domain(term.var));
            if term.var != Var::ZERO && possible.size() < values.size() {
                restricted.push(term.var);
            }
        };
        match self {
            Self::Distinct { terms, values } => {
                let values = IntSet::from_values(values.iter().copied());
                terms.iter().for_each(|&term| check(term, &values));
            }
            Self::Inverse([forth, back]) => {
                forth.terms.iter().for_each(|&term| check(term, &numbers(back)));
                back.terms.iter().for_each(|&term| check(term, &numbers(forth)));
            }
            Self::Circuit(successors) => {
                for (node, &term) in successors.numbers().zip(&successors.terms) {
                    let others = IntSet::range(node, node).complement();
                    check(term, &numbers(successors).intersection(&others));
                }
            }
        }
        restricted
    }

    /// The permutation that a constraint asks for, if it is one.
    fn of(model: &Model, constraint: &Constraint) -> Option<Self> {
        match constraint {
            Constraint::AllDifferent(distinct) => {
                let ranges = distinct.terms.iter().map(|&term| model.bounds(term));
                let values = IntSet::from_ranges(ranges);
                // Among many more values than terms, most moves would change nothing.
                let is_dense = values.size() <= 2 * distinct.terms.len() as i64;
                if !is_dense || values.size() < distinct.terms.len() as i64 {
                    return None;
                }
                Some(Self::Distinct {
                    terms: distinct.terms.clone(),
                    values: values.values().collect(),
                })
            }
            Constraint::Inverse(inverse)
                if inverse.0[0].terms.len() == inverse.0[1].terms.len() =>
            {
                Some(Self::Inverse(inverse.0.clone()))
            }
            Constraint::Circuit(circuit) if !circuit.is_partial => {
                Some(Self::Circuit(circuit.successors.clone()))
            }
            _ => None,
        }
    }
}

/// The permutations on variables that are not yet given. Those then are.
pub(crate) fn permutations(
    index: &Index,
    standings: &mut [Standing],
    is_given: &mut [bool],
) -> Vec<Permutation> {
    let mut candidates: Vec<_> = index.all().collect();
    // A circuit or an inverse says more than an `all_different` on the same variables.
    candidates.sort_by_key(|(_, constraint)| matches!(constraint, Constraint::AllDifferent(_)));
    let mut found = Vec::new();
    for (place, constraint) in candidates {
        let scope = index.scope(place);
        if let Some(permutation) = Permutation::of(index.model, constraint)
            && standings[place] == Standing::Open
            && permutation.size() > 2
            && permutation.terms().filter(|term| term.var != Var::ZERO).count() == scope.len()
            && permutation.terms().all(|term| term.scale.abs() == 1)
            && scope.iter().all(|&var| !is_given[var.index()] && !index.is_result(var))
        {
            scope.iter().for_each(|var| is_given[var.index()] = true);
            standings[place] = Standing::Placed;
            found.push(permutation);
        }
    }
    found
}

/// The groups of Booleans, not yet given, of which exactly one holds. Those then are.
pub(crate) fn one_hots(
    index: &Index,
    standings: &mut [Standing],
    is_given: &mut [bool],
) -> Vec<Vec<Var>> {
    let (mut found, mut room) = (Vec::new(), params::CHOICE_CELLS.get());
    for (place, constraint) in index.all() {
        let is_free = |var: Var| {
            index.model.is_boolean(var) && !is_given[var.index()] && !index.is_result(var)
        };
        if let Constraint::Linear(linear) = constraint
            && standings[place] == Standing::Open
            && (linear.relation, linear.reification) == (Relation::Eq, Reification::ALWAYS)
            && linear.rhs.abs() == 1
            && (1..=params::CHOICE_OPTIONS.get()).contains(&linear.terms.len())
            && linear.terms.iter().all(|&(factor, var)| factor == linear.rhs as i64 && is_free(var))
            && linear.terms.len().pow(2) <= room
        {
            room -= linear.terms.len().pow(2);
            let variables = index.scope(place).to_vec();
            variables.iter().for_each(|var| is_given[var.index()] = true);
            standings[place] = Standing::Placed;
            found.push(variables);
        }
    }
    found
}
