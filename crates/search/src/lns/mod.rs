//! Large neighbourhood search (LNS): keeps part of the current solution as assumptions, and solves
//! the rest.
//!
//! It has an engine of its own, whose root admits solutions a little worse than the best. So it can
//! move to equal and worse solutions, and keeps its learned clauses from one neighbourhood to the next.
//! Each kind of neighbourhood grows while it is easily exhausted and shrinks while it is not, and is
//! chosen more often while it succeeds.

mod belongings;
mod freeing;
mod neighbourhoods;
mod nodes;
mod partial_order;
mod pool;
mod sequences;
mod variables;

use lacuna_core::{Bounds, LIMIT, View};
use lacuna_model::Model;
use lacuna_params as params;
use neighbourhoods::{Kept, Kind, Neighbourhoods};
use pool::Pool;

use crate::branch::{Cheapest, Vsids};
use crate::{Budget, Searcher, Solution, Stop};

/// How many activities or variables a neighbourhood frees at first.
const LNS_FIRST_COUNT: f64 = 15.0;
/// The largest share of the activities or variables that a neighbourhood frees at first.
const LNS_FIRST_SHARE: f64 = 0.2;
/// The largest share of the activities or variables that a neighbourhood may grow to.
const LNS_LARGEST_SHARE: f64 = 0.95;
/// The conflicts that a neighbourhood may take at first.
const LNS_CONFLICTS: u64 = 40;
/// A neighbourhood may take one more conflict after each this many steps that bring no gain.
const LNS_PATIENCE: u64 = 10;
/// The share of LNS steps that look for an equal solution, once gains have stopped.
const LNS_DRIFT: f64 = 0.4;
/// The steps without a gain after which LNS starts to drift among equal solutions.
const LNS_DRIFT_AFTER: u64 = 5;
/// The chance, out of 256, that a decision in a drifting step goes against the solution.
const LNS_DRIFT_NOISE: u8 = 40;
/// The weight of a kind of neighbourhood with no recent gain. The kind with the most gain has 1
/// more.
const LNS_EXPLORATION: f64 = 0.3;
/// How much of its past gains a kind's record keeps at each step.
const LNS_GAIN_MEMORY: f64 = 0.98;
/// How much of its past work a kind's record keeps at each step.
const LNS_WORK_MEMORY: f64 = 0.9;
/// How often in a row closing up a schedule may fail before it is given up.
const LNS_CLOSING_CREDIT: u32 = 50;
/// The conflicts that closing up a schedule may take.
const LNS_CLOSING_CONFLICTS: u64 = 10;
/// By what share of the best cost a solution in the pool of LNS may be worse.
const LNS_MARGIN: f64 = 0.01;
/// After a gain, the next step asks for this many times as much.
const LNS_AMBITION: f64 = 1.5;
/// The factor by which each step without a gain lowers the gain that LNS asks for.
const LNS_AMBITION_DECAY: f64 = 0.8;
/// The steps without a new best after which LNS goes on from another solution of the pool.
const LNS_EXCURSION: u64 = 300;
/// The share of drifting steps that may come to a worse solution.
const LNS_WORSENING: f64 = 0.1;

/// How one kind of neighbourhood has done.
#[derive(Clone, Copy, Debug)]
struct Record {
    kind: Kind,
    /// Whether the freed choices take their cheapest options first, rather than those of the solution.
    is_greedy: bool,
    /// The share of the solution that is freed.
    size: f64,
    /// Recent improvements, and the recent work for them.
    gain: f64,
    work: f64,
}

/// The search, and its engine.
pub struct Lns<'a> {
    searcher: Searcher<'a>,
    brancher: (Cheapest, Vsids),
    neighbourhoods: Neighbourhoods<'a>,
    records: Vec<Record>,
    /// Counts the neighbourhoods that have kept precedences.
    round: View,
    /// The cost of the saved solution, that of the best, and the most that the root admits.
    current: i64,
    best: Option<i64>,
    limit: i64,
    pool: Pool,
    /// How many neighbourhoods have been tried since the last new best or the last change to the pool.
    excursion: u64,
    /// The gain that the next step asks for. It follows the gains that come, so that they do not creep.
    ambition: f64,
    /// How many steps in a row have gained.
    streak: u64,
    /// How many neighbourhoods have been tried since the last improvement.
    stall: u64,
    /// How many more times closing up may fail than succeed.
    closing_credit: u32,
}

impl<'a> Lns<'a> {
    /// The search on a new engine, for a model with an objective. Routes are looked for in `plain`, which is that model
    /// before its sums were grouped.
    pub fn new(mut searcher: Searcher<'a>, plain: &Model) -> Self {
        let neighbourhoods = Neighbourhoods::new(&mut searcher, plain);
        let mut records = Vec::new();
        for (kind, count) in neighbourhoods.kinds() {
            let size = (LNS_FIRST_COUNT / count as f64).min(LNS_FIRST_SHARE);
            let record = Record { kind, is_greedy: false, size, gain: 0.0, work: 1.0 };
            records.push(record);
            if kind == Kind::Stops {
                records.push(Record { is_greedy: true, ..record });
            }
        }
        Self {
            brancher: (Cheapest::default(), Vsids::new(&mut searcher)),
            round: searcher.engine_mut().new_var(0, LIMIT),
            searcher,
            neighbourhoods,
            records,
            current: i64::MAX,
            best: None,
            limit: i64::MAX,
            pool: Pool::default(),
            excursion: 0,
            ambition: 0.0,
            streak: 0,
            stall: 0,
            closing_credit: LNS_CLOSING_CREDIT,
        }
    }

    /// Its own searcher.
    pub fn searcher(&self) -> &Searcher<'a> {
        &self.searcher
    }

    /// Searches for about this much work. Returns `false` if it never can.
    pub fn run(&mut self, work: u64) -> bool {
        let (solutions, control) = (self.searcher.solutions(), self.searcher.control());
        let end = self.searcher.work() + work;
        let Some(best) = solutions.best() else {
            self.look_for_a_first_solution(work);
            return true;
        };
        if self.best.is_none_or(|known| best.cost < known) {
            self.remember();
            self.note_best(best.cost);
            if self.records.is_empty() || !self.searcher.adopt(&best.values) {
                return false;
            }
            self.current = best.cost;
            self.close_up();
        }
        while self.searcher.work() < end && !control.is_over() {
            let index = self.choose();
            self.step(index);
            self.excursion += 1;
            if self.excursion >= LNS_EXCURSION {
                self.change_solution();
            }
        }
        true
    }

    /// Lowers the limit to match a new best cost.
    fn note_best(&mut self, cost: i64) {
        let gap = self.searcher.solutions().bound().map_or(0, |bound| cost - bound);
        let margin = (LNS_MARGIN * cost.abs().min(gap.saturating_mul(10)) as f64) as i64;
        self.limit = self.limit.min(cost + margin);
        (self.best, self.stall, self.excursion) = (Some(cost), 0, 0);
        self.searcher.limit_cost(self.limit);
        self.pool.limit(self.limit);
    }

    /// Puts the saved solution into the pool.
    fn remember(&mut self) {
        if self.best.is_some() {
            self.pool.add(self.current, self.searcher.phases());
            let size = self.searcher.engine().slots();
            self.searcher.engine_mut().spend(size / 8);
        }
    }

    /// Goes on from a solution of the pool.
    fn change_solution(&mut self) {
        self.remember();
        self.excursion = 0;
        if self.take_from_other_workers() {
            return;
        }
        if let Some((cost, phases)) = self.pool.pick(self.searcher.rng()) {
            self.current = *cost;
            self.searcher.set_phases(phases);
        }
    }

    /// Gives its solution to the workers' pool. Half of the time, it goes on from one of theirs.
    fn take_from_other_workers(&mut self) -> bool {
        let (peers, searcher) = (self.searcher.peers(), &mut self.searcher);
        if peers.worker_id().workers == 1 {
            return false;
        }
        let values = neighbourhoods::saved_solution(searcher);
        let other = peers.swap_with_pool(
            Solution { values, cost: self.current, finder: "lns" },
            searcher.rng().usize(..),
        );
        let Some(other) = other.filter(|other| other.cost <= self.limit && searcher.rng().bool())
        else {
            return false;
        };
        let is_adopted = searcher.adopt(&other.values);
        if is_adopted {
            self.current = other.cost;
        }
        is_adopted
    }

    /// Searches with everything free.
    fn look_for_a_first_solution(&mut self, work: u64) {
        match self.searcher.search(&mut self.brancher, Budget::work(work)) {
            Stop::Solution => self.searcher.publish(None),
            Stop::Refuted => self.searcher.control().complete(),
            Stop::Exhausted | Stop::Paused => {}
        }
    }

    /// A kind, at random: partly by its gain for its work, and partly so that all get equal work.
    fn choose(&mut self) -> usize {
        let most_gain = self.records.iter().map(|record| record.gain).fold(1e-9, f64::max);
        let weight = |record: &Record| (LNS_EXPLORATION + record.gain / most_gain) / record.work;
        let mut left = self.searcher.rng().f64() * self.records.iter().map(weight).sum::<f64>();
        for (index, record) in self.records.iter().enumerate() {
            left -= weight(record);
            if left <= 0.0 {
                return index;
            }
        }
        0
    }

    /// What a step must gain: 1, or a share of the gap if the objective creeps.
    fn least_gain(&self) -> i64 {
        match (self.searcher.cost(), self.searcher.solutions().bound()) {
            (Some(cost), Some(bound)) if self.searcher.is_creeping(cost.var) => {
                ((self.current - bound) / params::CREEP_STEPS_ACROSS.get()).max(1)
            }
            _ => 1,
        }
    }

    fn step(&mut self, index: usize) {
        let (started, Record { kind, size, is_greedy, .. }) =
            (self.searcher.work(), self.records[index]);
        let mut kept = self.neighbourhoods.keep(&mut self.searcher, kind, size, &self.pool);
        if !is_greedy {
            kept.choices.clear();
        }
        self.searcher.rng().shuffle(&mut kept.choices);
        // Some steps only drift to an equal solution, pushed off the current one by random decisions.
        let drifts = self.stall > LNS_DRIFT_AFTER && self.searcher.rng().f64() < LNS_DRIFT;
        self.brancher.1.set_noise(if drifts { LNS_DRIFT_NOISE } else { 0 });
        let mut most = if drifts {
            self.current
        } else {
            self.current - self.least_gain().max(self.ambition as i64)
        };
        if drifts && self.searcher.rng().f64() < LNS_WORSENING {
            if self.best == Some(self.current) && self.limit > self.current {
                self.remember();
            }
            most = self.searcher.rng().i64(self.current..=self.limit);
        }
        let conflicts = LNS_CONFLICTS + self.stall / LNS_PATIENCE;
        self.stall += 1;
        let (stop, mut gain) = self.attempt(Attempt { kept, most, conflicts, kind: Some(kind) });
        if gain > 0 {
            gain += self.close_up();
        }

        self.note_gain(gain);
        let record = &mut self.records[index];
        let (work, memory) = ((self.searcher.work() - started) as f64, LNS_WORK_MEMORY);
        record.gain = LNS_GAIN_MEMORY * record.gain + gain as f64;
        record.work = memory * record.work + (1.0 - memory) * work;
        let factor = params::LNS_GROWTH.get();
        let growth = match stop {
            Stop::Paused => 1.0 / factor,
            Stop::Exhausted => factor,
            _ if drifts => 1.0,
            _ => factor.sqrt(),
        };
        // A size of 0 could never grow again.
        record.size = (size * growth).clamp(1e-5, LNS_LARGEST_SHARE);
    }

    fn note_gain(&mut self, gain: i64) {
        if gain == 0 {
            self.streak = 0;
            self.ambition *= LNS_AMBITION_DECAY;
            return;
        }
        // Without the streak, a gain of 1 would never lead to asking for 2.
        let wanted = gain as f64 * LNS_AMBITION + self.streak as f64;
        let gap = self.searcher.solutions().bound().map_or(0, |bound| self.current - bound);
        self.ambition = wanted.min(self.current.abs().max(gap) as f64 / 10.0);
        self.streak += 1;
    }

    /// Starts every task as early as its order allows. A search that follows the saved solution
    /// leaves gaps, and would close them one unit of time for each solution. Returns the gain.
    fn close_up(&mut self) -> i64 {
        if self.closing_credit == 0 {
            return 0;
        }
        let Some(kept) = self.neighbourhoods.keep_order(&mut self.searcher) else { return 0 };
        let (most, conflicts) = (self.current - self.least_gain(), LNS_CLOSING_CONFLICTS);
        let (_, gain) = self.attempt(Attempt { kept, most, conflicts, kind: None });
        self.closing_credit = if gain > 0 { LNS_CLOSING_CREDIT } else { self.closing_credit - 1 };
        gain
    }

    /// Saves any solution that it finds. Returns by how much that is better than the last.
    fn attempt(&mut self, Attempt { kept, most, conflicts, kind }: Attempt) -> (Stop, i64) {
        let (searcher, Kept { mut bounds, precedences, choices }) = (&mut self.searcher, kept);
        let cost = searcher.cost().expect("there is an objective");
        searcher.engine_mut().spend(bounds.len() + 10 * precedences.len() + 100);
        let mut temporary = None;
        if !precedences.is_empty() {
            let added = searcher.lowered_mut().add_temporary(self.round, &precedences);
            bounds.push(searcher.engine().meaning(added.guard));
            temporary = Some(added);
        }
        bounds.push(cost.at_most(most));
        searcher.assume(bounds);
        let budget = Budget { work: searcher.patience(), conflicts };
        let stop = match kind {
            Some(_) => {
                self.brancher.0 = Cheapest::new(choices);
                searcher.search(&mut self.brancher, budget)
            }
            None => searcher.search(&mut (), budget),
        };

        let found = if stop == Stop::Solution { searcher.engine().lb(cost) } else { self.current };
        let is_best = self.best.is_none_or(|best| found < best);
        if is_best {
            searcher.publish(Some(kind.map_or("closing up", Kind::name)));
        } else if stop == Stop::Solution {
            searcher.save_phases();
        }
        searcher.assume(Vec::new());
        if let Some(temporary) = temporary {
            searcher.lowered_mut().remove(temporary);
        }
        if is_best {
            self.note_best(found);
        }
        (stop, (std::mem::replace(&mut self.current, found) - found).max(0))
    }
}

/// The search of one neighbourhood.
struct Attempt {
    kept: Kept,
    /// The most that a solution may cost.
    most: i64,
    conflicts: u64,
    /// `None` for closing up.
    kind: Option<Kind>,
}
