//! One engine, and the loop that every search runs on it.

use fastrand::Rng;
use lacuna_core::{Bound, Conflict, Engine, Learned, SignedVar, View};
use lacuna_lower::{Lowered, Settings, lower};
use lacuna_model::{Assignment, Model, Term, Var};
use lacuna_params as params;
use lacuna_structure::Parts;

use crate::branch::{Brancher, Completion, SolutionPhases};
use crate::creep::Creep;
use crate::reduction::Reductions;
use crate::{Checks, Control, Options, Output, Peers, Solutions, Statistics};

/// What it costs to build an engine, for each literal of its clauses.
const BUILDING_WORK: u64 = 2;
/// The conflicts that an engine may take to extend given values to a solution.
const ADOPTION_CONFLICTS: u64 = 200;

/// What is to be solved, how, and for whom.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    /// The model, after presolve.
    pub model: &'a Model,
    /// What that model is guessed to be. A search that follows annotations or lists solutions does without.
    pub parts: Option<&'a Parts>,
    /// The user's choices.
    pub options: &'a Options,
    /// Where solutions and bounds go.
    pub solutions: &'a dyn Solutions,
    /// What ends the search.
    pub control: &'a dyn Control,
    /// The other workers.
    pub peers: &'a dyn Peers,
    /// What tells printed solutions apart.
    pub output: &'a dyn Output,
}

/// Why the loop has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// Every variable of the model has a value.
    Solution,
    /// The root has failed.
    Refuted,
    /// The assumptions have failed.
    Exhausted,
    /// The budget is spent, the brancher has asked for it, or the whole search is over.
    Paused,
}

/// How much more the loop may do.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// In the steps of [`Engine::work`].
    pub work: u64,
    /// In conflicts.
    pub conflicts: u64,
}

impl Budget {
    /// This much work, with any number of conflicts.
    pub fn work(work: u64) -> Self {
        Self { work, conflicts: u64::MAX }
    }

    /// This many conflicts, with any amount of work.
    pub fn conflicts(conflicts: u64) -> Self {
        Self { work: u64::MAX, conflicts }
    }
}

/// An engine with the model on it. Between two calls of [`search`](Self::search), the engine stays
/// where it stood, so a paused search can go on.
pub struct Searcher<'a> {
    problem: Problem<'a>,
    lowered: Lowered,
    phases: SolutionPhases,
    completion: Completion,
    rng: Rng,
    /// The bounds that hold on the first level, for now.
    assumptions: Vec<Bound>,
    building_work: u64,
    restarts: u64,
    imports: u64,
    reductions: Reductions,
    creep: Creep,
    /// The planted solution, while the root still admits it.
    planted: Option<SolutionPhases>,
}

impl<'a> Searcher<'a> {
    /// Lowers the model onto a new engine.
    pub fn new(problem: Problem<'a>, seed: u64) -> Self {
        Self::build(problem, seed, false)
    }

    fn build(problem: Problem<'a>, seed: u64, relaxes: bool) -> Self {
        let Problem { model, options, .. } = problem;
        let Checks { is_frugal, is_wary, is_restless, .. } = *options.checks();
        let lowered =
            lower(model, Settings { filtering: options.filtering, relaxes, is_frugal, is_wary });
        let mut searcher = Self {
            building_work: BUILDING_WORK * lowered.engine().reduction_cost(),
            problem,
            completion: Completion::new(model, &lowered),
            lowered,
            phases: SolutionPhases::default(),
            rng: Rng::with_seed(seed),
            assumptions: Vec::new(),
            restarts: 0,
            imports: 0,
            reductions: Reductions::new(is_restless),
            creep: Creep::new(model, is_wary),
            planted: None,
        };
        // A listing excludes each solution in the end.
        if let Some(planted) = &options.checks().planted
            && !options.lists(model)
        {
            // Once the whole search is over, a long propagation gives up.
            let is_adopted = searcher.adopt(planted);
            assert!(
                is_adopted || problem.control.is_over(),
                "the engine refuses the planted solution"
            );
            searcher.planted = is_adopted.then(|| std::mem::take(&mut searcher.phases));
        }
        searcher
    }

    /// A searcher on the same problem, with an engine of its own.
    pub fn sibling(&mut self) -> Self {
        Self::new(self.problem, self.rng.u64(..))
    }

    /// The same, with the linear relaxation.
    pub(crate) fn relaxed_sibling(&mut self) -> Self {
        Self::build(self.problem, self.rng.u64(..), true)
    }

    /// About what it costs to build a sibling.
    pub fn building_work(&self) -> u64 {
        self.building_work
    }

    /// What it solves, how, and for whom.
    pub fn problem(&self) -> Problem<'a> {
        self.problem
    }

    /// The model that it solves.
    pub fn model(&self) -> &'a Model {
        self.problem.model
    }

    /// What that model is guessed to be, in a free search.
    pub(crate) fn parts(&self) -> Option<&'a Parts> {
        self.problem.parts
    }

    /// The user's choices.
    pub fn options(&self) -> &'a Options {
        self.problem.options
    }

    /// Where its solutions and bounds go.
    pub fn solutions(&self) -> &'a dyn Solutions {
        self.problem.solutions
    }

    /// What ends the search.
    pub fn control(&self) -> &'a dyn Control {
        self.problem.control
    }

    /// The other workers.
    pub fn peers(&self) -> &'a dyn Peers {
        self.problem.peers
    }

    /// What tells printed solutions apart.
    pub(crate) fn output(&self) -> &'a dyn Output {
        self.problem.output
    }

    /// What the model is in the engine.
    #[inline]
    pub fn lowered(&self) -> &Lowered {
        &self.lowered
    }

    pub(crate) fn lowered_mut(&mut self) -> &mut Lowered {
        &mut self.lowered
    }

    /// The engine, to read.
    #[inline]
    pub fn engine(&self) -> &Engine {
        self.lowered.engine()
    }

    /// The engine, to move.
    #[inline]
    pub fn engine_mut(&mut self) -> &mut Engine {
        self.lowered.engine_mut()
    }

    /// Its source of random choices.
    #[inline]
    pub fn rng(&mut self) -> &mut Rng {
        &mut self.rng
    }

    pub(crate) fn engine_and_rng(&mut self) -> (&mut Engine, &mut Rng) {
        (self.lowered.engine_mut(), &mut self.rng)
    }

    /// The solution that it stays close to.
    #[inline]
    pub(crate) fn phases(&self) -> &SolutionPhases {
        &self.phases
    }

    /// What better solutions make smaller.
    #[inline]
    pub fn cost(&self) -> Option<View> {
        self.lowered.cost()
    }

    /// All the work that its engine has done.
    #[inline]
    pub fn work(&self) -> u64 {
        self.engine().work()
    }

    /// All the conflicts that its engine has met.
    #[inline]
    pub fn conflicts(&self) -> u64 {
        self.engine().counters().conflicts
    }

    /// The view of a term that the model's search mentions.
    pub(crate) fn view(&self, term: Term) -> View {
        self.lowered.view(term).expect("it was lowered")
    }

    /// Goes back to the root, and sets the assumptions for the searches that follow.
    pub fn assume(&mut self, assumptions: Vec<Bound>) {
        self.engine_mut().backtrack(0);
        self.assumptions = assumptions;
    }

    /// Undoes every decision, and keeps the assumptions.
    pub fn restart(&mut self) {
        self.restarts += 1;
        let level = u32::from(!self.assumptions.is_empty());
        self.engine_mut().backtrack(level);
    }

    /// The same, but keeps the decisions that VSIDS would only take again.
    pub(crate) fn restart_reusing_trail(&mut self) {
        self.restarts += 1;
        let floor = u32::from(!self.assumptions.is_empty());
        let level = self.engine_mut().reusable_levels(floor);
        self.engine_mut().backtrack(level);
    }

    /// The work that a step may take which is lost if it is cut short, such as one propagation or the
    /// search of one neighbourhood. It grows with the work so far, so that any step ends in time.
    pub(crate) fn patience(&self) -> u64 {
        const SHARE_OF_PAST: u64 = 8;
        let least = (10 * params::SLICE.get()).max(2 * self.slice());
        self.work() / SHARE_OF_PAST + if self.options().checks().is_restless { 1 } else { least }
    }

    /// The work that a subsolver gets at a time: enough for a few descents, however large the model is.
    pub fn slice(&self) -> u64 {
        params::SLICE.get().max(params::SLICE_PER_VARIABLE.get() * self.engine().slots() as u64)
    }

    /// Propagates to the end. It postpones the rest if that creeps, or if it is below the root and has
    /// run out of patience after `last_work`. It gives up, and returns `false`, if the whole search ends
    /// in the meantime.
    pub(crate) fn propagate(&mut self, last_work: u64) -> Result<bool, Conflict> {
        /// For tests, in which propagations should often be cut short.
        const RESTLESS_STRIDE: u64 = 20;
        let Problem { options, control, .. } = self.problem;
        let engine = self.lowered.engine_mut();
        let started = engine.work();
        let stride = match self.creep.count() {
            _ if options.checks().is_wary => 1,
            _ if options.checks().is_restless => RESTLESS_STRIDE,
            0 => params::SLICE.get(),
            _ => params::CREEP_STRIDE.get(),
        };
        if engine.propagate_for(stride)? {
            return Ok(true);
        }
        let deadline = last_work.saturating_add(self.patience());
        let engine = self.lowered.engine_mut();
        self.creep.begin_propagation();
        let mut moved = Vec::new();
        while !engine.propagate_noting(stride, &mut moved)? {
            let is_overdue = engine.level() > 0 && engine.work() > deadline;
            if self.creep.after_moves(engine, &moved) || is_overdue {
                return engine.postpone().map(|()| true);
            }
            moved.clear();
            if options.longest_propagation.is_some_and(|longest| engine.work() - started > longest)
            {
                control.give_up();
            }
            if control.is_over() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Decides, propagates and learns, from where the engine stands.
    pub fn search(&mut self, brancher: &mut impl Brancher, budget: Budget) -> Stop {
        let last_work = self.work().saturating_add(budget.work);
        let last_conflict = self.conflicts().saturating_add(budget.conflicts);
        self.reductions.hear(self.control().is_short_of_memory());
        loop {
            let outcome = self.propagate(last_work);
            let engine = self.lowered.engine_mut();
            if outcome == Ok(false) {
                return Stop::Paused;
            } else if outcome.is_err() {
                match engine.learn() {
                    Learned::Refuted => return Stop::Refuted,
                    Learned::Exhausted => return Stop::Exhausted,
                    Learned::Clause { lbd } => {
                        self.creep.after_conflict(engine);
                        self.check_planted();
                        brancher.after_conflict(self, lbd);
                    }
                }
            } else if self.creep.has_news() {
                engine.backtrack(0);
                self.creep.respond(self.problem.model, &mut self.lowered);
            } else if self.reductions.is_due(engine) {
                self.reductions.run(engine);
            } else if engine.level() == 0 && !self.assumptions.is_empty() {
                self.completion.follow_level(0);
                brancher.at_root();
                if !engine.assume(self.assumptions.iter().copied()) {
                    return Stop::Exhausted;
                }
            } else if engine.work() >= last_work || engine.counters().conflicts >= last_conflict {
                return Stop::Paused;
            } else {
                self.completion.follow_level(engine.level());
                match brancher.decide(self).or_else(|| self.complete()) {
                    _ if brancher.wants_to_stop() => return Stop::Paused,
                    Some(bound) => {
                        self.engine_mut().decide(bound);
                        self.creep.after_decision(self.lowered.engine(), bound);
                    }
                    None if self.engine().has_postponed() => {}
                    None => return Stop::Solution,
                }
            }
        }
    }

    /// The next decision on what the brancher has left open.
    fn complete(&mut self) -> Option<Bound> {
        let decision = self.completion.next(&self.lowered, &self.phases)?;
        Some(self.steady(decision))
    }

    /// The decision to take in the place of a freely chosen one, so that no bound creeps.
    #[inline]
    pub fn steady(&mut self, decision: Bound) -> Bound {
        self.creep.steady(&mut self.lowered, decision)
    }

    pub(crate) fn is_creeping(&self, var: SignedVar) -> bool {
        self.creep.contains(var)
    }

    fn check_planted(&self) {
        if let Some(planted) = &self.planted {
            let is_excluded =
                self.engine().latest_nogood().all(|bound| planted.verdict(bound) == Some(true));
            assert!(!is_excluded, "a learned clause excludes the planted solution");
        }
    }

    /// Saves the phases of the solution at which the engine stands, and offers it to the incumbent.
    pub(crate) fn publish(&mut self, method: Option<&'static str>) {
        self.save_phases();
        self.solutions().offer(self.lowered.images().assignment(self.engine()), method);
    }

    /// From now on, stays close to the solution at which the engine stands.
    pub(crate) fn save_phases(&mut self) {
        self.phases.record(self.lowered.engine());
        self.completion.sort_starts(&self.lowered);
    }

    /// From now on, stays close to a solution that it has saved before.
    pub(crate) fn set_phases(&mut self, phases: &SolutionPhases) {
        self.phases.clone_from(phases);
    }

    /// Looks for a solution with these values. If there is one, the engine stands at it.
    pub(crate) fn extend(&mut self, values: impl IntoIterator<Item = (Var, i64)>) -> bool {
        let bounds = values.into_iter().flat_map(|(var, value)| self.lowered.fixing(var, value));
        self.assume(bounds.collect());
        let stop = self.search(&mut (), Budget::conflicts(ADOPTION_CONFLICTS));
        self.assumptions.clear();
        if stop != Stop::Solution {
            self.engine_mut().backtrack(0);
        }
        stop == Stop::Solution
    }

    /// Saves the phases of a solution from another engine, if the root admits it.
    pub(crate) fn adopt(&mut self, values: &Assignment) -> bool {
        let model = self.model();
        let mut matters = vec![true; model.domains.len()];
        for &(var, present) in &model.optional {
            matters[var.index()] = values.holds(present);
        }
        let vars = model.vars().filter(|var| matters[var.index()]);
        let is_solution = self.extend(vars.map(|var| (var, values.value(var))));
        if is_solution {
            self.save_phases();
        }
        self.engine_mut().backtrack(0);
        is_solution
    }

    /// Tells the incumbent of the bound that its root has reached. It must admit every better solution.
    pub fn share_bound(&self) {
        if let Some(cost) = self.cost() {
            self.solutions().raise_bound(self.engine().root_lb(cost));
        }
    }

    /// From now on, allows only solutions that cost at most this.
    pub(crate) fn limit_cost(&mut self, most: i64) {
        self.assume(Vec::new());
        let Some(cost) = self.cost() else { return };
        self.planted.take_if(|planted| planted.lb(cost) > most);
        self.engine_mut().add_fact(cost.at_most(most));
    }

    /// The bounds that another solution must break, if it is to differ on the outputs from the one at
    /// which the engine stands. Whether each is among them depends only on earlier ones.
    pub(crate) fn distinguishing_values(&self) -> Vec<Bound> {
        let values = self.lowered.images().assignment(self.engine());
        let distinguishing = self.output().distinguishing(&values).into_iter();
        distinguishing.flat_map(|var| self.lowered.fixing(var, values.value(var))).collect()
    }

    pub(crate) fn count_imports(&mut self, count: u64) {
        self.imports += count;
    }

    /// What its engine has done so far.
    pub fn statistics(&self) -> Statistics {
        let (engine, counters) = (self.engine(), self.engine().counters());
        let mut statistics = Statistics {
            nodes: counters.decisions,
            failures: counters.conflicts,
            restarts: self.restarts,
            imports: self.imports,
            nogoods: counters.nogoods,
            kept_nogoods: engine.kept_nogoods() as u64,
            vivified: counters.vivified,
            backjumps: counters.backjumps,
            creeping: self.creep.count(),
            work: engine.work(),
            peak_depth: counters.peak_depth,
            int_variables: self.completion.integers(),
            bool_variables: self.completion.booleans(),
            ..Statistics::default()
        };
        for (name, count, tally) in engine.tallies() {
            statistics.propagators += count;
            statistics.rules.insert(name, tally);
        }
        statistics
    }
}
