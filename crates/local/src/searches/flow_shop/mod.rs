//! Searches on the order of the jobs in a flow shop that has nothing else, but for release dates and due
//! dates. They score an order from a table, several times faster than the decoder and the network can.

mod hybrid;
mod permutation;

use fastrand::Rng;
use hybrid::HybridSearch;
use lacuna_model::{Assignment, Model};
use lacuna_structure::schedule::{NO_LAG, Schedule};
use lacuna_structure::{Lateness, Outline, Parts, ScheduleCost};
use permutation::PermutationSearch;

use crate::decisions::{Level, Plan, Snapshot, lists};
use crate::{LocalSearch, Proposal};

/// With no length, set-up or earliest start above this, no sum of them overflows.
const MAX_TIME: i64 = 1 << 24;

/// What an order costs, but for a constant and a factor.
#[derive(Clone, Debug)]
enum JobCost {
    /// The latest of the jobs' last starts, each plus this much.
    Makespan(Vec<i64>),
    /// By job: that of its last activity. The weight may be 0.
    Sum(Vec<Lateness>),
}

/// The times of a flow shop, by job and then stage.
#[derive(Clone, Debug)]
struct Table {
    /// By stage: how many jobs it takes at a time.
    units: Vec<usize>,
    /// How long each operation takes its machine.
    lengths: Vec<i64>,
    /// From its start to that of the job's next.
    lags: Vec<i64>,
    /// By job: its earliest start.
    releases: Vec<i64>,
    /// By job, then the job after it, then stage. It is empty if there are none.
    setups: Vec<i64>,
    cost: JobCost,
}

fn job_cost(Parts { schedule, cost, .. }: &Parts) -> Option<JobCost> {
    let lasts = schedule.jobs.iter().map(|job| job[job.len() - 1]);
    match cost {
        ScheduleCost::Makespan(makespan) => {
            let tail = |activity: usize| {
                schedule.activities[activity].modes[0].length() + makespan.deliveries[activity]
            };
            let mut lags = schedule.activities.iter().flat_map(|activity| &activity.predecessors);
            let only_lasts_count =
                lags.all(|lag| tail(lag.from) <= lag.between(0, 0) + tail(lag.to));
            only_lasts_count.then(|| JobCost::Makespan(lasts.map(tail).collect()))
        }
        ScheduleCost::Lateness(terms) => {
            let of_last = |activity: usize| match terms
                .binary_search_by_key(&activity, |term| term.activity)
            {
                Ok(place) => terms[place],
                Err(_) => Lateness { activity, weight: 0, from: 0 },
            };
            let only_lasts_count =
                terms.iter().all(|term| schedule.activities[term.activity].successors.is_empty());
            only_lasts_count.then(|| JobCost::Sum(lasts.map(of_last).collect()))
        }
        ScheduleCost::Other => None,
    }
}

/// See [`Table::setups`]. `None` if a first job needs one too.
fn setups(schedule: &Schedule) -> Option<Vec<i64>> {
    let used = |activity: usize| schedule.activities[activity].modes[0].uses[0];
    let mut times = Vec::new();
    for earlier in schedule.jobs.iter().filter(|_| schedule.has_setups()) {
        for (&first, &second) in schedule.jobs.iter().flat_map(|later| earlier.iter().zip(later)) {
            times.push(match schedule.resources[used(first).resource].setups() {
                Some(setups) if setups.first[used(first).slot] != NO_LAG => return None,
                Some(setups) => setups.between(used(first).slot, used(second).slot),
                None => 0,
            });
        }
    }
    Some(times)
}

impl Table {
    fn of(parts: &Parts) -> Option<Self> {
        let schedule = &parts.schedule;
        let units =
            schedule.stages().filter(|_| parts.is_only_a_schedule() && schedule.jobs.len() > 1)?;
        let is_permutation = schedule.has_one_order && units.iter().all(|&units| units == 1);
        if !is_permutation && !schedule.is_hybrid_flow_shop() {
            return None;
        }
        let (mut lengths, mut lags, mut releases) = (Vec::new(), Vec::new(), Vec::new());
        for job in &schedule.jobs {
            let mut earliest = schedule.activities[job[0]].modes[0].earliest;
            releases.push(earliest);
            for activity in job.iter().map(|&activity| &schedule.activities[activity]) {
                if let Some(lag) = activity.predecessors.first() {
                    lags.push(lag.between(0, 0));
                    earliest += lag.between(0, 0);
                }
                lengths.push(activity.modes[0].length());
                if activity.modes[0].earliest > earliest || earliest.abs() > MAX_TIME {
                    return None;
                }
            }
            lags.push(0);
        }
        let table = Self {
            units,
            lengths,
            lags,
            releases,
            setups: setups(schedule)?,
            cost: job_cost(parts)?,
        };
        Some(table)
            .filter(|table| table.lengths.iter().chain(&table.setups).all(|&time| time <= MAX_TIME))
    }

    #[inline]
    fn stages(&self) -> usize {
        self.units.len()
    }
}

enum Method {
    /// All machines take the jobs in the same order.
    Permutation(Box<PermutationSearch>),
    /// Some stages have several like machines.
    Hybrid(HybridSearch),
}

/// The search.
pub struct FlowShopSearch<'a> {
    method: Method,
    schedule: &'a Schedule,
    /// It turns an order into values.
    plan: Plan<'a>,
    snapshot: Snapshot,
    work: u64,
    /// The cost of the best solution that anyone has.
    known: i64,
}

impl<'a> FlowShopSearch<'a> {
    /// The search on a model's parts, if they are such a shop of two or more jobs.
    pub fn new(model: &'a Model, parts: &'a Parts, rng: Rng) -> Option<Self> {
        let table = Table::of(parts)?;
        let method = if parts.schedule.has_one_order {
            Method::Permutation(PermutationSearch::new(table, rng).into())
        } else {
            Method::Hybrid(HybridSearch::new(table, rng))
        };
        let (mut plan, mut snapshot) =
            (Plan::new(Outline::around_schedule(model, parts)?), Snapshot::default());
        plan.save(&mut snapshot);
        plan.activities.as_mut()?.set_level(Level::OneOrder);
        Some(Self { method, schedule: &parts.schedule, plan, snapshot, work: 0, known: i64::MAX })
    }
}

impl LocalSearch for FlowShopSearch<'_> {
    fn run(&mut self, work: u64) -> Option<Proposal> {
        let schedule = self.schedule;
        let by_starts = |starts: Vec<i64>| {
            let mut keys = vec![0; starts.len()];
            schedule.in_order().zip(starts).for_each(|(activity, start)| keys[activity] = start);
            lists::by_keys(schedule, |activity| keys[activity])
        };
        let (done, list) = match &mut self.method {
            Method::Permutation(search) => {
                let (done, order) = search.run(work);
                (done, order.map(|order| lists::by_jobs(schedule, order)))
            }
            Method::Hybrid(search) => {
                let (done, starts) = search.run(work);
                (done, starts.map(by_starts))
            }
        };
        self.plan.spend(done as usize);
        self.work = self.plan.work();
        self.snapshot.listing = self.plan.activities.as_ref()?.with_earliest_modes(list?);
        self.plan.load(&self.snapshot);
        self.plan.save(&mut self.snapshot);
        (self.plan.evaluator.violation() == 0 && self.plan.evaluator.cost() < self.known)
            .then(|| Proposal { values: self.plan.values_of(&self.snapshot), method: "flow shop" })
    }

    fn take_in(&mut self, _: &Assignment, cost: i64) {
        self.known = self.known.min(cost);
    }

    fn start_from(&mut self, solution: &Assignment, cost: i64) {
        self.known = cost;
        let schedule = self.schedule;
        let order = lists::job_order(schedule, |activity| {
            solution.value(schedule.activities[activity].start)
        });
        match &mut self.method {
            Method::Permutation(search) => search.start_from(order),
            Method::Hybrid(search) => search.start_from(order),
        }
    }

    fn work(&self) -> u64 {
        self.work
    }
}
