//! Local search on lists and small choices, outside the engine. The prover must extend each plan to a
//! solution.
//!
//! Annealing gains nothing for long stretches, so its share does not rest on the bandit's memory
//! alone. It is large until the search has gone without a solution for several times as long as it
//! took to find its last.

use lacuna_local::ListSearch;
use lacuna_params as params;
use lacuna_search::Prover;
use lacuna_structure::Findings;

use super::{Created, Role, Status, Subsolver};

struct Lists<'a> {
    search: ListSearch<'a>,
    /// The work up to which it has its full share.
    earned: u64,
    /// How many more plans may be refused than accepted.
    credit: u32,
}

pub(super) fn create<'a>(prover: &mut Prover<'a>, findings: &Findings) -> Created<'a> {
    // The subsolver `schedule` is made for a textbook schedule.
    if findings.is_textbook && prover.searcher().options().subsolvers.is_empty() {
        return None;
    }
    let (model, parts) = (prover.searcher().model(), findings.parts.clone()?);
    let is_plant = !parts.plant.activities.is_empty();
    let earned = if is_plant { params::LISTS_TRIAL.get() } else { params::LISTS_OTHER_TRIAL.get() };
    let search = ListSearch::new(model, parts, prover.searcher_mut().rng().fork())?;
    Some(Box::new(Lists { search, earned, credit: params::LISTS_REFUSALS.get() }))
}

impl Subsolver<'_> for Lists<'_> {
    fn run(&mut self, prover: &mut Prover, work: u64) -> Status {
        if let Some(best) = prover.searcher().board().best() {
            self.search.take_in(&best.values, best.cost);
        }
        if let Some(proposal) = self.search.run(work) {
            if prover.verify(proposal.values, proposal.method) {
                self.search.accept();
                self.credit = params::LISTS_REFUSALS.get().min(self.credit + 1);
                let earned = self.search.work() as f64 * params::LISTS_PATIENCE.get();
                self.earned = self.earned.max(earned as u64);
            } else {
                log::info!("The engine has refused a plan of `lists`.");
                self.credit -= 1;
            }
        }
        Status::running_if(self.credit > 0)
    }

    fn weight(&self, role: Role, _: &Prover) -> f64 {
        let overdue = (self.search.work() as f64 / self.earned as f64).max(1.0);
        let weight = params::LISTS_WEIGHT.get() / overdue.powf(params::LISTS_FADING.get());
        role.improving * weight.max(params::LISTS_IDLE_WEIGHT.get())
    }

    fn own_work(&self) -> u64 {
        self.search.work()
    }
}
