//! Simulated annealing on lists and small choices, for any objective.
//!
//! A [decoder](decode) turns a list of activities into a schedule, and an evaluator computes all other
//! variables from that and from the choices. Constraints that neither keeps count as violations,
//! under a weight that rises while there are any.
//!
//! Where there are jobs, the first rounds keep each job's activities together, which finds a good
//! order of jobs quickly. Later rounds move single activities.

mod construct;
mod decode;
mod links;
mod moves;
mod workbench;

use construct::{heads, keep_jobs_together, list_by_jobs, list_by_keys, list_by_starts};
use decode::EARLIEST;
use fastrand::Rng;
use lacuna_model::{Assignment, Model};
use lacuna_params as params;
use lacuna_structure::plant::Plant;
use lacuna_structure::{FlowShop, Parts};
use moves::{Level, Mover};
use workbench::{Decisions, Score, Workbench};

use crate::Proposal;
use crate::flow::FlowSearch;
use crate::stages::StageSearch;
use crate::thermostat::Thermostat;

/// What takes the place of the annealing on lists, in a pure case.
enum Special {
    OneOrder(Box<FlowSearch>),
    Stages(Box<StageSearch>),
}

/// The search.
pub struct ListSearch<'a> {
    model: &'a Model,
    bench: Workbench,
    mover: Mover,
    special: Option<Special>,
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

/// Whether some activity uses its resources at different times. Such blocks can interlock in ways that
/// no list gives unless gaps are filled.
fn is_rigid_shop(plant: &Plant) -> bool {
    let mut modes = plant.activities.iter().flat_map(|activity| &activity.modes);
    modes.any(|mode| mode.uses.iter().any(|own| own.offset != mode.uses[0].offset))
}

impl<'a> ListSearch<'a> {
    /// The search on a model's parts, unless there is nothing to decide.
    pub fn new(model: &'a Model, parts: Parts, mut rng: Rng) -> Option<Self> {
        let special = FlowShop::of(&parts).filter(|shop| shop.releases.len() > 1).map(|shop| {
            if shop.units.is_empty() {
                Special::OneOrder(FlowSearch::new(shop, rng.fork()).into())
            } else {
                Special::Stages(StageSearch::new(shop, rng.fork()).into())
            }
        });
        let mut bench = Workbench::new(model, parts);
        let mover = Mover::new(model, &bench);
        if mover.size() == 0 {
            return None;
        }
        let plant = bench.plant();
        let has_jobs = plant.jobs.len() > 2
            && plant.jobs.len() < plant.activities.len() - plant.milestones.len();
        let is_one_order =
            plant.has_one_order || (!plant.jobs.is_empty() && links::has_one_route(plant));
        let level = if is_one_order || has_jobs { Level::Jobs } else { Level::Activities };
        let size = if level == Level::Jobs { plant.jobs.len() } else { mover.size() };
        bench.fill_gaps(!is_one_order && (level == Level::Jobs || is_rigid_shop(plant)));
        Some(Self {
            model,
            is_one_order,
            thermostat: Thermostat::new(params::ANNEAL_FIRST_ROUND.get() * size as u64),
            bench,
            mover,
            special,
            rng,
            level,
            penalty: 1.0,
            score: Score::WORST,
            best: (Score::WORST, Decisions::default()),
            known: i64::MAX,
            proposal: None,
        })
    }

    /// All the work that it has done.
    pub fn work(&self) -> u64 {
        self.bench.work()
    }

    /// Takes in a solution of the model. It goes on from that if the decisions in it are better than its own.
    pub fn take_in(&mut self, solution: &Assignment, cost: i64) {
        if cost >= self.known {
            return;
        }
        self.known = cost;
        let is_stuck = self.best.0.violation > 0;
        if self.score != Score::WORST
            && self.special.is_none()
            && (is_stuck || self.level == Level::Activities)
        {
            let resumed = self.bench.current().clone();
            let mut decisions = self.bench.decisions_of(solution);
            if self.level == Level::Jobs {
                decisions.list = keep_jobs_together(self.bench.plant(), &decisions.list);
            }
            let score = self.load(decisions);
            if score < self.best.0 {
                self.note(score);
            }
            self.score = self.load(resumed);
        }
    }

    /// Starts from a solution of the model, and not from a construction of its own.
    pub fn start_from(&mut self, solution: &Assignment, cost: i64) {
        self.known = cost;
        let plant = self.bench.plant();
        if let Some(special) = &mut self.special {
            let mut order: Vec<_> = (0..plant.jobs.len()).collect();
            order.sort_by_key(|&job| solution.value(plant.activities[plant.jobs[job][0]].start));
            return match special {
                Special::OneOrder(search) => search.start_from(order),
                Special::Stages(search) => search.start_from(order),
            };
        }
        let mut decisions = self.bench.decisions_of(solution);
        let mut size = self.mover.size();
        if self.is_one_order {
            (decisions.list, size) = (keep_jobs_together(plant, &decisions.list), plant.jobs.len());
        } else {
            self.level = Level::Activities;
            self.mover.favour_whole_jobs();
            self.bench.fill_gaps(is_rigid_shop(plant));
        }
        self.thermostat = Thermostat::mild(params::ANNEAL_FIRST_ROUND.get() * size as u64);
        self.score = self.load(decisions);
        self.note(self.score);
    }

    /// Hears that its last proposal is part of a solution.
    pub fn accept(&mut self) {
        self.known = self.known.min(self.best.0.cost);
    }

    /// Searches for about this much work, or until its first plan.
    pub fn run(&mut self, work: u64) -> Option<Proposal> {
        let end = self.work() + work;
        if let Some(special) = &mut self.special {
            let plant = self.bench.plant();
            let (done, list) = match special {
                Special::OneOrder(search) => {
                    let (done, order) = search.run(work);
                    (done, order.map(|order| list_by_jobs(plant, order)))
                }
                Special::Stages(search) => {
                    let (done, starts) = search.run(work);
                    (done, starts.map(|starts| list_by_starts(plant, &starts)))
                }
            };
            self.bench.spend(done as usize);
            if let Some(list) = list {
                self.score = self.load(Decisions { list, ..self.first_decisions() });
                self.note(self.score);
            }
        } else if self.score == Score::WORST {
            self.score = self.load(self.first_decisions());
            self.note(self.score);
        } else {
            while self.work() < end {
                self.step();
                if self.thermostat.is_round_over() || self.is_done_with_jobs() {
                    self.begin_round();
                }
            }
        }
        self.proposal.take()
    }

    fn first_decisions(&self) -> Decisions {
        let (plant, heads) = (self.bench.plant(), heads(self.bench.plant()));
        let list = match self.level {
            Level::Activities => list_by_keys(plant, |own| heads[own]),
            Level::Jobs => {
                let mut order: Vec<_> = (0..plant.jobs.len()).collect();
                order.sort_by_key(|&job| heads[plant.jobs[job][0]]);
                list_by_jobs(plant, order)
            }
        };
        let option = |choice| if self.bench.members(choice).len() == 1 { EARLIEST } else { 0 };
        Decisions {
            list,
            options: (0..self.bench.choices().len()).map(option).collect(),
            orders: self
                .bench
                .permutations()
                .iter()
                .map(|own| (0..own.size() as u32).collect())
                .collect(),
        }
    }

    /// Makes some decisions the current ones. Among single activities, each keeps the mode that it takes now.
    fn load(&mut self, decisions: Decisions) -> Score {
        let score = self.bench.load(decisions);
        for choice in 0..self.bench.choices().len() {
            let is_open = self.bench.current().options[choice] == EARLIEST;
            let has_few =
                self.bench.choices()[choice].options.len() <= params::MOVE_OPEN_MODES.get();
            if is_open
                && !(self.level == Level::Jobs && has_few)
                && !self.mover.is_automatic(choice)
            {
                self.bench.freeze(choice);
            }
        }
        self.mover.blame(&mut self.bench, &mut self.rng);
        score
    }

    /// Keeps the current state, which has just been given this score, if it is the best.
    fn note(&mut self, score: Score) {
        if score < self.best.0 {
            if score.violation == 0 && score.cost < self.known.min(self.best_cost()) {
                let method = if self.special.is_some() { "flow shop" } else { "annealing" };
                let values = self.bench.values(self.model);
                self.bench.spend(values.len() / 4);
                self.proposal = Some(Proposal { values, method });
            }
            self.best.0 = score;
            self.best.1.clone_from(self.bench.current());
        }
    }

    fn best_cost(&self) -> i64 {
        if self.best.0.violation == 0 { self.best.0.cost } else { i64::MAX }
    }

    fn energy(&self, score: Score) -> f64 {
        score.cost as f64
            + params::ANNEAL_MEAN_PEAK.get() * score.mean_peak
            + self.penalty * score.violation as f64
    }

    fn step(&mut self) {
        if !self.mover.propose(&mut self.bench, self.level, &mut self.rng) {
            return self.thermostat.record(self.energy(self.score), 0.0, false);
        }
        let score = self.bench.evaluate();
        let rise = self.energy(score) - self.energy(self.score);
        let is_accepted = rise <= 0.0 || rise <= self.thermostat.allowance(&mut self.rng);
        if is_accepted {
            self.bench.accept();
            self.mover.after_accepting(&mut self.bench, &mut self.rng);
            self.score = score;
            self.note(score);
        } else {
            self.bench.reject();
        }
        self.thermostat.record(self.energy(self.score), rise, is_accepted);
        // The steps balance where the current state has no violation half of the time.
        let step = 1.0 + params::ANNEAL_PENALTY_STEP.get();
        let penalty =
            if self.score.violation > 0 { self.penalty * step } else { self.penalty / step };
        self.penalty = penalty.clamp(1.0, 1e12);
    }

    fn is_done_with_jobs(&self) -> bool {
        self.level == Level::Jobs
            && !self.is_one_order
            && self.work() > params::ANNEAL_JOB_WORK.get()
    }

    /// Goes back to the best state, and heats up again.
    fn begin_round(&mut self) {
        self.thermostat.begin_round();
        let mut decisions = self.best.1.clone();
        if self.is_done_with_jobs() {
            self.level = Level::Activities;
            self.bench.fill_gaps(is_rigid_shop(self.bench.plant()));
            self.thermostat =
                Thermostat::new(params::ANNEAL_FIRST_ROUND.get() * self.mover.size() as u64);
        }
        if self.level == Level::Activities {
            // In the order of time, neighbours in the list are neighbours in the schedule.
            let plant = self.bench.plant();
            let mut starts = vec![0; plant.activities.len()];
            for entry in &decisions.list {
                let choice = plant.activities[entry.activity as usize].choice;
                starts[entry.activity as usize] = entry.start;
                decisions.options[choice] =
                    if self.mover.is_automatic(choice) { EARLIEST } else { entry.mode };
            }
            decisions.list = list_by_keys(plant, |own| starts[own]);
        }
        self.score = self.load(decisions);
        self.note(self.score);
    }
}
