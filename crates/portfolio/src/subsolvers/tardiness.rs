//! Tabu search on a job shop whose cost is a sum, outside the engine. The prover must extend each plan
//! to a solution, and after a few refusals this subsolver gives up.

use lacuna_local::TardinessSearch;
use lacuna_params as params;
use lacuna_search::Prover;
use lacuna_structure::{Findings, LateShop};

use super::{Created, Status, Subsolver};
use crate::trust::Trust;

struct Tardiness {
    search: TardinessSearch,
    trust: Trust,
}

pub(super) fn create<'a>(prover: &mut Prover<'a>, findings: &Findings) -> Created<'a> {
    let shop = LateShop::of(findings.parts.as_ref()?)?;
    let search = TardinessSearch::new(shop, prover.searcher_mut().rng().fork());
    Some(Box::new(Tardiness { search, trust: Trust::new(params::SCHEDULE_REFUSALS.get()) }))
}

impl Subsolver<'_> for Tardiness {
    fn run(&mut self, prover: &mut Prover, work: u64) -> Status {
        let Some(best) = prover.searcher().board().best() else {
            prover.prove(work);
            return Status::Running;
        };
        self.search.take_in(&best.values);
        if let Some(proposal) = self.search.run(work) {
            self.trust.verify(prover, proposal);
        }
        Status::running_if(self.trust.is_left())
    }

    fn weight(&self, _: &Prover) -> f64 {
        params::TARDINESS_WEIGHT.get()
    }

    fn waits(&self, prover: &Prover, _: u64) -> bool {
        prover.searcher().board().best().is_none()
    }

    fn own_work(&self) -> u64 {
        self.search.work()
    }
}
