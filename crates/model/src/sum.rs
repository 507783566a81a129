//! Linear expressions.

use crate::{Linear, Term, Var};

/// `constant + the sum of factor * var`. Its arithmetic saturates.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sum {
    /// Factors, each with its variable.
    pub terms: Vec<(i64, Var)>,
    /// What is added to them.
    pub constant: i64,
}

impl Sum {
    /// The left side of a linear constraint, less the right side, which must fit an `i64`.
    pub fn of(linear: &Linear) -> Self {
        Self { terms: linear.terms.to_vec(), constant: -linear.rhs as i64 }
    }

    /// Adds a multiple of a term.
    pub fn add(&mut self, factor: i64, term: Term) {
        self.constant = self.constant.saturating_add(factor.saturating_mul(term.offset));
        if term.var != Var::ZERO {
            self.terms.push((factor.saturating_mul(term.scale), term.var));
        }
    }

    /// A multiple of it.
    pub fn times(mut self, factor: i64) -> Self {
        self.terms.iter_mut().for_each(|term| term.0 = term.0.saturating_mul(factor));
        self.constant = self.constant.saturating_mul(factor);
        self
    }

    /// Takes a variable out, and returns its factor.
    pub fn remove(&mut self, var: Var) -> i64 {
        self.terms.extract_if(.., |term| term.1 == var).map(|term| term.0).sum()
    }

    /// The variable of each term.
    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.terms.iter().map(|term| term.1)
    }

    /// Its value, given that of each variable.
    pub fn value(&self, value_of: impl Fn(Var) -> i64) -> i64 {
        let product = |&(factor, var): &(i64, Var)| factor.saturating_mul(value_of(var));
        self.terms.iter().map(product).fold(self.constant, i64::saturating_add)
    }
}

/// The same for a part of a cost, whose constant may be far larger than any variable.
#[derive(Clone, Debug)]
pub struct WeightedSum {
    /// Weights, each with its variable.
    pub terms: Vec<(i64, Var)>,
    /// What is added to them.
    pub constant: i128,
}
