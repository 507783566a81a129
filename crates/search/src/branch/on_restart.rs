//! The search of a model that uses `on_restart`. Each *run* assumes the values that the model asks for, and
//! ends at a solution, at a refutation or at the model's limit on conflicts.
//!
//! Learned clauses do not rest on assumptions, so they last from run to run. But one may refute a run before
//! the model's own bookkeeping has followed from its values. So an engine that never learns works that out.

use lacuna_core::{Bound, Bounds, Engine};
use lacuna_model::{Echo, RestartPolicy, Term};
use lacuna_params as params;

use super::{Annotated, Brancher, Vsids, WarmStart};
use crate::restarts::run_length;
use crate::{Budget, Searcher, Stop};

/// How a run has ended, in the numbers of MiniZinc's `STATUS`. No run goes on to its own optimum.
#[derive(Clone, Copy, Debug)]
enum Status {
    Start = 1,
    Unknown = 2,
    Refuted = 3,
    Solved = 4,
}

pub(crate) struct OnRestart<'a> {
    rules: &'a lacuna_model::OnRestart,
    annotated: Option<Annotated<'a>>,
    vsids: Vsids,
    policy: Option<RestartPolicy>,
    /// The engine that never learns, if there are last values or markers.
    bookkeeper: Option<Searcher<'a>>,
    /// By rule: the last value of its source, once that has had one.
    last_values: Vec<Option<i64>>,
    /// The values of the current run, and those of the last if that was refuted.
    settings: Vec<(Term, i64)>,
    refuted: Option<Vec<(Term, i64)>>,
    /// Whether a marker has been seen to hold.
    is_marked: bool,
    runs: u64,
    /// In the current run.
    conflicts: u64,
}

/// Decides a bound, and propagates. Returns `false` if that fails.
fn impose(engine: &mut Engine, bound: Bound) -> bool {
    if engine.holds(bound) || engine.holds(!bound) {
        return engine.holds(bound);
    }
    engine.decide(bound);
    engine.propagate_for(params::SLICE.get()) == Ok(true)
}

impl<'a> OnRestart<'a> {
    /// Begins the first run.
    pub(crate) fn new(searcher: &mut Searcher<'a>) -> Self {
        let search = &searcher.model().search;
        let (rules, is_free) = (&search.on_restart, searcher.options().is_free);
        let luby = RestartPolicy::Luby(params::RELAXATION_LUBY.get());
        let keeps_books = !rules.last_values.is_empty() || !rules.markers.is_empty();
        let mut brancher = Self {
            rules,
            annotated: (!is_free).then(|| Annotated::new(searcher).after(WarmStart::new(searcher))),
            vsids: Vsids::new(searcher),
            policy: search.restarts.or(is_free.then_some(luby)),
            bookkeeper: keeps_books.then(|| searcher.sibling()),
            last_values: vec![None; rules.last_values.len()],
            settings: Vec::new(),
            refuted: None,
            is_marked: false,
            runs: 0,
            conflicts: 0,
        };
        brancher.begin_run(searcher, Status::Start);
        brancher
    }

    fn begin_run(&mut self, searcher: &mut Searcher, status: Status) {
        let lacuna_model::OnRestart { statuses, uniforms, last_values, solution_values, .. } =
            self.rules;
        self.settings = statuses.iter().map(|&term| (term, status as i64)).collect();
        let known = last_values.iter().zip(&self.last_values);
        self.settings.extend(known.filter_map(|(echo, &value)| Some((echo.target, value?))));
        let draw =
            |&(term, least, most): &(Term, i64, i64)| (term, searcher.rng().i64(least..=most));
        self.settings.extend(uniforms.iter().map(draw));
        if !searcher.phases().is_empty() {
            let value =
                |echo: &Echo| (echo.target, searcher.phases().lb(searcher.view(echo.source)));
            self.settings.extend(solution_values.iter().map(value));
        }
        let last_values = self.last_values.clone();
        self.keep_books();
        if self.is_marked {
            searcher.control().complete();
        } else if uniforms.is_empty()
            && self.refuted.as_ref() == Some(&self.settings)
            && last_values == self.last_values
        {
            log::warn!("stopping, since `on_restart` would repeat a refuted run for ever");
            searcher.control().give_up();
        }
        let bounds =
            self.settings.iter().flat_map(|&(term, value)| searcher.view(term).fixing(value));
        searcher.assume(bounds.collect());
        searcher.restart();
        searcher.engine_mut().spend(100 + 10 * self.settings.len());
        self.conflicts = 0;
        self.at_root();
    }

    /// Notes what follows from the settings alone, up to the first that fails.
    fn keep_books(&mut self) {
        let Some(mut bookkeeper) = self.bookkeeper.take() else { return };
        if bookkeeper.search(&mut (), Budget::work(0)) != Stop::Refuted {
            let is_consistent = self.settings.iter().all(|&(term, value)| {
                let bounds = bookkeeper.view(term).fixing(value);
                bounds.into_iter().all(|bound| impose(bookkeeper.engine_mut(), bound))
            });
            self.note_last_values(&bookkeeper);
            self.is_marked |= is_consistent && self.is_marked_in(&bookkeeper);
            bookkeeper.engine_mut().backtrack(0);
            self.bookkeeper = Some(bookkeeper);
        }
    }

    fn note_last_values(&mut self, searcher: &Searcher) {
        for (echo, last) in self.rules.last_values.iter().zip(&mut self.last_values) {
            *last = searcher.engine().fixed(searcher.view(echo.source)).or(*last);
        }
    }

    fn is_marked_in(&self, searcher: &Searcher) -> bool {
        self.rules.markers.iter().any(|&marker| searcher.engine().lb(searcher.view(marker)) == 1)
    }

    fn end_run(&mut self, searcher: &mut Searcher, status: Status) {
        self.runs += 1;
        self.refuted = matches!(status, Status::Refuted).then(|| self.settings.clone());
        self.begin_run(searcher, status);
    }
}

impl Brancher for OnRestart<'_> {
    fn decide(&mut self, searcher: &mut Searcher) -> Option<Bound> {
        self.note_last_values(searcher);
        searcher.engine_mut().spend(self.last_values.len());
        // A marker holds only where the model makes it.
        let unmark = |searcher: &Searcher| {
            let mut markers = self.rules.markers.iter().map(|&marker| searcher.view(marker));
            markers
                .find(|&view| searcher.engine().fixed(view).is_none())
                .map(|view| view.at_most(0))
        };
        let annotated = self.annotated.as_mut().and_then(|annotated| annotated.decide(searcher));
        annotated.or_else(|| unmark(searcher)).or_else(|| self.vsids.decide(searcher))
    }

    fn after_conflict(&mut self, searcher: &mut Searcher, lbd: u32) {
        match &mut self.annotated {
            Some(annotated) => annotated.after_conflict(searcher, lbd),
            None => self.vsids.after_conflict(searcher, lbd),
        }
        self.conflicts += 1;
        if self.policy.is_some_and(|policy| self.conflicts >= run_length(policy, self.runs)) {
            self.end_run(searcher, Status::Unknown);
        }
    }

    fn at_root(&mut self) {
        if let Some(annotated) = &mut self.annotated {
            annotated.at_root();
        }
    }

    fn after_solution(&mut self, searcher: &mut Searcher) {
        if let Some(annotated) = &mut self.annotated {
            annotated.after_solution(searcher);
        }
        let value = |term: Term| searcher.phases().lb(searcher.view(term));
        self.last_values =
            self.rules.last_values.iter().map(|echo| Some(value(echo.source))).collect();
        self.is_marked |= self.rules.markers.iter().any(|&marker| value(marker) == 1);
        self.end_run(searcher, Status::Solved);
    }

    fn after_exhaustion(&mut self, searcher: &mut Searcher) {
        self.end_run(searcher, Status::Refuted);
    }
}
