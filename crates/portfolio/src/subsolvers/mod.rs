//! The [`Subsolver`] trait, and the list of those that there are.

mod annotations;
mod cores;
mod diving;
mod greedy;
mod jump;
mod lists;
mod lns;
mod lp;
mod probing;
mod regions;
mod rins;
mod schedule;
mod shaving;
mod tardiness;
mod timing;
mod vivify;
mod vsids;

use lacuna_params as params;
use lacuna_search::{Prover, Searcher};
use lacuna_structure::Findings;

/// Every subsolver, by name. They take their first turns in this order.
pub(crate) const SUBSOLVERS: &[(&str, Create)] = &[
    ("schedule", schedule::create),
    ("lists", lists::create),
    ("tardiness", tardiness::create),
    ("greedy", greedy::create),
    ("annotations", annotations::create),
    ("vsids", vsids::create),
    ("jump", jump::create),
    ("shaving", shaving::create),
    ("probing", probing::create),
    ("vivify", vivify::create),
    ("lns", lns::create),
    ("regions", regions::create),
    ("cores", cores::create),
    ("lp", lp::create),
    ("diving", diving::create),
    ("rins", rins::create),
    ("timing", timing::create),
];

/// The names that `Options::subsolvers` can hold.
pub fn subsolver_names() -> impl Iterator<Item = &'static str> {
    SUBSOLVERS.iter().map(|entry| entry.0)
}

/// Makes a subsolver for one worker.
pub(crate) type Create = for<'a> fn(&mut Prover<'a>, &'a Findings) -> Created<'a>;

/// A subsolver, or `None` if it does not suit the model.
pub(crate) type Created<'a> = Option<Box<dyn Subsolver<'a> + 'a>>;

/// What a subsolver says after a slice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// It wants more slices.
    Running,
    /// It has nothing more to give.
    Finished,
}

impl Status {
    fn running_if(has_more: bool) -> Self {
        if has_more { Self::Running } else { Self::Finished }
    }
}

/// One way to search. It hands solutions, bounds and clauses to the board, mostly through the verbs
/// of the worker's [`Prover`], whose engine and learned clauses it shares with the others.
pub(crate) trait Subsolver<'a> {
    /// Searches for about this much work.
    fn run(&mut self, prover: &mut Prover<'a>, work: u64) -> Status;

    /// Its basic share of the worker's effort, which is above 0. That of `vsids` is 1.
    fn weight(&self, role: Role, prover: &Prover<'a>) -> f64;

    /// Whether it should get no slice for now, as when it needs a solution. `spent` is the work of all so far.
    fn waits(&self, _prover: &Prover<'a>, _spent: u64) -> bool {
        false
    }

    /// Whether the next slice must be its own.
    fn is_urgent(&self) -> bool {
        false
    }

    /// Whether it closes the gap from below, so that a higher bound counts as its gain.
    fn works_on_the_bound(&self) -> bool {
        false
    }

    /// Its own searcher, if it has an engine beside the prover's.
    fn own_searcher(&self) -> Option<&Searcher<'a>> {
        None
    }

    /// All the work that it has done outside the prover's engine.
    fn own_work(&self) -> u64 {
        self.own_searcher().map_or(0, Searcher::work)
    }
}

/// What a worker is mainly for, as factors on the weights of its subsolvers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Role {
    /// For those that work towards a proof.
    pub(crate) proving: f64,
    /// For those that look for better solutions.
    pub(crate) improving: f64,
}

impl Role {
    /// Among several workers, the even ones prove and the odd ones improve.
    pub(crate) fn of(worker: usize, workers: usize) -> Self {
        match (workers, worker % 2) {
            (1, _) => Self { proving: 1.0, improving: 1.0 },
            (_, 0) => Self { proving: 1.0, improving: params::PROVER_IMPROVING.get() },
            _ => Self { proving: params::IMPROVER_PROVING.get(), improving: 1.0 },
        }
    }
}
