//! What a search annotation chooses from, and FlatZinc's variable choices as keys to minimise.

use fastrand::Rng;
use lacuna_core::{Bound, Bounds, Engine, View};
use lacuna_model::{Pick, ValueChoice, VariableChoice};

use super::holes::{Holes, Purpose};
use super::ranking::{Key, OUT};
use super::values;

#[derive(Debug)]
pub(super) enum Subject {
    Int(View),
    /// Possible elements, ascending, each with a view that is 1 if it is in.
    Set(Box<[(i64, View)]>),
}

/// What the search knows about a subject, beside its domain.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Record {
    /// The constraints that it is in.
    pub(super) degree: i64,
    /// The conflicts that it has been in.
    pub(super) conflicts: i64,
    /// About how many bounds a decision on it moves.
    pub(super) impact: i64,
}

fn undecided<'a>(
    engine: &'a Engine,
    members: &'a [(i64, View)],
) -> impl DoubleEndedIterator<Item = &'a (i64, View)> {
    members.iter().filter(|member| engine.fixed(member.1).is_none())
}

impl Subject {
    pub(super) fn views(&self) -> Vec<View> {
        match self {
            Self::Int(view) => vec![*view],
            Self::Set(members) => members.iter().map(|member| member.1).collect(),
        }
    }

    #[inline]
    pub(super) fn is_open(&self, engine: &Engine) -> bool {
        match self {
            Self::Int(view) => engine.fixed(*view).is_none(),
            Self::Set(members) => undecided(engine, members).next().is_some(),
        }
    }

    /// How many values, or undecided elements, it has.
    fn size(&self, engine: &Engine, holes: &Holes) -> i64 {
        match self {
            Self::Int(view) if view.is_constant() => 1,
            Self::Int(view) => holes.size(engine, view.var),
            Self::Set(members) => undecided(engine, members).count() as i64,
        }
    }

    /// The least of those, the next, and the greatest.
    fn least(&self, engine: &Engine) -> i64 {
        match self {
            Self::Int(view) => engine.lb(*view),
            Self::Set(members) => undecided(engine, members).next().map_or(0, |member| member.0),
        }
    }

    fn second(&self, engine: &Engine, holes: &Holes) -> i64 {
        match self {
            Self::Int(view) => {
                view.apply(values::nth(&holes.domain(engine, view.var, Purpose::VariableChoice), 1))
            }
            Self::Set(members) => {
                undecided(engine, members).take(2).last().map_or(0, |member| member.0)
            }
        }
    }

    fn greatest(&self, engine: &Engine) -> i64 {
        match self {
            Self::Int(view) => engine.ub(*view),
            Self::Set(members) => {
                undecided(engine, members).next_back().map_or(0, |member| member.0)
            }
        }
    }

    /// Its rank while it is open.
    pub(super) fn key(
        &self,
        engine: &Engine,
        holes: &Holes,
        choice: VariableChoice,
        record: Record,
    ) -> Key {
        if self.is_open(engine) { self.rank(engine, holes, choice, record) } else { OUT }
    }

    /// The less this is, the sooner it is chosen.
    pub(super) fn rank(
        &self,
        engine: &Engine,
        holes: &Holes,
        choice: VariableChoice,
        record: Record,
    ) -> Key {
        match choice {
            VariableChoice::InputOrder | VariableChoice::Random => (0, 0),
            VariableChoice::FirstFail => (self.size(engine, holes), 0),
            VariableChoice::AntiFirstFail => (-self.size(engine, holes), 0),
            VariableChoice::Smallest => (self.least(engine), 0),
            VariableChoice::Largest => (-self.greatest(engine), 0),
            VariableChoice::SmallestLargest => (self.greatest(engine), 0),
            VariableChoice::LargestSmallest => (-self.least(engine), 0),
            VariableChoice::Occurrence => (-record.degree, 0),
            VariableChoice::MostConstrained => (self.size(engine, holes), -record.degree),
            VariableChoice::MaxRegret if !self.is_open(engine) => (0, 0),
            VariableChoice::MaxRegret => (self.least(engine) - self.second(engine, holes), 0),
            VariableChoice::DomWDeg => {
                // Positive floats are ordered as their bits are.
                let ratio =
                    self.size(engine, holes) as f64 / (record.degree + record.conflicts) as f64;
                (ratio.to_bits() as i64, 0)
            }
            VariableChoice::Impact => (-record.impact, 0),
        }
    }

    /// The decision for a subject that is open. A set takes an element in, or leaves it out.
    pub(super) fn decision(
        &self,
        engine: &mut Engine,
        holes: &Holes,
        choice: ValueChoice,
        rng: &mut Rng,
    ) -> Bound {
        let open: Vec<_> = match self {
            Self::Int(view) => return values::decision(engine, holes, *view, choice, rng),
            Self::Set(members) => undecided(engine, members).collect(),
        };
        let pick = match choice {
            ValueChoice::Assign(pick) | ValueChoice::Exclude(pick) => pick,
            ValueChoice::Split | ValueChoice::Interval => Pick::Min,
            ValueChoice::ReverseSplit => Pick::Max,
            ValueChoice::RandomSplit => Pick::Random,
        };
        let (_, is_in) = open[match pick {
            Pick::Min => 0,
            Pick::Max => open.len() - 1,
            Pick::Middle | Pick::Median => (open.len() - 1) / 2,
            Pick::Random => rng.usize(..open.len()),
        }];
        if let ValueChoice::Exclude(_) = choice { is_in.at_most(0) } else { is_in.at_least(1) }
    }
}
