//! Local search on violations, outside the engine. The prover must extend each plan to a solution.

use lacuna_local::JumpSearch;
use lacuna_params as params;
use lacuna_search::Prover;
use lacuna_structure::{Findings, PlainParts};

use super::{Created, Status, Subsolver};
use crate::tenure::Tenure;
use crate::trust::Trust;

struct Jump<'a> {
    /// It is built when it is first needed.
    search: Option<JumpSearch<'a>>,
    /// The work that the others do first, so that an easy model never pays for building it.
    delay: u64,
    tenure: Tenure,
    trust: Trust,
}

pub(super) fn create<'a>(prover: &mut Prover<'a>, findings: &Findings) -> Created<'a> {
    // `lists` and `schedule` move whole activities, which is far better than moving times.
    if findings.is_plant() && prover.searcher().options().subsolvers.is_empty() {
        return None;
    }
    let model = prover.searcher().model();
    let size = (model.domains.len() + model.constraints.len()) as u64;
    let is_restless = prover.searcher().options().checks.is_restless;
    let trial = params::JUMP_TRIAL.get() * size;
    Some(Box::new(Jump {
        search: None,
        delay: if is_restless { 0 } else { params::JUMP_DELAY.get() * size },
        tenure: Tenure::new(trial, params::JUMP_PATIENCE.get()),
        trust: Trust::new(params::LISTS_REFUSALS.get()),
    }))
}

impl<'a> Subsolver<'a> for Jump<'a> {
    fn run(&mut self, prover: &mut Prover<'a>, work: u64) -> Status {
        if self.search.is_none() {
            let (model, rng) = (prover.searcher().model(), prover.searcher_mut().rng().fork());
            self.search = PlainParts::of(model).map(|parts| JumpSearch::new(model, parts, rng));
        }
        let Some(search) = &mut self.search else { return Status::Finished };
        if let Some(best) = prover.searcher().board().best() {
            search.take_in(&best.values, best.cost);
        }
        if let Some(proposal) = search.run(work) {
            prover.catch_up();
            if self.trust.verify(prover, proposal) {
                self.tenure.renew(search.work());
            }
        }
        Status::running_if(self.trust.is_left())
    }

    fn weight(&self, prover: &Prover) -> f64 {
        // The longer a proof has taken, the likelier it is that the best value will count instead.
        let length = (prover.work() + 1) as f64 / params::JUMP_LONG_SEARCH.get() as f64;
        let least = match prover.searcher().board().best() {
            Some(_) => params::JUMP_IDLE_WEIGHT.get() * length.clamp(0.1, 1.0),
            None => params::JUMP_FIRST_WEIGHT.get(),
        };
        (params::JUMP_WEIGHT.get() * self.tenure.factor(self.own_work())).max(least)
    }

    fn waits(&self, _: &Prover, spent: u64) -> bool {
        spent < self.delay
    }

    fn own_work(&self) -> u64 {
        self.search.as_ref().map_or(0, JumpSearch::work)
    }
}
