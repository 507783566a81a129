//! Core-guided search, on an engine of its own, if the objective is a sum.

use lacuna_model::WeightedSum;
use lacuna_params as params;
use lacuna_search::{Cores, Prover, Searcher};

use super::{Created, Given, Status, Subsolver};

/// The subsolver `cores` waits until the others have done this many times the work of building its
/// engine.
const CORES_DELAY: u64 = 3;

/// The engine is built when it is first needed.
struct Lazy<'a> {
    objective: WeightedSum,
    cores: Option<Cores<'a>>,
}

pub(super) fn create<'a>(prover: &mut Prover<'a>, _: Given<'a>) -> Created<'a> {
    let objective = lacuna_implied::cost_as_sum(prover.searcher().model())?;
    Some(Box::new(Lazy { objective, cores: None }))
}

impl<'a> Subsolver<'a> for Lazy<'a> {
    fn run(&mut self, prover: &mut Prover<'a>, work: u64) -> Status {
        let build = || Cores::new(prover.searcher_mut().sibling(), &self.objective);
        Status::running_if(self.cores.get_or_insert_with(build).run(work))
    }

    fn weight(&self, _: &Prover) -> f64 {
        params::CORES_WEIGHT.get()
    }

    fn waits(&self, prover: &Prover, spent: u64) -> bool {
        spent < CORES_DELAY * prover.searcher().building_work()
    }

    fn works_on_the_bound(&self) -> bool {
        true
    }

    fn separate_searcher(&self) -> Option<&Searcher<'a>> {
        self.cores.as_ref().map(Cores::searcher)
    }
}
