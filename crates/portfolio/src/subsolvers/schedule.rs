//! Searches on the project or shop in the model, outside the engine. The prover must extend each plan
//! to a solution, and after a few refusals this subsolver gives up.

use lacuna_local::ScheduleSearch;
use lacuna_params as params;
use lacuna_search::Prover;
use lacuna_structure::Findings;

use super::{Created, Status, Subsolver};
use crate::trust::Trust;

struct Schedule {
    search: ScheduleSearch,
    trust: Trust,
}

pub(super) fn create<'a>(prover: &mut Prover<'a>, findings: &Findings) -> Created<'a> {
    let rng = prover.searcher_mut().rng().fork();
    let project = findings.project.clone()?;
    let search = ScheduleSearch::new(project, rng);
    Some(Box::new(Schedule { search, trust: Trust::new(params::SCHEDULE_REFUSALS.get()) }))
}

impl Subsolver<'_> for Schedule {
    fn run(&mut self, prover: &mut Prover, work: u64) -> Status {
        if let Some(best) = prover.searcher().board().best() {
            self.search.take_in(&best.values, best.cost);
        }
        if let Some(proposal) = self.search.run(work)
            && self.trust.verify(prover, proposal)
        {
            self.search.accept();
        }
        Status::running_if(self.trust.is_left() && self.search.can_improve())
    }

    fn weight(&self, _: &Prover) -> f64 {
        if self.search.is_on_a_shop() {
            params::SCHEDULE_SHOP_WEIGHT.get()
        } else {
            params::SCHEDULE_PROJECT_WEIGHT.get()
        }
    }

    fn own_work(&self) -> u64 {
        self.search.work()
    }
}
