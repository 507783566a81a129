//! Local search on lists and small choices, outside the engine. The prover must extend each plan to a
//! solution.

use lacuna_local::ListSearch;
use lacuna_params as params;
use lacuna_search::Prover;
use lacuna_structure::Findings;

use super::{Created, Status, Subsolver};
use crate::tenure::Tenure;
use crate::trust::Trust;

pub(super) const NAME: &str = "lists";

struct Lists<'a> {
    search: ListSearch<'a>,
    tenure: Tenure,
    trust: Trust,
    /// The cost of the best solution that it has heard of.
    known: Option<i64>,
    /// Whether it has yet to start, and should do so from what `repair` has made of an old plan.
    is_warm: bool,
    /// Its work up to which the others stand back. Whoever mends a plan waits for that, not for a bound.
    head_start: u64,
}

pub(super) fn create<'a>(prover: &mut Prover<'a>, findings: &Findings) -> Created<'a> {
    // The subsolver `schedule` is made for a textbook schedule.
    if findings.is_textbook && prover.searcher().options().subsolvers.is_empty() {
        return None;
    }
    let (model, parts) = (prover.searcher().model(), findings.parts.clone()?);
    let trial = if findings.is_plant() {
        params::LISTS_TRIAL.get()
    } else {
        params::LISTS_OTHER_TRIAL.get()
    };
    // A few hints do not make a plan that is worth staying close to.
    let has_old_plan = 2 * model.search.warm_start.len() > parts.plant.activities.len();
    let is_warm = has_old_plan || prover.searcher().options().start.is_some();
    let head_start =
        if has_old_plan && findings.is_plant() { params::LISTS_HEAD_START.get() } else { 0 };
    let search = ListSearch::new(model, parts, prover.searcher_mut().rng().fork())?;
    let tenure = Tenure::new(trial, params::LISTS_PATIENCE.get());
    Some(Box::new(Lists {
        search,
        tenure,
        trust: Trust::new(params::LISTS_REFUSALS.get()),
        known: None,
        is_warm,
        head_start,
    }))
}

impl Subsolver<'_> for Lists<'_> {
    fn run(&mut self, prover: &mut Prover, work: u64) -> Status {
        if let Some(best) = prover.searcher().board().best() {
            if self.is_warm {
                self.search.start_from(&best.values, best.cost);
            }
            self.search.take_in(&best.values, best.cost);
            // What pays on another worker pays on this one.
            if self.known.replace(best.cost) != Some(best.cost) && best.finder == NAME {
                self.tenure.renew(self.search.work());
            }
        }
        self.is_warm = false;
        if let Some(proposal) = self.search.run(work)
            && self.trust.verify(prover, proposal)
        {
            self.search.accept();
            self.tenure.renew(self.search.work());
        }
        Status::running_if(self.trust.is_left())
    }

    fn weight(&self, _: &Prover) -> f64 {
        if self.search.work() < self.head_start {
            return params::LISTS_WARM_WEIGHT.get();
        }
        let weight = params::LISTS_WEIGHT.get() * self.tenure.factor(self.search.work());
        weight.max(params::LISTS_IDLE_WEIGHT.get())
    }

    fn own_work(&self) -> u64 {
        self.search.work()
    }
}
