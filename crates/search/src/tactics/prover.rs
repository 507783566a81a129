//! The proof search. Its engine admits only solutions that are better than the best, so when its
//! root fails, the search is complete.

use lacuna_core::{Bound, Bounds};
use lacuna_model::Var;

use crate::branch::{Active, Annotated, Brancher, Greedy, Guide};
use crate::searcher::{Budget, Searcher, Stop};

/// The conflicts after which a greedy construction is given up.
const GREEDY_CONFLICTS: u64 = 200;
/// A longer clause is not shared.
const MAX_SHARED: usize = 8;

/// [`Active`], with two additions. After solutions that came easily it first asks for a larger gain,
/// so that a wide objective does not creep. And it keeps short clauses for the other workers.
struct Eager {
    active: Active,
    /// How much less than the limit the next solution should cost.
    ambition: i64,
    conflicts_since_solution: u64,
    /// The variables below this number are the same in every engine. 0 if there is no other.
    common: usize,
    outbox: Vec<Box<[Bound]>>,
}

impl Brancher for Eager {
    #[inline]
    fn decide(&mut self, searcher: &mut Searcher) -> Option<Bound> {
        let engine = &searcher.engine;
        if let Some(cost) = searcher.cost.filter(|_| self.ambition > 0 && engine.level() == 0) {
            self.ambition = self.ambition.min((engine.ub(cost) - engine.lb(cost)) / 2);
            if self.ambition > 0 {
                return Some(cost.at_most(engine.ub(cost) - self.ambition));
            }
        }
        self.active.decide(searcher)
    }

    fn after_conflict(&mut self, searcher: &mut Searcher, glue: u32) {
        let nogood = || searcher.engine.latest_nogood();
        if self.common > 0
            && glue <= 3
            && nogood().count() <= MAX_SHARED
            && nogood().all(|bound| bound.var.variable() < self.common)
        {
            self.outbox.push(nogood().collect());
        }
        self.conflicts_since_solution += 1;
        if self.ambition > 0 && self.conflicts_since_solution.is_multiple_of(50) {
            self.ambition /= 8;
            searcher.restart();
        }
        self.active.after_conflict(searcher, glue);
    }
}

pub(super) struct Prover<'a> {
    pub(super) searcher: Searcher<'a>,
    worker: usize,
    eager: Eager,
    annotated: Annotated<'a>,
    /// The cost of the best solution that the engine has excluded.
    known: Option<i64>,
    /// How many of the board's clauses it has seen.
    seen: usize,
    has_new_guide: bool,
    /// How often it has searched by activity.
    slices: u64,
}

impl<'a> Prover<'a> {
    pub(super) fn new(mut searcher: Searcher<'a>, worker: usize) -> Self {
        let common = if searcher.board.workers > 1 { searcher.engine.slots() } else { 0 };
        let active = Active::new(&mut searcher);
        let eager =
            Eager { active, ambition: 0, conflicts_since_solution: 0, common, outbox: Vec::new() };
        Self {
            annotated: Annotated::new(&mut searcher),
            searcher,
            worker,
            eager,
            known: None,
            seen: 0,
            has_new_guide: false,
            slices: 0,
        }
    }

    /// Takes in what other engines have found.
    fn catch_up(&mut self) {
        let board = self.searcher.board;
        // Another worker's clauses may rest on its best solution, which is on the board by then.
        let nogoods =
            board.trade(self.worker, std::mem::take(&mut self.eager.outbox), &mut self.seen);
        let bound = self
            .searcher
            .cost
            .map(|cost| cost.at_least(board.raise_bound(self.searcher.engine.root_lb(cost))));
        if let Some(best) =
            board.best().filter(|best| self.known.is_none_or(|known| best.cost < known))
        {
            self.searcher.adopt(&best.values);
            self.exclude(best.cost);
        }
        let engine = &mut self.searcher.engine;
        if !nogoods.is_empty()
            || bound.is_some_and(|bound| engine.root_lb(bound.var.into()) < bound.value)
        {
            engine.backtrack(0);
            bound.into_iter().for_each(|bound| engine.add_fact(bound));
            for nogood in nogoods {
                let clause: Vec<_> = nogood.iter().map(|&bound| !engine.literal(bound)).collect();
                engine.add_clause(&clause);
            }
        }
    }

    fn exclude(&mut self, cost: i64) {
        (self.known, self.has_new_guide) = (Some(cost), true);
        self.searcher.limit_cost(cost - 1);
    }

    /// Draws the consequence of a stop.
    pub(super) fn conclude(&mut self, stop: Stop, finder: &'static str) {
        match stop {
            Stop::Refuted => self.searcher.board.complete(),
            Stop::Exhausted | Stop::Paused => {}
            Stop::Solution => {
                self.searcher.publish(finder);
                self.exclude(self.searcher.cost.map_or(0, |cost| self.searcher.engine.lb(cost)));
            }
        }
    }

    /// Gives the large resources order literals for neighbouring tasks: those of a new guide, and now
    /// and then those of the branch on which the search stands.
    fn make_orders(&mut self) {
        let Searcher { engine, orders, precedences, guide, .. } = &mut self.searcher;
        self.slices += 1;
        let follows_guide = std::mem::take(&mut self.has_new_guide) && !guide.is_empty();
        if !orders.has_large_resources() || !(follows_guide || self.slices.is_power_of_two()) {
            return;
        }
        let mut branch = Guide::default();
        branch.record(engine);
        let (times, made) = (if follows_guide { &*guide } else { &branch }, orders.literals.len());
        engine.backtrack(0);
        orders.follow(engine, precedences, |engine, task| {
            times.has(engine, task.present).then(|| times.lb(task.start))
        });
        for &(lit, end, start) in &orders.literals[made..] {
            engine.suggest(if times.lb(end) <= times.lb(start) { lit } else { !lit }, 0.0);
        }
    }

    /// Searches by activity for about this much work.
    pub(super) fn prove(&mut self, work: u64) {
        self.catch_up();
        self.make_orders();
        let end = self.searcher.engine.work() + work;
        while self.searcher.engine.work() < end && !self.searcher.board.is_over() {
            let stop = self
                .searcher
                .search(&mut self.eager, Budget::work(end - self.searcher.engine.work()));
            if stop == Stop::Solution {
                let is_easy = std::mem::take(&mut self.eager.conflicts_since_solution) < 50;
                self.eager.ambition =
                    if is_easy { 2 * self.eager.ambition + 1 } else { self.eager.ambition / 2 };
            }
            self.conclude(stop, "proof search");
        }
    }

    /// Follows the model's search from the root, for about this much work.
    pub(super) fn follow_model(&mut self, work: u64) {
        self.catch_up();
        self.searcher.restart();
        self.annotated.at_root();
        let end = self.searcher.engine.work() + work;
        while self.searcher.engine.work() < end && !self.searcher.board.is_over() {
            let stop = self
                .searcher
                .search(&mut self.annotated, Budget::work(end - self.searcher.engine.work()));
            self.conclude(stop, "model's search");
            if stop == Stop::Solution {
                self.annotated.after_solution(&mut self.searcher);
            }
        }
        self.searcher.restart();
    }

    /// Makes one attempt at a first schedule. Returns whether it has only run out of work.
    pub(super) fn construct(&mut self, work: u64) -> bool {
        let last_conflict = self.searcher.engine.counters().conflicts + GREEDY_CONFLICTS;
        self.searcher.assume(Vec::new());
        let stop = self
            .searcher
            .search(&mut Greedy::new(&self.searcher), Budget { work, conflicts: GREEDY_CONFLICTS });
        self.conclude(stop, "greedy");
        self.searcher.restart();
        stop == Stop::Paused && self.searcher.engine.counters().conflicts < last_conflict
    }

    /// Tries values for the main variables. Returns whether they are part of a better solution.
    pub(super) fn verify(&mut self, values: Vec<(Var, i64)>, finder: &'static str) -> bool {
        let is_solution = self.searcher.extend(values);
        if is_solution {
            self.conclude(Stop::Solution, finder);
        }
        is_solution
    }

    /// Searches briefly under one bound. If that fails, the bound is false from then on.
    pub(super) fn probe(&mut self, bound: Bound, conflicts: u64) -> Stop {
        self.searcher.assume(vec![bound]);
        let stop = self.searcher.search(&mut self.eager.active, Budget::conflicts(conflicts));
        self.conclude(stop, "probing");
        self.searcher.assume(Vec::new());
        if stop == Stop::Exhausted {
            self.searcher.engine.add_fact(!bound);
        }
        stop
    }

    /// Goes to the root and propagates there. Returns `false` if the search is over.
    pub(super) fn settle(&mut self) -> bool {
        self.catch_up();
        self.searcher.assume(Vec::new());
        let stop = self.searcher.search(&mut (), Budget::work(0));
        self.conclude(stop, "propagation");
        !self.searcher.board.is_over()
    }
}
