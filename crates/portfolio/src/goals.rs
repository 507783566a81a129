//! Goals in order. Each *level* is a search of its own, among the solutions that are as good as the best
//! on the levels before it.
//!
//! A planner's first goal often cannot be proved in the time that there is. So the levels take turns, in
//! rounds that grow, until each is *settled*: proved best, given the values of those before it.

use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard};

use lacuna_model::{Assignment, Model, Term};
use lacuna_params as params;

use crate::{Fault, Finder, Listener, Options, Outcome, Statistics, solve};

/// The factor by which a goal's work grows in each round.
const GOAL_GROWTH: u64 = 3;
/// A goal's turn lasts until its work is this many times what it was at its last solution.
const GOAL_PATIENCE: f64 = 1.5;

/// What lasts from turn to turn.
#[derive(Default)]
struct State {
    best: Option<Assignment>,
    /// By level.
    is_settled: Vec<bool>,
    /// Those of the turns that have ended, and of the current one.
    earlier: Statistics,
    current: Statistics,
    /// The work of the current turn at its last solution.
    last_gain: u64,
    /// Whether the user's listener has had enough.
    is_stopped: bool,
}

/// One level's search. It passes on only solutions that are better in the order of all goals.
struct Turn<'a> {
    listener: &'a dyn Listener,
    costs: &'a [Term],
    /// How many variables the model has.
    size: usize,
    state: &'a Mutex<State>,
    level: usize,
    /// The least work that it gets.
    budget: u64,
    is_first: bool,
}

/// That of engines and of local search.
fn work(statistics: &Statistics) -> u64 {
    statistics.work.max(statistics.subsolvers_work())
}

impl Turn<'_> {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect("no listener panics")
    }
}

impl Listener for Turn<'_> {
    fn presolved(&self, model: &Model) {
        if self.is_first {
            self.listener.presolved(model);
        }
    }

    fn near_miss(&self, broken: &[usize]) {
        self.listener.near_miss(broken);
    }

    fn solution(&self, values: &Assignment, finder: Finder) -> ControlFlow<()> {
        let state = &mut *self.state();
        let mut changed = self.level;
        if let Some(best) = &state.best {
            match self.costs.iter().position(|&cost| values.value(cost) != best.value(cost)) {
                Some(level) if values.value(self.costs[level]) < best.value(self.costs[level]) => {
                    changed = level;
                }
                _ => return ControlFlow::Continue(()),
            }
        }
        state.is_settled[changed..].fill(false);
        // The variables that presolve has added mean nothing to the next turn.
        let mut original = Vec::from(values.clone());
        original.truncate(self.size);
        (state.best, state.last_gain) = (Some(original.into()), work(&state.current));
        state.is_stopped |= self.listener.solution(values, finder).is_break();
        // After a gain on an earlier level, this search asks too little of that one.
        if state.is_stopped || changed < self.level {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn progress(&self, statistics: &Statistics) -> ControlFlow<()> {
        let state = &mut *self.state();
        state.current.clone_from(statistics);
        let mut total =
            Statistics { objective_bound: statistics.objective_bound, ..state.earlier.clone() };
        total.absorb(statistics);
        state.is_stopped |= self.listener.progress(&total).is_break();

        let mut levels = state.is_settled.iter().enumerate();
        let is_awaited = levels.any(|(level, is_settled)| level != self.level && !is_settled);
        let end = self.budget.max((state.last_gain as f64 * GOAL_PATIENCE) as u64);
        let is_over = is_awaited && state.best.is_some() && work(statistics) >= end;
        if state.is_stopped || is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn limits_memory(&self) -> bool {
        self.listener.limits_memory()
    }

    fn is_short_of_memory(&self) -> bool {
        self.listener.is_short_of_memory()
    }
}

pub(crate) fn solve_in_order(
    model: &Model,
    options: &Options,
    listener: &dyn Listener,
) -> Result<Outcome, Fault> {
    let costs: &[Term] = &model.goals().iter().filter_map(|goal| goal.cost()).collect::<Vec<_>>();
    let state = &Mutex::new(State { is_settled: vec![false; costs.len()], ..State::default() });
    let mut budget = if options.checks().is_restless { 100 } else { params::GOAL_TRIAL.get() };
    let mut level = 0;
    loop {
        let best = state.lock().expect("no listener panics").best.clone();
        let turn = Turn {
            listener,
            costs,
            size: model.domains.len(),
            state,
            level,
            budget,
            is_first: best.is_none(),
        };
        listener.level(level);
        let (stage, options) = stage(model, options, level, best);
        let outcome = solve(&stage, &options, &turn)?;

        let state = &mut *turn.state();
        let current = std::mem::take(&mut state.current);
        // A search that has ended by itself, with no proof, would only do so again.
        let has_given_up =
            outcome == Outcome::Stopped && work(&current) < budget && state.best == options.start;
        state.earlier.absorb(&current);
        state.last_gain = 0;
        let Some(best) = &state.best else { return Ok(outcome) };
        if outcome == Outcome::Complete {
            state.is_settled[level] = true;
            let objective_bound = stage.goal.objective().map(|objective| best.value(objective));
            _ = listener.progress(&Statistics { objective_bound, ..state.earlier.clone() });
        }
        let mut open =
            (level + 1..costs.len()).chain(0..=level).filter(|&goal| !state.is_settled[goal]);
        let Some(next) = open.next() else { return Ok(Outcome::Complete) };
        if state.is_stopped || has_given_up {
            return Ok(Outcome::Stopped);
        }
        if next <= level {
            budget = budget.saturating_mul(GOAL_GROWTH);
        }
        level = next;
    }
}

/// The model and the options of one turn.
fn stage(
    model: &Model,
    options: &Options,
    level: usize,
    best: Option<Assignment>,
) -> (Model, Options) {
    let Some(best) = best else {
        return (Model { later_goals: Vec::new(), ..model.clone() }, options.clone());
    };
    let mut stage = model.at_level(level, &best);
    stage.search.warm_start.clear();
    // A plain search cannot start from the best solution, but need not find it again.
    if let Some(cost) = stage.goal.cost().filter(|_| options.is_plain(model)) {
        stage.limit(cost, best.value(cost) - 1);
    }
    (stage, Options { start: Some(best), is_quiet: true, ..options.clone() })
}
