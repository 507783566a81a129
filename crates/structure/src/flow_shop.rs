//! The pure cases of a flow shop, with release dates and due dates: one order on all machines, perhaps
//! with set-up times, or else several like machines at a stage.

use lacuna_model::Map;

use crate::plant::{Mode, NO_LAG, Plant, Resource};
use crate::{JobCost, Parts};

/// Each job visits the machines in the same order. Jobs have the numbers that they have in the plant.
#[derive(Clone, Debug)]
pub struct FlowShop {
    /// How many machines there are.
    pub machines: usize,
    /// By machine: how many like ones stand for it. It is empty if there is one of each, and each
    /// takes the jobs in the same order.
    pub units: Vec<usize>,
    /// By job and then machine: how long it takes the machine.
    pub lengths: Vec<i64>,
    /// By job and then machine: from its start there to its start on the next.
    pub lags: Vec<i64>,
    /// By job: its earliest start.
    pub releases: Vec<i64>,
    /// By job, then the job after it, then machine. It is empty if there are none.
    pub setups: Vec<i64>,
    /// What is to be small.
    pub cost: JobCost,
}

/// By stage: how many jobs it takes at a time, if each job can use any of its like machines and some
/// stage has several.
fn units(plant: &Plant) -> Option<Vec<usize>> {
    let (mut units, mut is_taken) = (Vec::new(), vec![false; plant.resources.len()]);
    for stage in 0..plant.jobs[0].len() {
        let resources = |job: &Vec<usize>| -> Option<Vec<usize>> {
            let activity = &plant.activities[job[stage]];
            let first = &activity.modes[0];
            let has_one_lag =
                activity.predecessors.iter().all(|lag| lag.depends_on_modes() == [false; 2]);
            let resource = |mode: &Mode| match mode.uses[..] {
                [only]
                    if has_one_lag
                        && (only.offset, only.length, mode.earliest)
                            == (0, first.length(), first.earliest) =>
                {
                    (only.demand == 1).then_some(only.resource)
                }
                _ => None,
            };
            activity.modes.iter().map(resource).collect()
        };
        let own = resources(&plant.jobs[0])?;
        if plant.jobs.iter().any(|job| resources(job).as_ref() != Some(&own)) {
            return None;
        }
        let mut count = 0;
        for resource in own {
            count += match &plant.resources[resource] {
                _ if std::mem::replace(&mut is_taken[resource], true) => return None,
                Resource::Machine { closed, setups: None } if closed.is_empty() => 1,
                Resource::Pool { capacity, booked } if booked.is_empty() && *capacity > 0 => {
                    *capacity as usize
                }
                _ => return None,
            };
        }
        units.push(count.min(plant.jobs.len()));
    }
    (units.len() > 1 && units.iter().any(|&count| count > 1)).then_some(units)
}

impl FlowShop {
    /// The flow shop that a model is, if it is nothing more.
    pub fn of(parts: &Parts) -> Option<Self> {
        let Parts { plant, choices, permutations, network, .. } = parts;
        let machines = plant.jobs.first()?.len();
        let is_pure = network.checked.is_empty()
            && permutations.is_empty()
            && plant.milestones.is_empty()
            && choices.len() == plant.activities.len()
            && plant.jobs.iter().all(|job| job.len() == machines);
        if !is_pure {
            return None;
        }
        let (mut uses, mut lags, mut releases, mut last) =
            (Vec::new(), Vec::new(), Vec::new(), Map::default());
        for (number, job) in plant.jobs.iter().enumerate() {
            // The earliest start of the operation in hand, as the job's release leads to it.
            let mut reach = plant.activities[job[0]].modes[0].earliest;
            releases.push(reach);
            for (step, &own) in job.iter().enumerate() {
                let activity = &plant.activities[own];
                let ([only], None, []) =
                    (&activity.modes[0].uses[..], &activity.calendar, &activity.back_lags[..])
                else {
                    return None;
                };
                match &activity.predecessors[..] {
                    [] if step == 0 => {}
                    [lag] if step > 0 && lag.from == job[step - 1] => {
                        lags.push(lag.between(0, 0));
                        reach += lag.between(0, 0);
                    }
                    _ => return None,
                }
                uses.push(*only);
                let is_plain =
                    only.offset == 0 && !only.is_held && activity.modes[0].earliest <= reach;
                if !is_plain
                    || only.resource != uses[step].resource
                    || reach.abs().max(only.length) > 1 << 24
                {
                    return None;
                }
            }
            lags.push(0);
            last.insert(plant.activities[job[machines - 1]].start, (number, reach));
        }

        let jobs = plant.jobs.len();
        let units = if plant.has_one_order { Vec::new() } else { units(plant)? };
        if plant.has_one_order && choices.iter().any(|choice| choice.options.len() > 1) {
            return None;
        }
        let mut setups = Vec::new();
        for step in (0..machines).filter(|_| plant.has_one_order) {
            let Resource::Machine { closed, setups: table } = &plant.resources[uses[step].resource]
            else {
                return None;
            };
            if !closed.is_empty()
                || uses[..step].iter().any(|own| own.resource == uses[step].resource)
            {
                return None;
            }
            let Some(table) = table else { continue };
            if table.first.iter().any(|&time| time != NO_LAG)
                || table.times.iter().any(|&time| time > 1 << 24)
            {
                return None;
            }
            setups.resize(jobs * jobs * machines, 0);
            for pair in 0..jobs * jobs {
                let [row, column] =
                    [pair / jobs, pair % jobs].map(|job| uses[job * machines + step].slot);
                setups[pair * machines + step] = table.times[row * table.first.len() + column];
            }
        }
        let cost = JobCost::of(network, last)?;
        let lengths = uses.iter().map(|own| own.length).collect();
        Some(Self { machines, units, lengths, lags, releases, setups, cost })
    }
}
