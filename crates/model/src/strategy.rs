//! What to look for, and in which order the model asks to look.

use std::ops::Range;

use crate::{OnRestart, Term};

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

/// The annotations of the solve item.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Search {
    /// Each runs until its terms are fixed.
    pub strategies: Vec<Strategy>,
    /// The runs of strategies whose order the search chooses. Each comes before any that lie within it.
    pub priorities: Vec<Priority>,
    /// Values to try before anything else.
    pub warm_start: Vec<(Term, i64)>,
    /// When to go back to the root.
    pub restarts: Option<RestartPolicy>,
    /// What to keep of the best solution at a restart.
    pub relaxation: Option<Relaxation>,
    /// What to set at a restart.
    pub on_restart: OnRestart,
}

impl Search {
    /// Every term that it mentions.
    pub fn terms(&self) -> impl Iterator<Item = Term> {
        let branched = self.strategies.iter().flat_map(|strategy| &strategy.terms);
        let relaxed = self.relaxation.iter().flat_map(|relaxation| &relaxation.terms);
        let delegates = self.priorities.iter().flat_map(|priority| &priority.delegates);
        let hinted = self.warm_start.iter().map(|hint| &hint.0);
        branched
            .chain(relaxed)
            .chain(hinted)
            .chain(delegates)
            .chain(self.on_restart.terms())
            .copied()
    }

    /// The same, to be changed.
    pub fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        let branched = self.strategies.iter_mut().flat_map(|strategy| &mut strategy.terms);
        let relaxed = self.relaxation.iter_mut().flat_map(|relaxation| &mut relaxation.terms);
        let delegates = self.priorities.iter_mut().flat_map(|priority| &mut priority.delegates);
        let hinted = self.warm_start.iter_mut().map(|hint| &mut hint.0);
        branched.chain(relaxed).chain(hinted).chain(delegates).chain(self.on_restart.terms_mut())
    }

    /// Whether its choices depend on more of a domain than the bounds.
    pub fn sees_holes(&self) -> bool {
        self.strategies.iter().any(Strategy::sees_holes)
            || self.priorities.iter().any(|priority| priority.variable.sees_holes())
    }
}

/// How many conflicts each run may take: a positive scale, times a term of a sequence.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RestartPolicy {
    /// 1, 1, 1, ...
    Constant(u64),
    /// 1, 2, 3, ...
    Linear(u64),
    /// The powers of a base.
    Geometric(u64, f64),
    /// 1, 1, 2, 1, 1, 2, 4, ...
    Luby(u64),
}

/// `relax_and_reconstruct`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relaxation {
    /// What may keep its value.
    pub terms: Vec<Term>,
    /// The chance that each does, out of 100.
    pub percent: u8,
}

/// `priority_search` (Feydy and others 2017): it chooses a branch by its delegate, and runs that to its end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Priority {
    /// By branch: the term by which it is chosen.
    pub delegates: Vec<Term>,
    /// By branch: the places of its strategies. Each begins where the last ends.
    pub branches: Vec<Range<usize>>,
    /// Which branch comes next. A tie goes to the first.
    pub variable: VariableChoice,
}

/// One `int_search`, `bool_search` or `set_search`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Strategy {
    /// What it fixes.
    pub terms: Vec<Term>,
    /// In a search on sets, the possible elements of each in turn, ascending. The terms then say
    /// whether each element is in, and the choices are about sets and their open elements.
    pub sets: Option<Vec<Vec<i64>>>,
    /// Which open term comes next. A tie goes to the first.
    pub variable: VariableChoice,
    /// What is tried on that term first.
    pub value: ValueChoice,
}

impl Strategy {
    /// Whether its choices depend on more of a domain than the bounds.
    fn sees_holes(&self) -> bool {
        let looks_inside = match self.value {
            ValueChoice::Assign(pick) | ValueChoice::Exclude(pick) => {
                !matches!(pick, Pick::Min | Pick::Max)
            }
            choice => choice == ValueChoice::Interval,
        };
        looks_inside || self.variable.sees_holes()
    }
}

impl VariableChoice {
    /// Whether it depends on more of a domain than the bounds.
    pub fn sees_holes(self) -> bool {
        matches!(
            self,
            Self::FirstFail
                | Self::AntiFirstFail
                | Self::MostConstrained
                | Self::MaxRegret
                | Self::DomWDeg
        )
    }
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
    /// The one with the least upper bound.
    SmallestLargest,
    /// The one with the greatest lower bound.
    LargestSmallest,
    /// Any, at random.
    Random,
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
