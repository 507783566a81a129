//! The fixed search: the model's annotations, and then VSIDS. It
//! restarts only as the model asks, and keeps part of the best solution then if the model asks.

use lacuna_core::{Bound, Bounds};
use lacuna_model::{Relaxation, RestartPolicy};
use lacuna_params as params;

use super::folding::Folding;
use super::scout::Scout;
use super::{Annotated, Brancher, WarmStart};
use crate::restarts::run_length;
use crate::{Searcher, Stop};

/// One run of `relax_and_reconstruct` in this many keeps nothing, so that it can end in a proof.
const RELAXATION_FREE_RUN: u64 = 16;

/// Why the search must pause before its next decision.
#[derive(Clone, Copy, Debug)]
enum Errand {
    Fold,
    /// For this decision.
    Scout(Bound),
}

pub(crate) struct Fixed<'a> {
    annotated: Annotated<'a>,
    restarts: Option<RestartPolicy>,
    relaxation: Option<&'a Relaxation>,
    runs: u64,
    /// In the current run.
    conflicts: u64,
    errand: Option<Errand>,
    /// `None` where the first level or the decisions are needed for something else.
    folding: Option<Folding>,
    scout: Option<Scout>,
    /// The decisions that lead back to where the scout set out, last first.
    way_back: Vec<Bound>,
}

impl<'a> Fixed<'a> {
    pub(crate) fn new(searcher: &Searcher<'a>) -> Self {
        let search = &searcher.model().search;
        let relaxation = search.relaxation.as_ref().filter(|_| searcher.cost().is_some());
        let restarts = search
            .restarts
            .or(relaxation.map(|_| RestartPolicy::Luby(params::RELAXATION_LUBY.get())));
        let lists = searcher.options().lists(searcher.model());
        Self {
            annotated: Annotated::new(searcher).after(WarmStart::new(searcher)),
            restarts,
            relaxation,
            runs: 0,
            conflicts: 0,
            errand: None,
            folding: (relaxation.is_none() && !lists).then(Folding::default),
            scout: None,
            way_back: Vec::new(),
        }
    }

    /// Hears that the assumptions are no longer its own.
    fn start_afresh(&mut self) {
        self.way_back.clear();
        if let Some(folding) = &mut self.folding {
            *folding = Folding::default();
        }
        if let Some(scout) = &mut self.scout {
            scout.forget();
        }
    }

    /// The next of the decisions that it had taken before the scout set out, while they can be taken.
    fn retrace(&mut self, searcher: &Searcher) -> Option<Bound> {
        while let Some(bound) = self.way_back.pop() {
            self.annotated.at_root();
            if searcher.engine().holds(!bound) {
                self.way_back.clear();
            } else if !searcher.engine().holds(bound) {
                return Some(bound);
            }
        }
        None
    }

    fn needs_a_scout(&self, searcher: &Searcher, decision: Bound) -> bool {
        let branch = searcher.engine().decisions().chain([decision]);
        searcher.is_creeping(decision.var)
            && !self.scout.as_ref().is_some_and(|scout| scout.vouches_for(branch))
    }

    fn send_scout(&mut self, searcher: &mut Searcher, decision: Bound) {
        let branch: Vec<_> = searcher.engine().decisions().collect();
        let scout = self.scout.get_or_insert_with(|| Scout::new(searcher));
        let outcome = scout.explore(searcher, &branch, decision);
        self.way_back = branch.into_iter().chain([decision]).rev().collect();
        self.annotated.at_root();
        if outcome == Err(Stop::Exhausted) {
            self.after_exhaustion(searcher);
        }
    }

    fn restart(&mut self, searcher: &mut Searcher) {
        (self.runs, self.conflicts) = (self.runs + 1, 0);
        self.start_afresh();
        let mut kept = Vec::new();
        let keeps = !searcher.phases().is_empty() && !self.runs.is_multiple_of(RELAXATION_FREE_RUN);
        if let Some(Relaxation { terms, percent }) = self.relaxation.filter(|_| keeps) {
            searcher.engine_mut().spend(terms.len());
            for &term in terms {
                let view = searcher.view(term);
                let value = searcher.phases().lb(view);
                if searcher.rng().u8(..100) < *percent {
                    kept.extend(view.fixing(value));
                }
            }
        }
        searcher.assume(kept);
        searcher.restart();
    }
}

impl Brancher for Fixed<'_> {
    fn decide(&mut self, searcher: &mut Searcher) -> Option<Bound> {
        if let Some(bound) = self.retrace(searcher) {
            return Some(bound);
        }
        let Some(decision) = self.annotated.decide(searcher) else {
            let lit = searcher.engine_mut().best_by_vsids()?;
            return Some(searcher.steady(searcher.engine().meaning(lit)));
        };
        if let Some(folding) = &mut self.folding {
            folding.follow(searcher);
            if folding.is_due(searcher) {
                self.errand = Some(Errand::Fold);
            }
        }
        if self.needs_a_scout(searcher, decision) {
            self.errand = Some(Errand::Scout(decision));
        }
        Some(decision)
    }

    fn wants_to_stop(&self) -> bool {
        self.errand.is_some()
    }

    fn after_pause(&mut self, searcher: &mut Searcher) {
        match (self.errand.take(), &mut self.folding) {
            (Some(Errand::Scout(decision)), _) => self.send_scout(searcher, decision),
            (Some(Errand::Fold), Some(folding)) => folding.fold(searcher),
            _ => {}
        }
    }

    fn after_conflict(&mut self, searcher: &mut Searcher, lbd: u32) {
        self.annotated.after_conflict(searcher, lbd);
        self.way_back.clear();
        if let Some(folding) = &mut self.folding {
            folding.after_conflict();
        }
        self.conflicts += 1;
        if self.restarts.is_some_and(|policy| self.conflicts >= run_length(policy, self.runs)) {
            self.restart(searcher);
        }
    }

    fn at_root(&mut self) {
        self.annotated.at_root();
    }

    fn after_exhaustion(&mut self, searcher: &mut Searcher) {
        self.way_back.clear();
        self.annotated.at_root();
        match &mut self.folding {
            Some(folding) => folding.unfold(searcher),
            None => self.after_solution(searcher),
        }
    }

    fn after_solution(&mut self, searcher: &mut Searcher) {
        self.annotated.after_solution(searcher);
        self.start_afresh();
        if self.relaxation.is_some() {
            self.restart(searcher);
        }
    }
}
