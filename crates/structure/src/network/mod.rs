//! The rest of a model, as formulas on what a local search decides.
//!
//! A variable is *defined* if a constraint makes it a function of earlier ones. It is *pushed* if
//! all constraints that bound it from one side are on earlier ones: it then takes that bound, which
//! suits the other constraints best. Each constraint that is left becomes a formula with a range.

mod formulas;
mod order;

use std::sync::Arc;

use lacuna_model::{Constraint, IntSet, Operator, Sum, Term, Var};
pub(crate) use order::build;

/// A function of earlier variables.
#[derive(Clone, Debug)]
pub enum Formula {
    /// A sum.
    Sum(Sum),
    /// The greatest of some terms.
    Maximum(Vec<Term>),
    /// The entry at a place, counting from 1. A place outside the array is a violation.
    Element(Term, Arc<[Term]>),
    /// A product, quotient, remainder or power. One that is undefined is a violation.
    Arithmetic(Operator, Term, Term),
    /// A term over a positive number, rounded up.
    Ceiling(Term, i64),
    /// 1 if the term lies in the set, and else 0.
    Test(Term, IntSet),
    /// 1 if the constraint holds, and else 0.
    Holds(Box<Constraint>),
    /// How far the constraint is from holding, which is 0 if it does.
    Excess(Box<Constraint>),
}

impl Formula {
    /// The variables that it reads, perhaps with repeats.
    pub fn inputs(&self) -> Vec<Var> {
        let mut inputs = Vec::new();
        match self {
            Self::Sum(sum) => inputs.extend(sum.vars()),
            Self::Maximum(terms) => inputs.extend(terms.iter().map(|term| term.var)),
            Self::Element(place, entries) => {
                inputs.extend(entries.iter().chain([place]).map(|term| term.var));
            }
            Self::Arithmetic(_, left, right) => inputs.extend([left.var, right.var]),
            Self::Ceiling(term, _) | Self::Test(term, _) => inputs.push(term.var),
            Self::Holds(constraint) | Self::Excess(constraint) => {
                constraint.for_each_var(|var| inputs.push(var));
            }
        }
        inputs.retain(|&var| var != Var::ZERO);
        inputs
    }
}

/// `result = formula`. The distance of the formula from `least..=most` is its violation, and the
/// result takes the nearest value within.
#[derive(Clone, Debug)]
pub struct Node {
    /// What is computed.
    pub formula: Formula,
    /// Where it goes. No other node has this variable.
    pub result: Term,
    /// The least value that is no violation.
    pub least: i64,
    /// The greatest.
    pub most: i64,
}

/// Nodes, each of which reads only given variables and the results of earlier nodes.
#[derive(Clone, Debug)]
pub struct Network {
    /// In that order.
    pub nodes: Vec<Node>,
    /// How many variables there are: the model's, and then the network's own.
    pub variables: usize,
    /// What better solutions make smaller.
    pub cost: Term,
    /// How many constraints define a variable or push one.
    pub defining: usize,
    /// The places in the model of those that are only checked.
    pub checked: Vec<usize>,
}

impl Default for Network {
    fn default() -> Self {
        Self {
            nodes: Vec::new(),
            variables: 0,
            cost: Term::constant(0),
            defining: 0,
            checked: Vec::new(),
        }
    }
}

impl Network {
    /// A new given variable, which is a violation unless it has this value.
    pub(crate) fn stand_in_for(&mut self, value: i64) -> Term {
        let [given, result] = [0, 1].map(|next| Var::from_index(self.variables + next));
        self.variables += 2;
        let formula = Formula::Sum(Sum { terms: vec![(1, given)], constant: 0 });
        self.nodes.push(Node { formula, result: result.into(), least: value, most: value });
        given.into()
    }

    /// By variable: the place of the node that computes it, if any does.
    pub fn sources(&self) -> Vec<Option<usize>> {
        let mut sources = vec![None; self.variables];
        for (place, node) in self.nodes.iter().enumerate() {
            sources[node.result.var.index()] = Some(place);
        }
        sources
    }
}
