//! Large neighbourhood search, on an engine of its own.

use lacuna_params as params;
use lacuna_search::{Lns, Prover, Searcher};
use lacuna_structure::Parts;

use super::{Created, Status, Subsolver};
use crate::tenure::Tenure;

struct Lazy<'a> {
    /// The engine is built when it is first needed.
    lns: Option<Lns<'a>>,
    /// On a plant it has none, since local search does most of the improving there.
    tenure: Option<Tenure>,
}

pub(super) fn create<'a>(prover: &mut Prover<'a>, parts: &Parts) -> Created<'a> {
    prover.searcher().cost()?;
    let tenure = Tenure::new(params::LNS_TRIAL.get(), params::LNS_TENURE.get());
    Some(Box::new(Lazy { lns: None, tenure: (!parts.is_plant()).then_some(tenure) }))
}

impl<'a> Subsolver<'a> for Lazy<'a> {
    fn run(&mut self, prover: &mut Prover<'a>, work: u64) -> Status {
        let lns = self.lns.get_or_insert_with(|| Lns::new(prover.searcher_mut().sibling()));
        let best_cost = || prover.searcher().board().best().map(|best| best.cost);
        let (before, has_more) = (best_cost(), lns.run(work));
        if let Some(tenure) = self.tenure.as_mut().filter(|_| best_cost() != before) {
            tenure.renew(lns.searcher().work());
        }
        Status::running_if(has_more)
    }

    fn weight(&self, _: &Prover) -> f64 {
        let factor = self.tenure.map_or(0.0, |tenure| tenure.factor(self.own_work()));
        params::LNS_WEIGHT.get().max(params::LNS_BUSY_WEIGHT.get() * factor)
    }

    fn waits(&self, prover: &Prover, _: u64) -> bool {
        prover.searcher().board().best().is_none()
    }

    fn own_searcher(&self) -> Option<&Searcher<'a>> {
        self.lns.as_ref().map(Lns::searcher)
    }
}
