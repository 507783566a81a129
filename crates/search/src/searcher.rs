//! One engine, and the loop that every tactic runs on it.

use fastrand::Rng;
use lacuna_core::{Bound, Conflict, Engine, Learned, SignedVar, View};
use lacuna_model::{Assignment, Term, Var};

use crate::Statistics;
use crate::board::Board;
use crate::branch::{Brancher, Completion, Guide};
use crate::creep::Creep;
use crate::forgetting::Forgetting;
use crate::lower::{Images, Lowered, Orders, Posted, Precedences, Unnamed, lower};

/// The conflicts that it may take to turn values for the main variables into a solution.
const ADOPTION_CONFLICTS: u64 = 200;
/// The work after which a propagation looks whether the search is over.
const STRIDE: u64 = 200_000;
/// The same, once some bound has crept.
const SHORT_STRIDE: u64 = 300;

/// Why the loop has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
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
pub(crate) struct Budget {
    pub(crate) work: u64,
    pub(crate) conflicts: u64,
}

impl Budget {
    pub(crate) fn work(work: u64) -> Self {
        Self { work, conflicts: u64::MAX }
    }

    pub(crate) fn conflicts(conflicts: u64) -> Self {
        Self { work: u64::MAX, conflicts }
    }
}

pub(crate) struct Searcher<'a> {
    pub(crate) board: &'a Board<'a>,
    pub(crate) engine: Engine,
    pub(crate) images: Images,
    pub(crate) precedences: Precedences,
    pub(crate) orders: Orders,
    pub(crate) resources: Vec<Posted>,
    pub(crate) unnamed: Vec<Unnamed>,
    /// What better solutions make smaller.
    pub(crate) cost: Option<View>,
    pub(crate) guide: Guide,
    pub(crate) completion: Completion,
    pub(crate) rng: Rng,
    /// The bounds that hold on the first level, for now.
    assumptions: Vec<Bound>,
    restarts: u64,
    forgetting: Forgetting,
    creep: Creep,
    /// The planted solution, while the root still admits it.
    planted: Option<Guide>,
}

impl<'a> Searcher<'a> {
    pub(crate) fn new(board: &'a Board<'a>, seed: u64) -> Self {
        let Lowered { engine, images, precedences, orders, resources, unnamed, helpers, cost } =
            lower(board.model(), board.options);
        let mut searcher = Self {
            board,
            completion: Completion::new(board.model(), &engine, &images, &resources),
            engine,
            images,
            precedences,
            orders,
            resources,
            unnamed,
            cost,
            guide: Guide::default(),
            rng: Rng::with_seed(seed),
            assumptions: Vec::new(),
            restarts: 0,
            forgetting: Forgetting::new(board.options.checks.is_restless),
            creep: Creep::new(board.model(), helpers, board.options.checks.is_wary),
            planted: None,
        };
        // A listing excludes each solution in the end.
        let is_listing = board.options.lists(board.model());
        if let Some(planted) = board.options.checks.planted.as_ref().filter(|_| !is_listing) {
            assert!(searcher.adopt(planted), "the engine refuses the planted solution");
            searcher.planted = Some(std::mem::take(&mut searcher.guide));
        }
        searcher
    }

    /// The view of a term that the model's search mentions.
    pub(crate) fn view(&self, term: Term) -> View {
        self.images.view(&self.engine, term).expect("it was lowered")
    }

    /// Goes back to the root, and sets the assumptions for the searches that follow.
    pub(crate) fn assume(&mut self, assumptions: Vec<Bound>) {
        self.engine.backtrack(0);
        self.assumptions = assumptions;
    }

    pub(crate) fn restart(&mut self) {
        self.restarts += 1;
        self.engine.backtrack(u32::from(!self.assumptions.is_empty()));
    }

    /// Propagates to the end, or postpones the rest if it creeps. It gives up, and returns `false`,
    /// if the whole search ends in the meantime.
    pub(crate) fn propagate(&mut self) -> Result<bool, Conflict> {
        let started = self.engine.work();
        let stride = match self.creep.count() {
            _ if self.board.options.checks.is_wary => 1,
            0 => STRIDE,
            _ => SHORT_STRIDE,
        };
        if self.engine.propagate_for(stride)? {
            return Ok(true);
        }
        self.creep.begin_propagation();
        let mut moved = Vec::new();
        while !self.engine.propagate_noting(stride, &mut moved)? {
            if self.creep.after_moves(&self.engine, &moved) {
                return self.engine.postpone().map(|()| true);
            }
            moved.clear();
            let longest = self.board.options.longest_propagation;
            if longest.is_some_and(|longest| self.engine.work() - started > longest) {
                self.board.give_up();
            }
            if self.board.is_over() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Decides, propagates and learns, from where the engine stands.
    pub(crate) fn search(&mut self, brancher: &mut impl Brancher, budget: Budget) -> Stop {
        let last_work = self.engine.work().saturating_add(budget.work);
        let last_conflict = self.engine.counters().conflicts.saturating_add(budget.conflicts);
        self.forgetting.hear(self.board.is_short_of_memory());
        loop {
            let outcome = self.propagate();
            if outcome == Ok(false) {
                return Stop::Paused;
            } else if outcome.is_err() {
                match self.engine.learn() {
                    Learned::Refuted => return Stop::Refuted,
                    Learned::Exhausted => return Stop::Exhausted,
                    Learned::Clause { glue } => {
                        self.check_planted();
                        self.creep.after_conflict(&self.engine);
                        brancher.after_conflict(self, glue);
                    }
                }
            } else if self.creep.has_news() {
                self.engine.backtrack(0);
                self.creep.respond(
                    self.board.model(),
                    &mut self.engine,
                    &self.images,
                    self.precedences,
                    &self.orders,
                );
            } else if self.forgetting.is_due(&self.engine) {
                self.forgetting.run(&mut self.engine);
            } else if self.engine.level() == 0 && !self.assumptions.is_empty() {
                self.completion.cursor.follow(0);
                brancher.at_root();
                if !self.engine.assume(self.assumptions.iter().copied()) {
                    return Stop::Exhausted;
                }
            } else if self.engine.work() >= last_work
                || self.engine.counters().conflicts >= last_conflict
            {
                return Stop::Paused;
            } else {
                self.completion.cursor.follow(self.engine.level());
                match brancher.decide(self).or_else(|| self.complete()) {
                    _ if brancher.wants_to_stop() => return Stop::Paused,
                    Some(bound) => {
                        self.engine.decide(bound);
                        self.creep.after_decision(&self.engine, bound);
                    }
                    None if self.engine.has_postponed() => {}
                    None => return Stop::Solution,
                }
            }
        }
    }

    /// The next decision on what the brancher has left open.
    fn complete(&mut self) -> Option<Bound> {
        let decision = self.completion.next(&self.engine, &self.images, &self.guide)?;
        Some(self.steady(decision))
    }

    /// The decision to take in the place of a freely chosen one, so that no bound creeps.
    #[inline]
    pub(crate) fn steady(&mut self, decision: Bound) -> Bound {
        self.creep.steady(&mut self.engine, decision)
    }

    pub(crate) fn is_creeping(&self, var: SignedVar) -> bool {
        self.creep.contains(var)
    }

    fn check_planted(&self) {
        if let Some(planted) = &self.planted {
            let is_excluded =
                self.engine.latest_nogood().all(|bound| planted.verdict(bound) == Some(true));
            assert!(!is_excluded, "a learned clause excludes the planted solution");
        }
    }

    /// Takes the solution at which the engine stands as the guide, and offers it to the board.
    pub(crate) fn publish(&mut self, finder: &'static str) {
        self.follow_solution();
        self.board.offer(self.images.assignment(&self.engine), finder);
    }

    /// Takes the solution at which the engine stands as the guide.
    pub(crate) fn follow_solution(&mut self) {
        self.guide.record(&self.engine);
        self.completion.follow(&self.engine, &self.images);
    }

    /// Looks for a solution with these values. If there is one, the engine stands at it.
    pub(crate) fn extend(&mut self, values: impl IntoIterator<Item = (Var, i64)>) -> bool {
        let bounds = values
            .into_iter()
            .flat_map(|(var, value)| self.images.fixing(&self.engine, var, value));
        self.assume(bounds.collect());
        let stop = self.search(&mut (), Budget::conflicts(ADOPTION_CONFLICTS));
        self.assumptions.clear();
        if stop != Stop::Solution {
            self.engine.backtrack(0);
        }
        stop == Stop::Solution
    }

    /// Takes a solution from another engine as the guide, if the root admits it.
    pub(crate) fn adopt(&mut self, values: &Assignment) -> bool {
        let model = self.board.model();
        let mut matters = vec![true; model.domains.len()];
        model
            .optional
            .iter()
            .for_each(|&(var, present)| matters[var.index()] = values.holds(present));
        let is_solution = self.extend(
            model.vars().filter(|var| matters[var.index()]).map(|var| (var, values.value(var))),
        );
        if is_solution {
            self.follow_solution();
        }
        self.engine.backtrack(0);
        is_solution
    }

    /// From now on, allows only solutions that cost at most this.
    pub(crate) fn limit_cost(&mut self, most: i64) {
        self.assume(Vec::new());
        let Some(cost) = self.cost else { return };
        self.planted.take_if(|planted| planted.lb(cost) > most);
        self.engine.add_fact(cost.at_most(most));
    }

    /// The bounds that another solution must break, if it is to differ on the outputs from the one at
    /// which the engine stands. Whether each is among them depends only on earlier ones.
    pub(crate) fn telling_values(&self) -> Vec<Bound> {
        let (engine, images) = (&self.engine, &self.images);
        let telling = self.board.presolved.telling(&images.assignment(engine));
        telling
            .into_iter()
            .flat_map(|var| images.fixing(engine, var, images.range(engine, var).0))
            .collect()
    }

    pub(crate) fn statistics(&self) -> Statistics {
        let counters = self.engine.counters();
        let mut statistics = Statistics {
            nodes: counters.decisions,
            failures: counters.conflicts,
            restarts: self.restarts,
            nogoods: counters.nogoods,
            kept_nogoods: self.engine.kept_nogoods() as u64,
            backjumps: counters.backjumps,
            creeping: self.creep.count(),
            work: self.engine.work(),
            peak_depth: counters.peak_depth,
            int_variables: self.completion.integers,
            bool_variables: self.completion.booleans,
            ..Statistics::default()
        };
        for (name, count, tally) in self.engine.tallies() {
            statistics.propagators += count;
            statistics.rules.insert(name, tally);
        }
        statistics
    }
}
