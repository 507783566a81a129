//! Simulated annealing on any model.
//!
//! It lowers the cost plus the priced violations, by the moves that suit the model's decisions. Those may be
//! routes, grids, numbers and a list of activities, in any mix. It begins with a descent, for a quick first solution, and
//! then cools in rounds.

mod anchor;
mod cooling;
mod pool;
mod repertoire;
mod rigour;
mod rounds;
mod stage;

use anchor::Anchor;
use fastrand::Rng;
use lacuna_model::Assignment;
use lacuna_structure::Outline;
use pool::Pool;
use repertoire::{Outcome, Repertoire};
use rigour::Rigour;
use stage::Stage;

use super::dispatching::Dispatching;
use super::thermostat::Thermostat;
use crate::decisions::{Change, Level, Plan, Snapshot};
use crate::{LocalSearch, Proposal, moves};

/// The moves between two steps of the prices and the temperature, beside one for each violated node.
const TICK: usize = 128;
/// The ticks between two reviews of the moves.
const REVIEW: u64 = 16;
/// The work that counts as progress once it has found a solution by itself: for each decision, and at most.
const PROMISE: u64 = 8000;
const MOST_PROMISE: u64 = 5_000_000;
/// The share of blind moves that are given up at their first violations, though their cost might make up for those.
const HASTY_SHARE: f32 = 0.9;
/// Handing a solution on costs passes over the whole model. This much work for each variable comes between two.
const PROPOSAL_PAUSE: u64 = 20;

/// The violation and the cost of a state. Less is better.
type Score = (i64, i64);
const WORST: Score = (i64::MAX, i64::MAX);

/// The search.
///
/// ```
/// use lacuna_local::{Annealing, LocalSearch};
///
/// let flatzinc = b"var 1..3: a; var 1..3: b; var 1..3: c; constraint fzn_all_different_int([a, b, c]);
///     constraint int_lt(c, b); solve minimize a;";
/// let model = lacuna_flatzinc::read(flatzinc).unwrap().model;
/// let outline = lacuna_structure::Outline::of(&model).unwrap();
///
/// let mut search = Annealing::new(outline, fastrand::Rng::with_seed(0));
/// let last = (0..5).filter_map(|_| search.run(1000)).last().unwrap();
/// assert_eq!(last.values.iter().map(|&(_, value)| value).collect::<Vec<_>>(), [0, 1, 3, 2]);
/// ```
pub struct Annealing<'a> {
    plan: Plan<'a>,
    repertoire: Repertoire,
    rng: Rng,
    stage: Stage,
    /// While it builds plans by rules, and makes no moves: the search for the rule, and the work at which that ends.
    dispatching: Option<(Dispatching<'a>, u64)>,
    rigour: Rigour,
    /// What a typical move changes the cost by.
    scale: f64,
    anchor: Anchor,
    pool: Pool,
    /// How many rounds of melting have ended.
    rounds: u64,
    /// The best state, and whether that is the current one and has yet to be saved.
    record: Score,
    best: Snapshot,
    is_at_record: bool,
    /// The best score that it has come to without help, and its work then.
    unaided: (Score, u64),
    /// The last of those scores that has been a good step nearer to the best solution, and its work then.
    milestone: (Score, u64),
    /// The cost of the best solution that anyone has, and its work when it has last proposed one.
    known: i64,
    last_proposal: Option<u64>,
    /// A plan that costs more is no solution, but the search treats it as one.
    cost_limit: i64,
    /// Samples of the exponential distribution.
    luck: Vec<f32>,
    /// The accepted moves of this tick that have raised the cost, each counted in full if by the temperature or more.
    flux: f64,
    work: u64,
    ticks: u64,
    moves: u64,
}

impl<'a> Annealing<'a> {
    /// The search on a model's outline.
    pub fn new(outline: Outline<'a>, rng: Rng) -> Self {
        const SAMPLES: usize = 4096;
        let cost_limit = outline.cost_limit;
        let plan = Plan::new(outline);
        let moves = moves::all(&plan);
        let has_grid = plan.groups.iter().any(|group| group.row_length.is_some());
        let mut search = Self {
            plan,
            repertoire: Repertoire::new(moves),
            rng,
            stage: Stage::Descent,
            dispatching: None,
            rigour: if has_grid { Rigour::lenient() } else { Rigour::default() },
            scale: 1.0,
            anchor: Anchor::default(),
            pool: Pool::default(),
            rounds: 0,
            record: WORST,
            best: Snapshot::default(),
            is_at_record: false,
            unaided: (WORST, 0),
            milestone: (WORST, 0),
            known: i64::MAX,
            last_proposal: None,
            cost_limit,
            luck: (0..SAMPLES)
                .map(|sample| -((sample as f32 + 0.5) / SAMPLES as f32).ln())
                .collect(),
            flux: 0.0,
            work: 0,
            ticks: 0,
            moves: 0,
        };
        search.note_record();
        if search.is_finished() {
            return search;
        }
        search.scale = search.measure_scale(true);
        search.plan.prices.reset(search.scale, &search.plan.evaluator);
        if search.plan.activities.as_ref().is_some_and(|activities| !activities.are_all_free()) {
            search.stage = Stage::Reheating(Thermostat::new(search.first_round()));
            search.begin_dispatching();
        }
        search
    }

    /// How many moves it has tried.
    pub fn moves(&self) -> u64 {
        self.moves
    }

    #[inline]
    fn score(&self) -> Score {
        (self.plan.evaluator.violation(), self.plan.evaluator.cost())
    }

    #[inline]
    fn note_record(&mut self) {
        if self.score() < self.record {
            (self.record, self.is_at_record) = (self.score(), true);
        }
    }

    fn save_record(&mut self) {
        if std::mem::take(&mut self.is_at_record) {
            self.plan.save(&mut self.best);
        }
    }

    /// Makes the trial the current state.
    fn accept(&mut self, change: Change) {
        let score = self.score();
        if score > self.record {
            self.save_record();
        }
        self.plan.accept(change);
        self.note_record();
        // A round starts from where the last has ended, and should not be judged by that.
        if score.0 == 0 && self.stage.progress() > 0.2 {
            self.rigour.note(score.1);
        }
        if score < self.unaided.0 {
            self.unaided = (score, self.work);
            self.plan.prices.note_progress();
            if self.is_milestone(score) {
                self.milestone = self.unaided;
            }
        }
    }

    /// Whether a score has closed a good share of what the last milestone has left: of the violation, or of the gap to
    /// the best solution.
    fn is_milestone(&self, (violation, cost): Score) -> bool {
        const SHARE_LEFT: f64 = 0.6;
        match self.milestone.0 {
            (0, last) => {
                cost <= self.known
                    || (cost as f64 - self.known as f64)
                        < SHARE_LEFT * (last as f64 - self.known as f64)
            }
            (last, _) => (violation as f64) < SHARE_LEFT * last as f64,
        }
    }

    /// Tries one move. Returns whether it has been evaluated.
    #[inline]
    fn step(&mut self) -> bool {
        let number = self.repertoire.draw(&mut self.rng);
        if self.is_at_record && self.repertoire.get(number).is_compound() {
            self.save_record();
        }
        let (step, plan) = (self.repertoire.get(number), &mut self.plan);
        plan.allowance = plan.temperature * f64::from(self.luck[self.rng.usize(..self.luck.len())]);
        let is_trial = step.propose(plan, &mut self.rng) && plan.has_changed();
        let mut outcome = Outcome::Nothing;
        if is_trial {
            let change = plan.evaluate(!step.is_screened() && self.rng.f32() < HASTY_SHARE);
            let accepted = change.filter(|change| change.total() <= plan.allowance);
            step.hear(accepted.is_some());
            if let Some(change @ Change { cost, violations }) = accepted {
                outcome = Outcome::of(cost, violations);
                self.flux += (cost.min(change.total()) / plan.temperature).clamp(0.0, 1.0);
                self.accept(change);
            }
            if let Stage::Reheating(thermostat) = &mut self.stage {
                let rise = change.map_or(self.scale, Change::total);
                thermostat.record(self.plan.energy(), rise, accepted.is_some());
                self.plan.temperature = thermostat.temperature();
            }
        }
        self.plan.reject();
        self.plan.spend(2);
        let work = self.plan.work();
        self.repertoire.record(number, outcome, work - std::mem::replace(&mut self.work, work));
        is_trial
    }

    /// Makes some moves, and then moves the prices and the temperature on.
    fn tick(&mut self) {
        if self.dispatching.is_some() {
            return self.dispatch();
        }
        self.plan.temperature = self.stage.temperature();
        let (begun, moves) = (self.work, TICK + self.plan.prices.violated().len());
        let trials = (0..moves).filter(|_| self.step()).count();
        (self.moves, self.ticks) = (self.moves + moves as u64, self.ticks + 1);
        if self.ticks.is_multiple_of(REVIEW) {
            self.repertoire.review();
        }
        let work = (self.work - begun) as f64;
        self.adapt_prices(self.stage.share(trials, work));
        self.plan.find_suspects(&mut self.rng);
        self.keep_to_anchor();
        self.follow_stage(work);
    }

    /// Notes the decisions of a solution, if they are better than its own best.
    fn adopt(&mut self, solution: &Assignment, cost: i64) {
        self.save_record();
        for is_pinned in [false, true] {
            if self.record > (0, cost) {
                self.plan.load(&self.plan.decisions_in(solution, is_pinned));
                self.note_record();
                self.save_record();
            }
        }
    }

    fn has_solution(&self) -> bool {
        self.record <= (0, self.cost_limit)
    }

    fn has_news(&self) -> bool {
        self.has_solution() && self.record.1 < self.known
    }
}

impl LocalSearch for Annealing<'_> {
    /// Unless it has a schedule, it proposes a value for each variable of the model, in order.
    fn run(&mut self, work: u64) -> Option<Proposal> {
        let end = self.work + work;
        if self.is_finished() {
            self.work = end;
        }
        while self.work < end && !(self.known == i64::MAX && self.has_news()) {
            self.tick();
        }
        let pause = PROPOSAL_PAUSE * self.plan.evaluator.values().len() as u64;
        if !self.has_news() || self.last_proposal.is_some_and(|last| self.work < last + pause) {
            return None;
        }
        (self.known, self.last_proposal) = (self.record.1, Some(self.work));
        self.save_record();
        Some(Proposal { values: self.plan.values_of(&self.best), method: "annealing" })
    }

    /// While it descends among solutions, or has found none by its descent, it goes on from this one. Later it keeps to its own way, but the next
    /// round on single activities starts from it.
    fn take_in(&mut self, solution: &Assignment, cost: i64) {
        if cost >= self.known {
            return;
        }
        self.known = cost;
        // A descent that is still on its way to a first solution mostly ends at a better one than this.
        if (self.record.0 == 0) == matches!(self.stage, Stage::Descent) {
            self.adopt(solution, cost);
            self.plan.load(&self.best);
        } else if self.level() == Some(Level::Activities) {
            let mut resumed = Snapshot::default();
            self.plan.save(&mut resumed);
            self.adopt(solution, cost);
            self.plan.load(&resumed);
        }
    }

    fn start_from(&mut self, solution: &Assignment, cost: i64) {
        if self.level() == Some(Level::Jobs) {
            self.split_jobs();
        }
        (self.known, self.record, self.dispatching) = (cost, WORST, None);
        self.adopt(solution, cost);
        self.go_back_to_record();
        self.stage = Stage::Reheating(Thermostat::mild(self.first_round()));
    }

    fn near_miss(&mut self) -> Option<Proposal> {
        let mut current = Snapshot::default();
        let plan = match self.score() {
            _ if matches!(self.stage, Stage::Descent) => return None,
            _ if !self.has_solution() => {
                self.save_record();
                &self.best
            }
            (1.., _) => {
                self.plan.save(&mut current);
                &current
            }
            _ => return None,
        };
        Some(Proposal { values: self.plan.values_of(plan), method: "mending" })
    }

    /// A solution of its own is promise enough to see the first rounds through.
    fn last_progress(&self) -> u64 {
        let first_rounds = (PROMISE * self.plan.size() as u64).min(MOST_PROMISE);
        self.milestone.1.max(if self.unaided.0.0 == 0 { first_rounds } else { 0 })
    }

    /// Where no decision makes any difference, its first plan is all that it has to give.
    fn is_finished(&self) -> bool {
        self.repertoire.is_empty()
    }

    fn work(&self) -> u64 {
        self.work
    }
}
