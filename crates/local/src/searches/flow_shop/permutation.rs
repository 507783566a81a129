//! Search on a pure permutation flow shop.
//!
//! For the makespan it is iterated greedy (Ruiz and Stützle 2007), which tries all insertions of a job
//! at once from heads and tails (Taillard 1990). For a sum it is simulated annealing, which evaluates
//! from the first job that has moved and stops as soon as a move is sure to be refused.

use fastrand::Rng;
use lacuna_structure::Lateness;

use super::{JobCost, Table};
use crate::moves::schedules::reorder::reorder;
use crate::searches::thermostat::Thermostat;

/// The moves of the first round of annealing on a flow shop, for each job.
const FLOW_FIRST_ROUND: u64 = 500;
/// The most jobs that iterated greedy takes out of a flow shop at once.
const FLOW_RUIN: usize = 8;
/// The most jobs in a row that iterated greedy moves with no gain.
const FLOW_PATIENCE: usize = 100;
/// The temperature of iterated greedy, as a share of an operation's mean length.
const FLOW_TEMPERATURE: f64 = 0.04;

pub(super) struct PermutationSearch {
    shop: Table,
    rng: Rng,
    order: Vec<usize>,
    cost: i64,
    best: (i64, Vec<usize>),
    has_news: bool,
    /// By place in an order, and then by machine: the job's start.
    heads: Vec<i64>,
    /// For the makespan: by place and machine, the time from the job's start to the end. For a sum:
    /// the heads of a trial.
    spare: Vec<i64>,
    /// For a sum, by place: the cost of the jobs before it, in the current order and in a trial.
    partial: [Vec<i64>; 2],
    trial: Vec<usize>,
    thermostat: Thermostat,
    work: u64,
}

/// Computes a job's starts, given the job before it and that one's starts. Returns the last.
#[inline]
fn follow(shop: &Table, before: Option<(usize, &[i64])>, job: usize, starts: &mut [i64]) -> i64 {
    let machines = shop.stages();
    let lags = &shop.lags[job * machines..][..machines];
    let mut ready = shop.releases[job];
    let mut place = |start: &mut i64, free: i64, lag: i64| {
        *start = ready.max(free);
        ready = *start + lag;
    };
    match before {
        None => starts.iter_mut().zip(lags).for_each(|(start, &lag)| place(start, i64::MIN, lag)),
        Some((other, theirs)) => {
            let ends = theirs
                .iter()
                .zip(&shop.lengths[other * machines..])
                .map(|(start, length)| start + length);
            let steps = starts.iter_mut().zip(lags).zip(ends);
            if shop.setups.is_empty() {
                steps.for_each(|((start, &lag), end)| place(start, end, lag));
            } else {
                let setups = &shop.setups[(other * shop.releases.len() + job) * machines..];
                steps
                    .zip(setups)
                    .for_each(|(((start, &lag), end), setup)| place(start, end + setup, lag));
            }
        }
    }
    ready
}

/// The time on a machine from a job's start to the start of the next.
#[inline]
fn distance(shop: &Table, job: usize, next: usize, machine: usize) -> i64 {
    let setup = shop.setups.get((job * shop.releases.len() + next) * shop.stages() + machine);
    shop.lengths[job * shop.stages() + machine] + setup.unwrap_or(&0)
}

/// Fills in the row of a place in a table of heads.
#[inline]
fn fill(shop: &Table, order: &[usize], place: usize, heads: &mut [i64]) -> i64 {
    let (earlier, rest) = heads.split_at_mut(place * shop.stages());
    let before = place.checked_sub(1).map(|last| (order[last], &earlier[last * shop.stages()..]));
    follow(shop, before, order[place], &mut rest[..shop.stages()])
}

impl PermutationSearch {
    /// The search on a shop of two or more jobs.
    pub(super) fn new(shop: Table, rng: Rng) -> Self {
        let jobs = shop.releases.len();
        let table = vec![0; (jobs + 1) * shop.stages()];
        Self {
            thermostat: Thermostat::new(FLOW_FIRST_ROUND * jobs as u64),
            shop,
            rng,
            order: Vec::new(),
            cost: i64::MAX,
            best: (i64::MAX, Vec::new()),
            has_news: false,
            heads: table.clone(),
            spare: table,
            partial: [vec![0; jobs + 1], vec![0; jobs + 1]],
            trial: Vec::new(),
            work: 0,
        }
    }

    /// Starts from an order of the jobs, and not from a construction of its own.
    pub(super) fn start_from(&mut self, mut order: Vec<usize>) {
        self.thermostat = Thermostat::mild(FLOW_FIRST_ROUND * order.len() as u64);
        match self.shop.cost.clone() {
            JobCost::Makespan(tails) => {
                let last = order.pop().expect("there are jobs");
                self.cost = self.insert(&mut order, last, &tails);
                self.order = order;
                self.note();
            }
            JobCost::Sum(costs) => self.restart(order, &costs),
        }
    }

    /// Searches for about this much work. Returns the work done, and a better order if it has found one.
    pub(super) fn run(&mut self, work: u64) -> (u64, Option<Vec<usize>>) {
        // Work is counted in operations, each of which takes about a tenth of a step.
        const OPERATIONS: u64 = 10;
        self.work = 0;
        let is_first = self.order.is_empty();
        match self.shop.cost.clone() {
            JobCost::Makespan(tails) if is_first => self.construct(&tails),
            JobCost::Sum(costs) if is_first => {
                let mut order: Vec<_> = (0..costs.len()).collect();
                order.sort_by_key(|&job| costs[job].from);
                self.restart(order, &costs);
            }
            JobCost::Makespan(tails) => {
                while self.work < OPERATIONS * work {
                    self.ruin_and_recreate(&tails);
                }
            }
            JobCost::Sum(costs) => {
                while self.work < OPERATIONS * work {
                    self.anneal(&costs);
                }
            }
        }
        (
            1 + self.work / OPERATIONS,
            std::mem::take(&mut self.has_news).then(|| self.best.1.clone()),
        )
    }

    fn note(&mut self) {
        if self.cost < self.best.0 {
            self.best = (self.cost, self.order.clone());
            self.has_news = true;
        }
    }

    /// Inserts the jobs one by one, the longest first (Nawaz, Enscore and Ham 1983).
    fn construct(&mut self, tails: &[i64]) {
        let lengths: Vec<i64> = self
            .shop
            .lengths
            .chunks(self.shop.stages())
            .map(|of_job| of_job.iter().sum())
            .collect();
        let mut jobs: Vec<_> = (0..tails.len()).collect();
        jobs.sort_by_key(|&job| -lengths[job]);
        let mut order = Vec::new();
        for job in jobs {
            self.cost = self.insert(&mut order, job, tails);
        }
        self.order = order;
        self.note();
    }

    /// Puts a job into an order where the makespan is least, and returns that.
    fn insert(&mut self, order: &mut Vec<usize>, job: usize, tails: &[i64]) -> i64 {
        let (shop, machines, count) = (&self.shop, self.shop.stages(), order.len());
        // By place: the latest end that the jobs before it lead to, and that those from it on lead to
        // by their releases alone.
        let [earlier, later] = &mut self.partial;
        (earlier[0], later[count]) = (i64::MIN, i64::MIN);
        for place in 0..count {
            earlier[place + 1] =
                earlier[place].max(fill(shop, order, place, &mut self.heads) + tails[order[place]]);
        }
        for place in (0..count).rev() {
            let (job, mut rest) = (order[place], tails[order[place]]);
            for machine in (0..machines).rev() {
                rest += shop.lags[job * machines + machine];
                if let Some(&next) = order.get(place + 1) {
                    rest = rest.max(
                        distance(shop, job, next, machine)
                            + self.spare[(place + 1) * machines + machine],
                    );
                }
                self.spare[place * machines + machine] = rest;
            }
            later[place] = later[place + 1].max(shop.releases[job] + rest);
        }

        let (mut least, mut chosen, mut ties) = (i64::MAX, 0, 0);
        let (heads, starts) = self.heads.split_at_mut(count * machines);
        let starts = &mut starts[..machines];
        for place in 0..=count {
            let before = place
                .checked_sub(1)
                .map(|last| (order[last], &heads[last * machines..][..machines]));
            let mut makespan = (follow(shop, before, job, starts) + tails[job])
                .max(earlier[place])
                .max(later[place]);
            if let Some(&next) = order.get(place) {
                for (machine, (start, tail)) in
                    starts.iter().zip(&self.spare[place * machines..]).enumerate()
                {
                    makespan = makespan.max(start + distance(shop, job, next, machine) + tail);
                }
            }
            if makespan <= least {
                ties = if makespan < least { 1 } else { ties + 1 };
                least = makespan;
                if self.rng.u32(..ties) == 0 {
                    chosen = place;
                }
            }
        }
        self.work += (4 * (count + 1) * (machines + 3)) as u64;
        order.insert(chosen, job);
        least
    }

    /// Takes a few jobs out and puts them back, and then moves single jobs while that helps.
    fn ruin_and_recreate(&mut self, tails: &[i64]) {
        let mut order = self.order.clone();
        let count = self.rng.usize(1..=FLOW_RUIN.min(order.len()));
        let removed: Vec<_> =
            (0..count).map(|_| order.remove(self.rng.usize(..order.len()))).collect();
        let mut cost = self.cost;
        for job in removed {
            cost = self.insert(&mut order, job, tails);
        }
        let mut jobs = order.clone();
        self.rng.shuffle(&mut jobs);
        let mut idle = 0;
        for &job in jobs.iter().cycle() {
            order.retain(|&other| other != job);
            let new = self.insert(&mut order, job, tails);
            idle = if new < cost { 0 } else { idle + 1 };
            cost = new;
            if idle >= jobs.len().min(FLOW_PATIENCE) {
                break;
            }
        }
        let mean_length =
            self.shop.lengths.iter().sum::<i64>() as f64 / self.shop.lengths.len() as f64;
        let allowance = -FLOW_TEMPERATURE * mean_length * (1.0 - self.rng.f64()).ln();
        if (cost - self.cost) as f64 <= allowance {
            (self.order, self.cost) = (order, cost);
            self.note();
        }
    }

    fn restart(&mut self, order: Vec<usize>, costs: &[Lateness]) {
        self.trial.clone_from(&order);
        self.order = order;
        self.try_order(0, i64::MAX, costs);
    }

    /// Makes the trial, which differs from `first` on, the current order unless it costs more than `limit`.
    /// Returns its cost, or as much of it as shows that it does.
    fn try_order(&mut self, first: usize, limit: i64, costs: &[Lateness]) -> i64 {
        let (shop, machines, [partial, trial_partial]) =
            (&self.shop, self.shop.stages(), &mut self.partial);
        let kept = first.saturating_sub(1) * machines..first * machines;
        self.spare[kept.clone()].copy_from_slice(&self.heads[kept]);
        let mut cost = partial[first];
        for place in first..self.trial.len() {
            let Lateness { weight, from, .. } = costs[self.trial[place]];
            cost =
                cost.saturating_add(weight.saturating_mul(
                    (fill(shop, &self.trial, place, &mut self.spare) - from).max(0),
                ));
            trial_partial[place + 1] = cost;
            self.work += machines as u64 + 3;
            if cost > limit {
                return cost;
            }
        }
        self.heads[first * machines..].copy_from_slice(&self.spare[first * machines..]);
        partial[first + 1..].copy_from_slice(&trial_partial[first + 1..]);
        self.order.copy_from_slice(&self.trial);
        self.cost = cost;
        self.note();
        cost
    }

    fn anneal(&mut self, costs: &[Lateness]) {
        let (changed, before) = (reorder(&mut self.trial, &mut self.rng), self.cost);
        let limit = before.saturating_add(self.thermostat.allowance(&mut self.rng) as i64);
        let cost = self.try_order(changed.start, limit, costs);
        self.thermostat.record(self.cost as f64, (cost - before) as f64, cost <= limit);
        self.trial[changed.clone()].copy_from_slice(&self.order[changed]);
        self.work += 40;
        if self.thermostat.is_round_over() {
            self.thermostat.begin_round();
            self.restart(self.best.1.clone(), costs);
        }
    }
}
