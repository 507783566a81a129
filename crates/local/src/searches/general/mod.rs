//! Simulated annealing on any model.
//!
//! It lowers the cost plus the priced violations, by the moves that suit the model's decisions. It begins with a
//! descent, for a quick first solution, and then cools in rounds.

mod cooling;
mod repertoire;
mod rigour;

use cooling::Cooling;
use fastrand::Rng;
use lacuna_model::{Assignment, Var};
use lacuna_params as params;
use lacuna_structure::Outline;
use repertoire::{Outcome, Repertoire};
use rigour::Rigour;

use crate::decisions::{Plan, Snapshot};
use crate::{LocalSearch, Proposal, moves};

/// The moves between two steps of the prices and the temperature, beside one for each violated node.
const TICK: usize = 128;
/// The ticks between two reviews of the moves.
const REVIEW: u64 = 16;
/// The descent ends after this much work with no progress, or with a solution after this much in all, for each decision.
const DESCENT_PATIENCE: u64 = 200;
const DESCENT_WORK: u64 = 2000;
/// The work of the first round, for each decision.
const FIRST_ROUND: u64 = 2000;
/// The work that counts as progress once it has found a solution by itself: for each decision, and at most.
const PROMISE: u64 = 8000;
const MOST_PROMISE: u64 = 5_000_000;
/// The step of the prices at each tick while there is no solution, and the longest step once there is.
const QUICK_PRICING: f64 = 0.02;
const LONGEST_PRICING: f64 = 0.05;
/// The share of blind moves that are given up at their first violations, though their cost might make up for those.
const HASTY_SHARE: f32 = 0.9;
/// Handing a solution on costs passes over the whole model. This much work for each variable comes between two.
const PROPOSAL_PAUSE: u64 = 20;

/// The violation and the cost of a state. Less is better.
type Score = (i64, i64);

/// The search.
///
/// ```
/// use lacuna_local::{GeneralAnnealing, LocalSearch};
///
/// let flatzinc = b"var 1..3: a; var 1..3: b; var 1..3: c; constraint fzn_all_different_int([a, b, c]);
///     constraint int_lt(c, b); solve minimize a;";
/// let model = lacuna_flatzinc::read(flatzinc).unwrap().model;
/// let outline = lacuna_structure::Outline::of(&model).unwrap();
///
/// let mut search = GeneralAnnealing::new(outline, fastrand::Rng::with_seed(0)).unwrap();
/// let last = (0..5).filter_map(|_| search.run(1000)).last().unwrap();
/// assert_eq!(last.values.iter().map(|&(_, value)| value).collect::<Vec<_>>(), [0, 1, 3, 2]);
/// ```
pub struct GeneralAnnealing {
    outline: Outline,
    plan: Plan,
    repertoire: Repertoire,
    rng: Rng,
    /// `None` during the descent.
    cooling: Option<Cooling>,
    rigour: Rigour,
    /// What a typical move changes the cost by.
    scale: f64,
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
    /// Samples of the exponential distribution.
    luck: Vec<f32>,
    /// The accepted moves of this tick that have raised the cost, each counted in full if by the temperature or more.
    flux: f64,
    work: u64,
    ticks: u64,
    moves: u64,
}

impl GeneralAnnealing {
    /// The search on a model's outline, unless there is nothing to decide.
    pub fn new(mut outline: Outline, rng: Rng) -> Option<Self> {
        const SAMPLES: usize = 4096;
        const WORST: Score = (i64::MAX, i64::MAX);
        let plan = Plan::new(&mut outline);
        let moves = Some(moves::all(&plan)).filter(|moves| !moves.is_empty())?;
        let has_grid = plan.groups.iter().any(|group| group.row_length.is_some());
        let mut search = Self {
            outline,
            plan,
            repertoire: Repertoire::new(moves),
            rng,
            cooling: None,
            rigour: if has_grid { Rigour::lenient() } else { Rigour::default() },
            scale: 1.0,
            record: WORST,
            best: Snapshot::default(),
            is_at_record: false,
            unaided: (WORST, 0),
            milestone: (WORST, 0),
            known: i64::MAX,
            last_proposal: None,
            luck: (0..SAMPLES)
                .map(|sample| -((sample as f32 + 0.5) / SAMPLES as f32).ln())
                .collect(),
            flux: 0.0,
            work: 0,
            ticks: 0,
            moves: 0,
        };
        search.note_record();
        search.measure_scale();
        Some(search)
    }

    /// How many moves it has tried.
    pub fn moves(&self) -> u64 {
        self.moves
    }

    /// Walks at random, to see what a typical move does to the cost, and comes back.
    fn measure_scale(&mut self) {
        self.save_record();
        let (size, mut changes) = (self.plan.size().max(10), Vec::new());
        let end = self.plan.work() + 200 * size as u64;
        self.plan.allowance = f64::INFINITY;
        while changes.len() < 2 * size && self.plan.work() < end {
            let (cost, step) = (
                self.plan.evaluator.cost(),
                self.repertoire.get(self.repertoire.draw(&mut self.rng)),
            );
            if !step.is_compound()
                && step.propose(&mut self.plan, &mut self.rng)
                && let Some(rise) =
                    self.plan.evaluator.evaluate_within(f64::INFINITY, 0.0, &self.plan.prices)
            {
                self.plan.accept(rise);
                changes.push(cost.abs_diff(self.plan.evaluator.cost()));
            }
            self.plan.reject();
            self.plan.spend(1);
        }
        changes.retain(|&change| change > 0);
        changes.sort_unstable();
        self.scale = changes.get(changes.len() / 2).map_or(1.0, |&change| change as f64);
        self.plan.load(&self.best);
        self.plan.prices.reset(self.scale, &self.plan.evaluator);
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

    /// Makes the trial, whose priced violations have risen this much, the current state.
    fn accept(&mut self, rise: f64) {
        let score = self.score();
        if score > self.record {
            self.save_record();
        }
        self.plan.accept(rise);
        self.note_record();
        // A round starts from where the last has ended, and should not be judged by that.
        if score.0 == 0 && self.cooling.as_ref().is_some_and(|cooling| cooling.progress() > 0.2) {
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

    #[inline]
    fn step(&mut self, temperature: f64) {
        let number = self.repertoire.draw(&mut self.rng);
        if self.is_at_record && self.repertoire.get(number).is_compound() {
            self.save_record();
        }
        let (step, plan) = (self.repertoire.get(number), &mut self.plan);
        let (cost, allowance) = (
            plan.evaluator.cost(),
            temperature * f64::from(self.luck[self.rng.usize(..self.luck.len())]),
        );
        plan.allowance = allowance;
        let mut outcome = Outcome::Nothing;
        if step.propose(plan, &mut self.rng) && plan.evaluator.has_changed() {
            let is_hasty = !step.is_screened() && self.rng.f32() < HASTY_SHARE;
            let least_cost = if is_hasty { cost as f64 } else { f64::NEG_INFINITY };
            let rise =
                plan.evaluator.evaluate_within(cost as f64 + allowance, least_cost, &plan.prices);
            let change = plan.evaluator.cost() as f64 - cost as f64;
            let accepted = rise.filter(|rise| change + rise <= allowance);
            step.hear(accepted.is_some());
            if let Some(rise) = accepted {
                outcome = Outcome::of(change, rise);
                self.flux += (change.min(change + rise) / temperature).clamp(0.0, 1.0);
                self.accept(rise);
            }
        }
        self.plan.reject();
        self.plan.spend(2);
        let work = self.plan.work();
        self.repertoire.record(number, outcome, work - std::mem::replace(&mut self.work, work));
    }

    /// Makes some moves, and then moves the prices and the temperature on.
    fn tick(&mut self) {
        /// The temperature of the descent, and its least price over the scale.
        const ICE: f64 = 1e-3;
        const LEAST_PRICE: f64 = 0.01;
        let (temperature, begun) =
            (self.cooling.as_ref().map_or(ICE, Cooling::temperature), self.work);
        let moves = TICK + self.plan.prices.violated().len();
        (0..moves).for_each(|_| self.step(temperature));
        (self.moves, self.ticks) = (self.moves + moves as u64, self.ticks + 1);
        if self.ticks.is_multiple_of(REVIEW) {
            self.repertoire.review();
        }
        let (plan, work) = (&mut self.plan, (self.work - begun) as f64);
        let (time, leniency) = match &self.cooling {
            Some(cooling) if self.record.0 == 0 => {
                let time = params::ANNEAL_PRICING.get() * work / cooling.length();
                (time.min(LONGEST_PRICING), self.rigour.leniency(cooling.progress()))
            }
            _ => (QUICK_PRICING, 0.5),
        };
        let floor = if self.cooling.is_some() { temperature } else { LEAST_PRICE * self.scale };
        plan.prices.adapt(&plan.evaluator, time, leniency, floor, self.scale);
        plan.spend(plan.prices.violated().len());
        plan.find_suspects(&mut self.rng);

        let size = plan.size().max(1) as u64;
        if let Some(cooling) = &mut self.cooling {
            if cooling.follow(self.flux, work) {
                cooling.begin_round(self.rigour.begin_round());
            }
        } else if self.work - self.unaided.1 > DESCENT_PATIENCE * size + self.work / 4
            || (self.record.0 == 0 && self.work > DESCENT_WORK * size)
        {
            self.cooling = Some(Cooling::new(self.scale, self.work.max(FIRST_ROUND * size) as f64));
        }
        self.flux = 0.0;
    }

    fn has_news(&self) -> bool {
        self.record.0 == 0 && self.record.1 < self.known
    }
}

impl LocalSearch for GeneralAnnealing {
    /// It proposes a value for each variable of the model, in order.
    fn run(&mut self, work: u64) -> Option<Proposal> {
        let end = self.work + work;
        while self.work < end && !(self.known == i64::MAX && self.has_news()) {
            self.tick();
        }
        let pause = PROPOSAL_PAUSE * self.plan.evaluator.values().len() as u64;
        if !self.has_news() || self.last_proposal.is_some_and(|last| self.work < last + pause) {
            return None;
        }
        (self.known, self.last_proposal) = (self.record.1, Some(self.work));
        self.save_record();
        let values = self.plan.evaluator.complete(self.best.values.clone().into());
        let values =
            (0..self.outline.variables).map(Var::from_index).map(|var| (var, values.value(var)));
        Some(Proposal { values: values.collect(), method: "annealing" })
    }

    /// While it descends or has no solution, it goes on from this one. Later it keeps to its own way, and only notes the cost.
    fn take_in(&mut self, solution: &Assignment, cost: i64) {
        if cost >= self.known {
            return;
        }
        self.known = cost;
        if self.record.0 == 0 && self.cooling.is_some() {
            return;
        }
        self.save_record();
        let solution = self.outline.extend(solution);
        for is_pinned in [false, true] {
            if self.record > (0, cost) {
                self.plan.load(&self.plan.decisions_in(&solution, is_pinned));
                self.note_record();
                self.save_record();
            }
        }
        self.plan.load(&self.best);
    }

    /// A solution of its own is promise enough to see the first rounds through.
    fn last_progress(&self) -> u64 {
        let first_rounds = (PROMISE * self.plan.size() as u64).min(MOST_PROMISE);
        self.milestone.1.max(if self.unaided.0.0 == 0 { first_rounds } else { 0 })
    }

    fn work(&self) -> u64 {
        self.work
    }
}
