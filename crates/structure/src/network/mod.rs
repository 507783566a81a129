//! The rest of a model, as formulas on what a local search decides.
//!
//! A variable is *defined* if a constraint makes it a function of earlier ones. It is *pushed* if
//! all constraints that bound it from one side are on earlier ones: it then takes that bound, which
//! suits the other constraints best. It is *written* if look-ups select it and say what it must be.
//! Each constraint that is left becomes a formula with a range.
//!
//! A [`Network`] has a node for each step of that reading. A [`Program`] is the same, made fast.

mod arrays;
mod formulas;
mod fuse;
mod order;
mod program;
mod pushes;
mod ranges;
mod wants;

use std::sync::Arc;

pub(crate) use arrays::Selector;
use lacuna_model::{Assignment, Constraint, IntSet, Literal, Map, Operator, Sum, Term, Var};
pub(crate) use order::{build, build_with_cycles, wake_dormant};
pub use program::{Program, Role};
pub(crate) use wants::Wants;

/// The network's variables stay within this, so that their sums do not overflow.
pub(crate) const FAR: i64 = 1 << 52;

/// No single violation counts for more, so that their sum cannot overflow.
const MAX_VIOLATION: u64 = 1 << 36;

/// An amount that depends on the value of one variable.
#[derive(Clone, Debug)]
pub struct Lookup {
    /// The variable.
    pub var: Var,
    /// Values, ascending, each with its amount. Any other value has the amount 0.
    pub amounts: Vec<(i64, i64)>,
}

impl Lookup {
    /// The amount for a value.
    pub fn at(&self, value: i64) -> i64 {
        let place = self.amounts.binary_search_by_key(&value, |entry| entry.0);
        place.map_or(0, |place| self.amounts[place].1)
    }
}

/// A value for the one of some cells that an index selects.
#[derive(Clone, Debug)]
pub struct Offer {
    /// The value is this sum, plus the look-ups.
    pub sum: Sum,
    /// The look-ups.
    pub lookups: Vec<Lookup>,
    /// Nothing is offered unless this holds.
    pub guard: Literal,
    /// The place of the cell, counting from 1.
    pub index: Term,
    /// Each is the result of a [`Formula::Gather`] plus a constant, or a constant if it takes no offer.
    pub cells: Arc<[Term]>,
    /// The place of the cell that the value comes from. An offer to that is only checked.
    pub home: Option<i64>,
    /// Whether the cell must equal the value, and may not be greater.
    pub is_exact: bool,
}

/// A function of other variables.
#[derive(Clone, Debug)]
pub enum Formula {
    /// A sum.
    Sum(Sum),
    /// A sum, plus some look-ups.
    Total(Sum, Vec<Lookup>),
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
    /// Makes an offer. Its value is by how much an offer that is only checked is missed.
    Offer(Box<Offer>),
    /// The greatest of some terms and of the offers to its result, or the node's least value if there is none.
    Gather(Vec<Term>),
}

impl Formula {
    /// The sum and the look-ups that it adds up, if it does.
    pub fn summands(&self) -> Option<(&Sum, &[Lookup])> {
        match self {
            Self::Sum(sum) => Some((sum, &[])),
            Self::Total(sum, lookups) => Some((sum, lookups)),
            Self::Offer(offer) => Some((&offer.sum, &offer.lookups)),
            _ => None,
        }
    }

    /// The variables that it reads, perhaps with repeats, apart from summands and the entries of an array.
    pub fn operands(&self) -> Vec<Var> {
        let mut operands = Vec::new();
        match self {
            Self::Sum(_) | Self::Total(..) => {}
            Self::Maximum(terms) | Self::Gather(terms) => {
                operands.extend(terms.iter().map(|term| term.var));
            }
            Self::Arithmetic(_, left, right) => operands.extend([left.var, right.var]),
            Self::Element(term, _) | Self::Ceiling(term, _) | Self::Test(term, _) => {
                operands.push(term.var);
            }
            Self::Holds(constraint) | Self::Excess(constraint) => {
                constraint.for_each_var(|var| operands.push(var));
            }
            Self::Offer(offer) => operands.extend([offer.index.var, offer.guard.var]),
        }
        operands.retain(|&var| var != Var::ZERO);
        operands
    }

    /// The variables that it reads, perhaps with repeats, apart from the entries of an array.
    pub fn direct_inputs(&self) -> Vec<Var> {
        let mut inputs = self.operands();
        if let Some((sum, lookups)) = self.summands() {
            inputs.extend(sum.vars().chain(lookups.iter().map(|lookup| lookup.var)));
        }
        inputs
    }

    /// Its value and whether that is undefined, worked out afresh. It is `None` for a formula that needs
    /// more than the values of variables.
    pub fn value(&self, value_of: impl Fn(Var) -> i64) -> Option<(i64, bool)> {
        let of = |term: Term| term.wrapping_apply(value_of(term.var));
        let value = match self {
            Self::Sum(sum) => sum.value(&value_of),
            Self::Total(sum, lookups) => {
                let amounts = lookups.iter().map(|lookup| lookup.at(value_of(lookup.var)));
                amounts.fold(sum.value(&value_of), i64::saturating_add)
            }
            Self::Maximum(terms) => terms.iter().map(|&term| of(term)).max()?,
            Self::Element(index, entries) => {
                let nearest = of(*index).clamp(1, entries.len() as i64);
                return Some((of(entries[nearest as usize - 1]), nearest != of(*index)));
            }
            Self::Arithmetic(operator, left, right) => {
                let outcome = operator.apply(of(*left), of(*right));
                return Some((outcome.unwrap_or(0), outcome.is_none()));
            }
            Self::Ceiling(term, divisor) => {
                of(*term).saturating_add(divisor - 1).div_euclid(*divisor)
            }
            Self::Test(term, set) => set.contains(of(*term)).into(),
            Self::Holds(_) | Self::Excess(_) | Self::Offer(_) | Self::Gather(_) => return None,
        };
        Some((value, false))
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
    /// The greatest value that is no violation.
    pub most: i64,
}

impl Node {
    /// The value of the result's variable and the violation, given the value of the formula.
    #[inline]
    pub fn outcome(&self, raw: i64, is_undefined: bool) -> (i64, i64) {
        let within = raw.max(self.least).min(self.most);
        let mut violation =
            i64::from(is_undefined) + raw.abs_diff(within).min(MAX_VIOLATION) as i64;
        let mut value = within - self.result.offset;
        if self.result.scale != 1 {
            violation += i64::from(value % self.result.scale != 0);
            value /= self.result.scale;
        }
        (value, violation)
    }

    /// Gives its result the value that follows from the others, if its formula needs no more than those.
    pub fn fill_in(&self, values: &mut Assignment) {
        let found = match &self.formula {
            Formula::Holds(constraint) => Some((constraint.holds(values).into(), false)),
            other => other.value(|var| values.value(var)),
        };
        if let Some((raw, is_undefined)) = found {
            values.set(self.result.var, self.outcome(raw, is_undefined).0);
        }
    }
}

/// Nodes, each of which reads given variables and the results of earlier nodes. Only offers, the cells that
/// gather them and look-ups in arrays may read later ones.
#[derive(Clone, Debug)]
pub struct Network {
    /// In that order.
    pub nodes: Vec<Node>,
    /// By variable, the model's first: the least and the greatest value that it may be given or get.
    pub ranges: Vec<(i64, i64)>,
    /// What better solutions make smaller.
    pub cost: Term,
    /// How many constraints define a variable or push one.
    pub defining: usize,
    /// The places in the model of those that are only checked.
    pub checked: Vec<usize>,
    /// The places of the nodes whose results could be greater than they are made.
    pub(crate) pushed: Vec<usize>,
}

impl Default for Network {
    fn default() -> Self {
        Self {
            nodes: Vec::new(),
            ranges: vec![(0, 0)],
            cost: Term::constant(0),
            defining: 0,
            checked: Vec::new(),
            pushed: Vec::new(),
        }
    }
}

impl Network {
    /// How many variables there are: the model's, and then those that only the network has.
    pub fn variables(&self) -> usize {
        self.ranges.len()
    }

    pub(crate) fn new_var(&mut self, least: i64, most: i64) -> Var {
        self.ranges.push((least, most));
        Var::from_index(self.ranges.len() - 1)
    }

    /// A new given variable, which is a violation unless it has this value.
    pub(crate) fn stand_in_for(&mut self, value: i64) -> Term {
        let (given, result) = (self.new_var(-FAR, FAR), self.new_var(value, value));
        let formula = Formula::Sum(Sum { terms: vec![(1, given)], constant: 0 });
        self.nodes.push(Node { formula, result: result.into(), least: value, most: value });
        given.into()
    }

    /// Lets the cost rise past its domain with no violation, unless some node reads it.
    ///
    /// A limit on the cost would else hide the cost of all plans beyond it. It would also be priced like any
    /// constraint, and so be met at the expense of the others.
    pub(crate) fn lift_cost_limit(&mut self) {
        let cost = self.cost;
        let arrays = self.nodes.iter().filter_map(|node| match &node.formula {
            Formula::Element(_, entries) => Some(entries),
            Formula::Offer(offer) => Some(&offer.cells),
            _ => None,
        });
        let is_read = entries_of(arrays).any(|entry| entry.var == cost.var)
            || self.nodes.iter().any(|node| node.formula.direct_inputs().contains(&cost.var));
        let source = self.nodes.iter_mut().find(|node| node.result.var == cost.var);
        let Some(node) = source.filter(|_| !is_read) else { return };
        let far = FAR / cost.scale.abs();
        if (node.result.scale > 0) == (cost.scale > 0) {
            node.most = node.most.max(far);
        } else {
            node.least = node.least.min(-far);
        }
    }

    /// By variable: the place of the node that computes it, if any does.
    pub fn sources(&self) -> Vec<Option<usize>> {
        sources(&self.nodes, self.variables())
    }
}

/// The entries of some arrays. An array that many nodes share is walked only once.
pub fn entries_of<'a>(arrays: impl Iterator<Item = &'a Arc<[Term]>>) -> impl Iterator<Item = Term> {
    let mut seen = Map::default();
    let distinct = arrays.filter(move |array| seen.insert(array.as_ptr(), ()).is_none());
    distinct.flat_map(|array| array.iter().copied())
}

fn sources(nodes: &[Node], variables: usize) -> Vec<Option<usize>> {
    let mut sources = vec![None; variables];
    for (place, node) in nodes.iter().enumerate() {
        sources[node.result.var.index()] = Some(place);
    }
    sources
}
