//! What to look for, and in which order the model asks to look.

use crate::Term;

/// What makes one solution better than another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Nothing: any will do.
    Satisfy,
    /// A smaller value of the term.
    Minimise(Term),
    /// A greater value of the term.
    Maximise(Term),
}

impl Goal {
    /// The term that is optimised.
    pub fn objective(self) -> Option<Term> {
        match self {
            Self::Satisfy => None,
            Self::Minimise(term) | Self::Maximise(term) => Some(term),
        }
    }

    /// The term that better solutions make smaller.
    pub fn cost(self) -> Option<Term> {
        match self {
            Self::Satisfy => None,
            Self::Minimise(term) => Some(term),
            Self::Maximise(term) => Some(-term),
        }
    }
}

/// One `int_search` or `bool_search`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Strategy {
    /// What it fixes.
    pub terms: Vec<Term>,
    /// Which open term comes next. A tie goes to the first.
    pub variable: VariableChoice,
    /// What is tried on that term first.
    pub value: ValueChoice,
}

/// FlatZinc's variable choices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableChoice {
    /// The first.
    InputOrder,
    /// The one with the fewest values.
    FirstFail,
    /// The one with the most values.
    AntiFirstFail,
    /// The one with the least lower bound.
    Smallest,
    /// The one with the greatest upper bound.
    Largest,
    /// The one in the most constraints.
    Occurrence,
    /// The one with the fewest values, and then in the most constraints.
    MostConstrained,
    /// The one with the widest gap between its two least values.
    MaxRegret,
    /// The one with the fewest values for each of its constraints and conflicts.
    DomWDeg,
    /// The one whose decisions have pruned most so far.
    Impact,
}

/// FlatZinc's value choices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueChoice {
    /// Take this value.
    Assign(Pick),
    /// Exclude this value.
    Exclude(Pick),
    /// Take the lower half.
    Split,
    /// Take the upper half.
    ReverseSplit,
    /// Take either half, at random.
    RandomSplit,
    /// Take the first range of a domain with holes, or else the lower half.
    Interval,
}

/// One value of a domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pick {
    /// The least.
    Min,
    /// The greatest.
    Max,
    /// The closest to the mean of the bounds.
    Middle,
    /// The median.
    Median,
    /// Any, at random.
    Random,
}
