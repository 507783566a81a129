//! Simulated annealing on a hybrid flow shop, which has several like machines at a stage.
//!
//! Only the order at the first stage is searched. Each later stage takes the jobs as they arrive, on
//! the machine that is free first. For the makespan, the shop is also searched with time running
//! backwards, which is much better where the bottleneck comes late.

use fastrand::Rng;
use lacuna_params as params;

use super::{JobCost, Table};
use crate::moves::schedules::reorder::reorder;
use crate::searches::thermostat::Thermostat;

/// One slice in this many goes to the direction of time that is behind.
const STAGES_TURNS: u64 = 3;

/// The cost of an order, and that with a measure of progress on a plateau.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
struct Score {
    cost: i64,
    energy: f64,
}

pub(super) struct HybridSearch {
    /// Forwards, and perhaps backwards.
    directions: Vec<Direction>,
    /// The cost of the best schedule that it has returned.
    best: i64,
    slices: u64,
}

/// The shop with time running backwards, if its cost is the makespan. Its makespan is the same.
fn mirrored(shop: &Table) -> Option<Table> {
    let JobCost::Makespan(tails) = &shop.cost else { return None };
    let mut mirror = Table { units: shop.units.iter().rev().copied().collect(), ..shop.clone() };
    let mut heads = Vec::new();
    for (job, lengths) in shop.lengths.chunks(shop.stages()).enumerate() {
        let (first, last) = (job * shop.stages(), shop.stages() - 1);
        for stage in 0..=last {
            mirror.lengths[first + last - stage] = lengths[stage];
            if stage > 0 {
                mirror.lags[first + last - stage] =
                    shop.lags[first + stage - 1] + lengths[stage] - lengths[stage - 1];
            }
        }
        mirror.releases[job] = tails[job] - lengths[last];
        heads.push(shop.releases[job] + lengths[0]);
    }
    Some(Table { cost: JobCost::Makespan(heads), ..mirror })
}

impl HybridSearch {
    /// The search on a shop of two or more jobs.
    pub(super) fn new(shop: Table, mut rng: Rng) -> Self {
        let shops = [Some(shop.clone()), mirrored(&shop)].into_iter().flatten();
        Self {
            directions: shops.map(|directed| Direction::new(directed, rng.fork())).collect(),
            best: i64::MAX,
            slices: 0,
        }
    }

    /// Has the search that runs forwards start from an order of the jobs.
    pub(super) fn start_from(&mut self, order: Vec<usize>) {
        let length = params::ANNEAL_FIRST_ROUND.get() * order.len() as u64;
        (self.directions[0].order, self.directions[0].thermostat) =
            (order, Thermostat::mild(length));
    }

    /// Searches for about this much work. Returns the work done and, if it has found a better
    /// schedule, times that put its operations in order, by job and then stage.
    pub(super) fn run(&mut self, work: u64) -> (u64, Option<Vec<i64>>) {
        self.slices += 1;
        let count = self.directions.len();
        let leader =
            (0..count).min_by_key(|&direction| self.directions[direction].best.0.cost).unwrap_or(0);
        let is_for_the_other = self.slices.is_multiple_of(STAGES_TURNS);
        let direction = if is_for_the_other { (leader + 1) % count } else { leader };
        let search = &mut self.directions[direction];
        let (done, starts) = search.run(work);
        let Some(mut starts) = starts.filter(|_| search.best.0.cost < self.best) else {
            return (done, None);
        };
        self.best = search.best.0.cost;
        if direction > 0 {
            starts
                .iter_mut()
                .zip(&search.shop.lengths)
                .for_each(|(start, length)| *start = -*start - length);
            starts.chunks_mut(search.shop.stages()).for_each(<[i64]>::reverse);
        }
        (done, Some(starts))
    }
}

/// The search in one direction of time.
struct Direction {
    shop: Table,
    rng: Rng,
    order: Vec<usize>,
    score: Score,
    best: (Score, Vec<usize>),
    thermostat: Thermostat,
    /// The jobs in the order of their arrival at a stage, each after the time of that.
    queue: Vec<(i64, usize)>,
    /// By job and then stage, for the last order that was scored.
    starts: Vec<i64>,
    /// By machine of a stage, ascending.
    free: Vec<i64>,
}

impl Direction {
    fn new(shop: Table, rng: Rng) -> Self {
        let mut order: Vec<_> = (0..shop.releases.len()).collect();
        order.sort_by_key(|&job| shop.releases[job]);
        let worst = Score { cost: i64::MAX, energy: f64::MAX };
        Self {
            thermostat: Thermostat::new(params::ANNEAL_FIRST_ROUND.get() * order.len() as u64),
            starts: vec![0; shop.lengths.len()],
            shop,
            rng,
            order,
            score: worst,
            best: (worst, Vec::new()),
            queue: Vec::new(),
            free: Vec::new(),
        }
    }

    /// Searches for about this much work. Returns the work done and, if it has found a better
    /// schedule, its starts by job and then stage.
    fn run(&mut self, work: u64) -> (u64, Option<Vec<i64>>) {
        let (known, each) = (self.best.0.cost, 1 + self.starts.len() as u64 / 2);
        let moves = if known == i64::MAX { 1 } else { work.div_ceil(each) };
        for _ in 0..moves {
            let mut trial = self.order.clone();
            reorder(&mut trial, &mut self.rng);
            let score = self.score(&trial);
            let rise = score.energy - self.score.energy;
            let is_accepted = rise <= self.thermostat.allowance(&mut self.rng);
            if is_accepted {
                (self.order, self.score) = (trial, score);
            }
            if self.score < self.best.0 {
                self.best = (self.score, self.order.clone());
            }
            self.thermostat.record(self.score.energy, rise, is_accepted);
            if self.thermostat.is_round_over() {
                self.thermostat.begin_round();
                (self.score, self.order) = self.best.clone();
            }
        }
        if self.best.0.cost == known {
            return (moves * each, None);
        }
        self.score(&self.best.1.clone());
        (moves * each, Some(self.starts.clone()))
    }

    fn score(&mut self, order: &[usize]) -> Score {
        let Self { shop, queue, starts, free, .. } = self;
        queue.clear();
        queue.extend(order.iter().map(|&job| (shop.releases[job], job)));
        for (stage, &units) in shop.units.iter().enumerate() {
            free.clear();
            free.resize(units, i64::MIN);
            for place in 0..queue.len() {
                let (ready, job) = queue[place];
                let cell = job * shop.stages() + stage;
                starts[cell] = ready.max(free[0]);
                // The end sinks into the sorted free times, with no branch to guess.
                let mut later = starts[cell] + shop.lengths[cell];
                for unit in 1..units {
                    (free[unit - 1], later) = (later.min(free[unit]), later.max(free[unit]));
                }
                free[units - 1] = later;
                // The jobs that are done with this stage queue up for the next.
                let (arrival, mut position) = (starts[cell] + shop.lags[cell], place);
                while position > 0 && queue[position - 1].0 > arrival {
                    queue[position] = queue[position - 1];
                    position -= 1;
                }
                queue[position] = (arrival, job);
            }
        }
        match &shop.cost {
            JobCost::Makespan(tails) => {
                let ends = queue.iter().map(|&(start, job)| start + tails[job]);
                let (cost, total) =
                    (ends.clone().max().unwrap_or(0), ends.map(|end| end as f64).sum::<f64>());
                Score {
                    cost,
                    energy: cost as f64
                        + params::STAGES_MEAN_END.get() * total / queue.len() as f64,
                }
            }
            JobCost::Sum(costs) => {
                let late = |&(start, job): &(i64, usize)| {
                    costs[job].weight.saturating_mul((start - costs[job].from).max(0))
                };
                let cost = queue.iter().map(late).fold(0, i64::saturating_add).min(i64::MAX - 1);
                Score { cost, energy: cost as f64 }
            }
        }
    }
}
