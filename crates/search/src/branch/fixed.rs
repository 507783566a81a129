//! The fixed search: the model's annotations, and then whatever conflicts have made active. It
//! restarts only as the model asks, and keeps part of the best solution then if the model asks.

use lacuna_core::Bound;
use lacuna_model::{Relaxation, RestartPolicy};

use super::{Annotated, Brancher};
use crate::restarts::run_length;
use crate::searcher::Searcher;

/// For a model that asks for a relaxation and says nothing of restarts.
const DEFAULT_RESTARTS: RestartPolicy = RestartPolicy::Luby(100);
/// One run in this many keeps nothing, so that the search can still end in a proof.
const FREE_RUN: u64 = 16;

#[derive(Debug)]
pub(crate) struct Fixed<'a> {
    annotated: Annotated<'a>,
    restarts: Option<RestartPolicy>,
    relaxation: Option<&'a Relaxation>,
    runs: u64,
    /// In the current run.
    conflicts: u64,
}

impl<'a> Fixed<'a> {
    pub(crate) fn new(searcher: &Searcher<'a>) -> Self {
        let search = &searcher.board.model().search;
        let relaxation = search.relaxation.as_ref().filter(|_| searcher.cost.is_some());
        let restarts = search.restarts.or(relaxation.map(|_| DEFAULT_RESTARTS));
        Self { annotated: Annotated::new(searcher), restarts, relaxation, runs: 0, conflicts: 0 }
    }

    fn restart(&mut self, searcher: &mut Searcher) {
        (self.runs, self.conflicts) = (self.runs + 1, 0);
        let mut kept = Vec::new();
        let keeps = !searcher.guide.is_empty() && !self.runs.is_multiple_of(FREE_RUN);
        if let Some(Relaxation { terms, percent }) = self.relaxation.filter(|_| keeps) {
            searcher.engine.spend(terms.len());
            for &term in terms {
                let view = searcher.view(term);
                let value = searcher.guide.lb(view);
                if searcher.rng.u8(..100) < *percent {
                    kept.extend([view.at_least(value), view.at_most(value)]);
                }
            }
        }
        searcher.assume(kept);
        searcher.restart();
    }
}

impl Brancher for Fixed<'_> {
    fn decide(&mut self, searcher: &mut Searcher) -> Option<Bound> {
        let annotated = self.annotated.decide(searcher);
        annotated.or_else(|| searcher.engine.most_active().map(|lit| searcher.engine.meaning(lit)))
    }

    fn after_conflict(&mut self, searcher: &mut Searcher, glue: u32) {
        self.annotated.after_conflict(searcher, glue);
        self.conflicts += 1;
        if self.restarts.is_some_and(|policy| self.conflicts >= run_length(policy, self.runs)) {
            self.restart(searcher);
        }
    }

    fn at_root(&mut self) {
        self.annotated.at_root();
    }

    fn after_run(&mut self, searcher: &mut Searcher) {
        self.annotated.after_run(searcher);
        if self.relaxation.is_some() {
            self.restart(searcher);
        }
    }
}
