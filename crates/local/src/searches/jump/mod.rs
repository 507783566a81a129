//! Local search on violations, for any model: feasibility jump (Luteberget and Sartor 2023), with
//! compound moves (Davies, Didier and Perron 2024).
//!
//! It lowers a weighted sum of violations, one of which is that the cost is not below the best.
//! A step takes one violation, and walks down the network to some changes that may mend it. If the
//! best of them does not pay, further moves mend what it breaks. If those do not pay either, all are
//! taken back, and the violation gets more weight.

mod orders;
mod state;
mod weights;

use fastrand::Rng;
use lacuna_model::{Assignment, Model, Var};
use lacuna_structure::{Permutation, PlainParts};
use state::{Savepoint, State, Step};
use weights::Weights;

use crate::network::Mark;
use crate::{LocalSearch, Proposal};

/// The work that building the search is charged, for each variable and constraint.
const JUMP_BUILDING: u64 = 10;
/// The fewest steps without a solution after which the search restarts, for each decision.
const JUMP_RUN: u64 = 30;
/// How many changes that may mend a violation are tried in a step.
const JUMP_SAMPLES: usize = 12;
/// The most moves in a compound move.
const JUMP_DEPTH: usize = 8;

/// A move, the variable for whose sake it is made, and what it adds to the weighted violation.
#[derive(Clone, Copy, Debug)]
struct Candidate {
    step: Step,
    var: Var,
    rise: f64,
}

/// The search.
pub struct JumpSearch<'a> {
    state: State<'a>,
    weights: Weights,
    rng: Rng,
    /// The most that a better solution may cost.
    limit: i64,
    /// The best solution that anyone has.
    best: Option<Assignment>,
    /// Whether that is its own, and has yet to be proposed.
    has_news: bool,
    work: u64,
    /// The steps that are left before it starts afresh, and how often it has.
    patience: u64,
    restarts: u64,
    /// The steps of the shortest run.
    run_unit: u64,
    /// The variables for whose sake the moves of this step have been made.
    moved: Vec<Var>,
}

impl<'a> JumpSearch<'a> {
    /// The search on a model's parts.
    pub fn new(model: &'a Model, parts: PlainParts, rng: Rng) -> Self {
        let size = (parts.network.variables() + model.constraints.len()) as u64;
        let ordered: usize = parts.permutations.iter().map(Permutation::size).sum();
        let decisions = (parts.free.len() + parts.one_hots.len() + ordered + 1) as u64;
        let state = State::new(model, parts);
        Self {
            weights: Weights::new(state.evaluator.program()),
            state,
            rng,
            limit: i64::MAX,
            best: None,
            has_news: false,
            work: JUMP_BUILDING * size,
            patience: 0,
            restarts: 0,
            run_unit: JUMP_RUN * decisions,
            moved: Vec::new(),
        }
    }
}

impl LocalSearch for JumpSearch<'_> {
    fn work(&self) -> u64 {
        self.work
    }

    fn take_in(&mut self, solution: &Assignment, cost: i64) {
        if cost <= self.limit {
            (self.best, self.limit) = (Some(solution.clone()), cost - 1);
            self.state.load(solution);
            self.note_all_violations();
            self.patience = self.run_unit;
        }
    }

    fn run(&mut self, work: u64) -> Option<Proposal> {
        let (end, is_first) = (self.work + work, self.best.is_none());
        while self.work < end && !(is_first && self.has_news) {
            if self.patience == 0 {
                self.restart();
            }
            self.patience -= 1;
            match self.weights.any_violated(&mut self.rng) {
                Some(entry) => self.step(entry),
                None => self.note_solution(),
            }
            self.work += 4 + self.state.take_work();
        }
        let best = self.best.as_ref().filter(|_| std::mem::take(&mut self.has_news))?;
        let best = self.state.evaluator.complete(best.clone());
        let values = self.state.variables().into_iter().map(|var| (var, best.value(var)));
        Some(Proposal { values: values.collect(), method: "feasibility jump" })
    }
}

impl JumpSearch<'_> {
    /// Forgets the weights, and goes in turn to random values and back to the best solution.
    fn restart(&mut self) {
        let is_random = self.restarts.is_multiple_of(2) == self.best.is_some();
        match &self.best {
            Some(best) if !is_random => self.state.load(best),
            _ => self.state.scramble(is_random, &mut self.rng),
        }
        self.weights.reset();
        self.note_all_violations();
        self.patience = self.run_unit << (self.restarts / 2 + 1).trailing_zeros();
        self.restarts += 1;
    }

    fn note_solution(&mut self) {
        let evaluator = &self.state.evaluator;
        self.limit = evaluator.cost() - 1;
        self.best = Some(evaluator.values().clone());
        self.has_news = true;
        self.work += evaluator.values().len() as u64 / 16;
        self.patience = self.patience.max(self.run_unit);
        self.weights.set_violated(self.weights.cost_limit(), true);
    }

    fn note_all_violations(&mut self) {
        for node in 0..self.state.evaluator.program().nodes.len() {
            self.weights.set_violated(node, self.state.evaluator.violation_of(node) > 0);
        }
        self.settle();
    }

    /// Keeps the moves that have been made.
    fn settle(&mut self) {
        let evaluator = &self.state.evaluator;
        for rise in evaluator.rises_since(Mark::default()) {
            self.weights.set_violated(rise.node, evaluator.violation_of(rise.node) > 0);
        }
        self.weights.set_violated(self.weights.cost_limit(), self.overrun() > 0);
        self.state.settle();
    }

    /// By how much the cost is above its limit.
    fn overrun(&self) -> i64 {
        self.state.evaluator.cost().saturating_sub(self.limit).max(0)
    }

    fn step(&mut self, violated: usize) {
        let (mut entry, mut total, overrun) = (violated, 0.0, self.overrun());
        self.moved.clear();
        for _ in 0..JUMP_DEPTH {
            let Some(Candidate { step, var, rise }) = self.best_move(entry) else { break };
            self.state.make(step);
            self.moved.push(var);
            total += rise;
            if total < 0.0 {
                return self.settle();
            } else if total == 0.0 {
                self.weights.raise(violated);
                return self.settle();
            }
            let Some(broken) = self.any_broken(overrun) else { break };
            entry = broken;
        }
        self.state.roll_back(Savepoint::default());
        self.weights.raise(violated);
    }

    /// An entry whose violation has risen in this step, and is still there.
    fn any_broken(&mut self, old_overrun: i64) -> Option<usize> {
        let evaluator = &self.state.evaluator;
        let rises = evaluator.rises_since(Mark::default()).iter();
        let risen = rises.filter(|rise| rise.amount > 0 && evaluator.violation_of(rise.node) > 0);
        let mut broken: Vec<_> = risen.map(|rise| rise.node).collect();
        if self.overrun() > old_overrun {
            broken.push(self.weights.cost_limit());
        }
        self.rng.choice(broken)
    }

    /// The best of some moves that may mend an entry. A free variable then jumps to its best value.
    fn best_move(&mut self, entry: usize) -> Option<Candidate> {
        let (mut best, mut tried) = (None, Vec::new());
        for _ in 0..JUMP_SAMPLES {
            let overrun = self.overrun();
            let wish = if entry == self.weights.cost_limit() {
                self.state.evaluator.saving(overrun, &mut self.rng)
            } else {
                self.state.evaluator.remedy(entry, &mut self.rng)
            };
            if let Some(wish) = wish.filter(|wish| !self.moved.contains(&wish.var))
                && let Some(step) = self.state.granting(wish, &mut self.rng)
                && !tried.contains(&step)
            {
                tried.push(step);
                self.try_move(step, wish.var, &mut best);
            }
        }
        if let Some(Candidate { step: Step::Set(..), var, .. }) = best {
            for step in self.state.jumps(var, &mut self.rng) {
                if !tried.contains(&step) {
                    self.try_move(step, var, &mut best);
                }
            }
        }
        best
    }

    /// Makes a move the best one, if it is better.
    fn try_move(&mut self, step: Step, var: Var, best: &mut Option<Candidate>) {
        let (savepoint, overrun) = (self.state.savepoint(), self.overrun());
        self.state.make(step);
        let rises = self.state.evaluator.rises_since(savepoint.mark).iter();
        let of_nodes: f64 =
            rises.map(|rise| self.weights.get(rise.node) * rise.amount as f64).sum();
        let of_cost = (self.overrun() - overrun) as f64;
        let rise = of_nodes + self.weights.get(self.weights.cost_limit()) * of_cost;
        self.state.roll_back(savepoint);
        if best.is_none_or(|best| rise < best.rise) {
            *best = Some(Candidate { step, var, rise });
        }
    }
}
