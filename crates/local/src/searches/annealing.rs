//! Simulated annealing on a list of activities, small choices and permutations, for any cost.
//!
//! Constraints that neither the decoder nor the network keeps count as violations, under a weight that
//! rises while there are any.
//!
//! Where there are jobs, the first rounds keep each job's activities together, which finds a good
//! order of jobs quickly. Later rounds move single activities.

use fastrand::Rng;
use lacuna_model::{Assignment, Model};
use lacuna_params as params;
use lacuna_structure::Parts;
use lacuna_structure::schedule::Schedule;

use super::thermostat::Thermostat;
use crate::decisions::{Decisions, Score, State, lists};
use crate::decoder::{EARLIEST, Entry, Policy};
use crate::moves::schedules::{Level, Moves, Suspects};
use crate::{LocalSearch, Proposal};

/// The work that goes on moving whole jobs, before single activities move.
const ANNEAL_JOB_WORK: u64 = 3_000_000;
/// Where the cost is a maximum, the weight of the mean of its terms beside it.
const ANNEAL_MEAN_PEAK: f64 = 1.0;
/// By how much the weight of a violation rises or falls at each move.
const ANNEAL_PENALTY_STEP: f64 = 0.002;
/// The share of an activity's other moves that take its whole job along.
const MOVE_JOB: f64 = 0.01;
/// The share of accepted moves after which the blame for the cost is traced again.
const BLAME_RATE: f64 = 0.3;

/// The search.
pub struct Annealing<'a> {
    state: State<'a>,
    suspects: Suspects,
    moves: Moves,
    rng: Rng,
    thermostat: Thermostat,
    level: Level,
    /// Whether the order of the jobs says all, so that the level stays.
    is_one_order: bool,
    /// What one unit of violation counts for.
    penalty: f64,
    /// That of the current state.
    score: Score,
    /// The best state.
    best: (Score, Decisions),
    /// The cost of the best solution that anyone has, and values that may be a better one.
    known: i64,
    proposal: Option<Proposal>,
}

/// Gaps are filled while jobs stay together. So they are where an activity uses its resources at different
/// times or has a limit on waiting, as such blocks can interlock in ways that appending never gives.
fn policy(schedule: &Schedule, level: Level, is_one_order: bool) -> Policy {
    let has_blocks = schedule
        .modes()
        .any(|mode| mode.uses.iter().any(|used| used.offset != mode.uses[0].offset))
        || schedule.activities.iter().any(|activity| !activity.back_lags.is_empty());
    // With one order, a gap that a job took on one machine would break it.
    if !is_one_order && (level == Level::Jobs || has_blocks) {
        Policy::FILL_GAPS
    } else {
        Policy::Append
    }
}

impl<'a> Annealing<'a> {
    /// The search on a model's parts, unless they are incomplete or there is nothing to decide.
    pub fn new(model: &'a Model, parts: &'a Parts, rng: Rng) -> Option<Self> {
        let schedule = Some(&parts.schedule).filter(|_| parts.is_complete)?;
        let movable = schedule.activities.len() - schedule.milestones.len();
        let is_one_order = schedule.has_one_order || schedule.has_one_route();
        let level = if is_one_order || (3..movable).contains(&schedule.jobs.len()) {
            Level::Jobs
        } else {
            Level::Activities
        };
        let state = State::new(model, parts, policy(schedule, level, is_one_order));
        let suspects = Some(Suspects::new(&state)).filter(|suspects| suspects.count() > 0)?;
        let mut search = Self {
            moves: Moves::new(&state, level, MOVE_JOB),
            state,
            suspects,
            rng,
            thermostat: Thermostat::new(0),
            level,
            is_one_order,
            penalty: 1.0,
            score: Score::WORST,
            best: (Score::WORST, Decisions::default()),
            known: i64::MAX,
            proposal: None,
        };
        search.thermostat = Thermostat::new(search.first_round());
        Some(search)
    }

    /// The moves of the first round at this level.
    fn first_round(&self) -> u64 {
        let size = if self.level == Level::Jobs {
            self.state.schedule().jobs.len()
        } else {
            self.suspects.count()
        };
        params::ANNEAL_FIRST_ROUND.get() * size as u64
    }

    /// Goes on to move single activities. `job_share` of their shifts take a whole job along.
    fn split_jobs(&mut self, job_share: f64) {
        self.level = Level::Activities;
        self.moves = Moves::new(&self.state, self.level, job_share);
        self.state.set_policy(policy(self.state.schedule(), self.level, false));
    }

    /// The list for this level that goes by a key for each activity.
    fn list_by(&self, key: impl Fn(usize) -> i64) -> Vec<Entry> {
        let schedule = self.state.schedule();
        match self.level {
            Level::Jobs => lists::by_jobs(schedule, lists::job_order(schedule, key)),
            Level::Activities => lists::by_keys(schedule, key),
        }
    }

    fn decisions_of(&self, solution: &Assignment) -> Decisions {
        let list = self
            .list_by(|activity| solution.value(self.state.schedule().activities[activity].start));
        Decisions::like(solution, self.state.parts(), list)
    }

    /// Makes some decisions the current ones. Among single activities, each keeps the mode that it takes now.
    fn load(&mut self, decisions: Decisions) {
        self.score = self.state.load(decisions);
        for (number, choice) in self.state.parts().choices.iter().enumerate() {
            let stays_open =
                self.level == Level::Jobs && choice.options.len() <= params::MOVE_OPEN_MODES.get();
            if self.state.current().options[number] == EARLIEST
                && !stays_open
                && !self.state.is_automatic(number)
            {
                self.state.freeze(number);
            }
        }
        self.suspects.blame(&mut self.state, &mut self.rng);
        self.keep_if_best();
    }

    fn keep_if_best(&mut self) {
        let (score, (best, decisions)) = (self.score, &mut self.best);
        if score < *best {
            if score.violation == 0
                && score.cost < self.known
                && (best.violation > 0 || score.cost < best.cost)
            {
                self.proposal = Some(Proposal { values: self.state.values(), method: "annealing" });
            }
            *best = score;
            decisions.clone_from(self.state.current());
        }
    }

    fn energy(&self, score: Score) -> f64 {
        score.cost as f64
            + ANNEAL_MEAN_PEAK * score.mean_peak
            + self.penalty * score.violation as f64
    }

    fn step(&mut self) {
        let subject = self.suspects.pick(&mut self.rng);
        if !self.moves.propose(subject, &mut self.state, &mut self.rng) {
            return self.thermostat.record(self.energy(self.score), 0.0, false);
        }
        let score = self.state.evaluate();
        let rise = self.energy(score) - self.energy(self.score);
        let is_accepted = rise <= 0.0 || rise <= self.thermostat.allowance(&mut self.rng);
        if is_accepted {
            self.state.accept();
            self.score = score;
            self.keep_if_best();
            if self.rng.f64() < BLAME_RATE {
                self.suspects.blame(&mut self.state, &mut self.rng);
            }
        } else {
            self.state.reject();
        }
        self.thermostat.record(self.energy(self.score), rise, is_accepted);
        // The steps balance where the current state has no violation half of the time.
        let step = 1.0 + ANNEAL_PENALTY_STEP;
        let penalty =
            if self.score.violation > 0 { self.penalty * step } else { self.penalty / step };
        self.penalty = penalty.clamp(1.0, 1e12);
    }

    fn is_done_with_jobs(&self) -> bool {
        self.level == Level::Jobs && !self.is_one_order && self.work() > ANNEAL_JOB_WORK
    }

    /// Goes back to the best state, and heats up again.
    fn begin_round(&mut self) {
        self.thermostat.begin_round();
        if self.is_done_with_jobs() {
            self.split_jobs(MOVE_JOB);
            self.thermostat = Thermostat::new(self.first_round());
        }
        let mut decisions = self.best.1.clone();
        if self.level == Level::Activities {
            // In the order of time, neighbours in the list are neighbours in the schedule.
            let mut starts = vec![0; decisions.list.len()];
            for entry in &decisions.list {
                let choice = self.state.schedule().activities[entry.activity as usize].choice;
                starts[entry.activity as usize] = entry.start;
                decisions.options[choice] =
                    if self.state.is_automatic(choice) { EARLIEST } else { entry.mode };
            }
            decisions.list = self.list_by(|activity| starts[activity]);
        }
        self.load(decisions);
    }
}

impl LocalSearch for Annealing<'_> {
    /// Its next round starts from the solution's decisions, if those are better than its own.
    fn take_in(&mut self, solution: &Assignment, cost: i64) {
        if cost >= self.known {
            return;
        }
        self.known = cost;
        let is_stuck = self.best.0.violation > 0;
        if self.score != Score::WORST && (is_stuck || self.level == Level::Activities) {
            let resumed = self.state.current().clone();
            self.load(self.decisions_of(solution));
            self.load(resumed);
        }
    }

    fn start_from(&mut self, solution: &Assignment, cost: i64) {
        self.known = cost;
        if !self.is_one_order {
            // It has had no rounds on whole jobs, and so has yet to find a good order of them.
            self.split_jobs(params::MOVE_WARM_JOB.get());
        }
        self.thermostat = Thermostat::mild(self.first_round());
        self.load(self.decisions_of(solution));
    }

    fn run(&mut self, work: u64) -> Option<Proposal> {
        let end = self.work() + work;
        if self.score == Score::WORST {
            let heads = lists::heads(self.state.schedule());
            self.load(Decisions::first(&self.state, self.list_by(|activity| heads[activity])));
            return self.proposal.take();
        }
        while self.work() < end {
            self.step();
            if self.thermostat.is_round_over() || self.is_done_with_jobs() {
                self.begin_round();
            }
        }
        self.proposal.take()
    }

    fn accept(&mut self) {
        self.known = self.known.min(self.best.0.cost);
    }

    fn work(&self) -> u64 {
        self.state.work()
    }
}
