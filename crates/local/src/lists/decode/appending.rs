//! Puts each activity after all that its resources have so far.
//!
//! A machine is then just the time at which it is free and its last task, and a pool the time at
//! which each of its units is free. That state is small, so it is saved every few places of the list.
//! Work that is under way when the plan begins just makes some units free later.

use std::ops::Range;

use lacuna_params as params;
use lacuna_structure::plant::{FOREVER, Plant, Resource};

use super::{Decoder, EARLIEST, Entry, earliest_entry};

/// The places between two saved states.
const STRIDE: usize = 16;
/// The time from which an unused resource is free.
const DAWN: i64 = -(1 << 60);

/// A range of one of the flat arrays.
type Span = Range<u32>;

#[inline]
fn part<'a, T>(all: &'a [T], span: &Span) -> &'a [T] {
    &all[span.start as usize..span.end as usize]
}

/// By resource: the earliest time at which any activity can use it.
fn first_uses(plant: &Plant) -> Vec<i64> {
    let mut times = vec![FOREVER; plant.resources.len()];
    for mode in plant.activities.iter().flat_map(|activity| &activity.modes) {
        for used in &mode.uses {
            times[used.resource] = times[used.resource].min(mode.earliest + used.offset);
        }
    }
    times
}

/// The times from which a pool's units are free, ascending. `None` unless each booking has begun by its
/// first use, and ends.
fn free_times(capacity: i64, booked: &[(i64, i64, i64)], first_use: i64) -> Option<Vec<i64>> {
    let mut times = Vec::new();
    for &(from, to, demand) in booked.iter().filter(|booking| booking.1 > first_use) {
        let left = capacity - times.len() as i64;
        if from > first_use || to == FOREVER || !(0..=left).contains(&demand) {
            return None;
        }
        times.extend((0..demand).map(|_| to));
    }
    times.resize(capacity as usize, DAWN);
    times.sort_unstable();
    Some(times)
}

/// One activity in one mode.
#[derive(Clone, Debug)]
struct Step {
    earliest: i64,
    latest: i64,
    length: i64,
    waits: Span,
    machines: Span,
    pools: Span,
    /// Whether some use has closed periods.
    meets_closures: bool,
}

/// A lag from another activity. That one's mode is added to `cell`, if `by_mode` is 1.
#[derive(Clone, Copy, Debug)]
struct Wait {
    from: u32,
    cell: u32,
    by_mode: u32,
}

#[derive(Clone, Copy, Debug)]
struct MachineUse {
    offset: i64,
    end: i64,
    /// Where the state has the machine's free time, and after that the last slot plus 1.
    at: u32,
    /// Where the table has the set-ups into this task: first from none, and then by slot.
    setups: u32,
    /// Its own slot plus 1, or 0 if the machine has no set-ups.
    slot: u32,
    resource: u32,
}

#[derive(Clone, Debug)]
struct PoolUse {
    offset: i64,
    end: i64,
    /// Where the state has the free times of the units, ascending.
    units: Span,
    demand: u32,
}

pub(super) struct Appending {
    /// By activity: its first step, and its choice. One more entry marks the end.
    activities: Vec<(u32, u32)>,
    steps: Vec<Step>,
    waits: Vec<Wait>,
    machines: Vec<MachineUse>,
    pools: Vec<PoolUse>,
    /// Lags and set-up times. The first entry is 0.
    table: Vec<i64>,
    /// By resource.
    closed: Vec<Vec<(i64, i64)>>,
    /// The first entry is the excess so far.
    state: Vec<i64>,
    saved: Vec<i64>,
    /// By activity.
    placed: Vec<(i64, u32)>,
    schedule: Vec<Entry>,
    work: u64,
}

impl Appending {
    /// `None` if the plant has a part that needs more than this state.
    pub(super) fn new(plant: &Plant) -> Option<Self> {
        let count = plant.activities.len();
        let mut own = Self {
            activities: Vec::new(),
            steps: Vec::new(),
            waits: Vec::new(),
            machines: Vec::new(),
            pools: Vec::new(),
            table: vec![0],
            closed: vec![Vec::new(); plant.resources.len()],
            state: vec![0],
            saved: Vec::new(),
            placed: vec![(0, 0); count],
            schedule: vec![Entry { activity: 0, mode: 0, start: 0, excess: 0 }; count],
            work: 0,
        };
        // By resource: where it begins in the state, and where its set-ups begin in the table.
        let mut homes = vec![None; plant.resources.len()];
        let first_uses = first_uses(plant);
        for activity in &plant.activities {
            if activity.calendar.is_some()
                || !activity.back_lags.is_empty()
                || !activity.takes_over.is_empty()
            {
                return None;
            }
            own.activities.push((own.steps.len() as u32, activity.choice as u32));
            for (number, mode) in activity.modes.iter().enumerate() {
                let firsts = [own.waits.len(), own.machines.len(), own.pools.len()]
                    .map(|first| first as u32);
                for lag in &activity.predecessors {
                    let by_mode = lag.depends_on_modes()[0];
                    let modes = if by_mode { plant.activities[lag.from].modes.len() } else { 1 };
                    own.waits.push(Wait {
                        from: lag.from as u32,
                        cell: own.table.len() as u32,
                        by_mode: by_mode.into(),
                    });
                    own.table.extend((0..modes).map(|from_mode| lag.between(from_mode, number)));
                }
                for used in &mode.uses {
                    if homes[used.resource].is_none() {
                        let home =
                            own.add_resource(plant, used.resource, first_uses[used.resource]);
                        homes[used.resource] = Some(home?);
                    }
                    let (at, first_cell) = homes[used.resource]?;
                    let (offset, end) = (used.offset, used.offset + used.length);
                    match &plant.resources[used.resource] {
                        Resource::Machine { setups, .. } => {
                            let (setups, slot) = match setups {
                                Some(table) => (
                                    first_cell + used.slot * (table.first.len() + 1),
                                    used.slot + 1,
                                ),
                                None => (0, 0),
                            };
                            let (setups, slot, resource) =
                                (setups as u32, slot as u32, used.resource as u32);
                            own.machines.push(MachineUse {
                                offset,
                                end,
                                at,
                                setups,
                                slot,
                                resource,
                            });
                        }
                        &Resource::Pool { capacity, .. }
                            if used.length < FOREVER && (1..=capacity).contains(&used.demand) =>
                        {
                            own.pools.push(PoolUse {
                                offset,
                                end,
                                units: at..at + capacity as u32,
                                demand: used.demand as u32,
                            });
                        }
                        Resource::Pool { .. } => return None,
                    }
                }
                own.steps.push(Step {
                    earliest: mode.earliest,
                    latest: mode.latest,
                    length: mode.length(),
                    waits: firsts[0]..own.waits.len() as u32,
                    machines: firsts[1]..own.machines.len() as u32,
                    pools: firsts[2]..own.pools.len() as u32,
                    meets_closures: mode
                        .uses
                        .iter()
                        .any(|used| !own.closed[used.resource].is_empty()),
                });
            }
        }
        own.activities.push((own.steps.len() as u32, 0));
        own.saved = own.state.repeat(count / STRIDE + 1);
        Some(own)
    }

    /// Gives a resource its room in the state and the table, and returns where each begins.
    fn add_resource(
        &mut self,
        plant: &Plant,
        resource: usize,
        first_use: i64,
    ) -> Option<(u32, usize)> {
        let home = (self.state.len() as u32, self.table.len());
        match &plant.resources[resource] {
            Resource::Machine { closed, setups } => {
                self.closed[resource].extend(closed.iter().filter(|period| period.1 > first_use));
                self.state.extend([DAWN, 0]);
                if let Some(setups) = setups {
                    if setups.is_pairwise {
                        return None;
                    }
                    for (slot, first) in setups.first.iter().enumerate() {
                        self.table.push(first - DAWN);
                        self.table
                            .extend(setups.times.iter().skip(slot).step_by(setups.first.len()));
                    }
                }
            }
            Resource::Pool { capacity, booked } => {
                if !(1..=params::LISTS_POOL_UNITS.get()).contains(capacity) {
                    return None;
                }
                self.state.extend(free_times(*capacity, booked, first_use)?);
            }
        }
        Some(home)
    }

    /// Where an activity would go in a mode.
    #[inline(always)]
    fn entry(&self, activity: u32, mode: u32, step: &Step) -> Entry {
        let mut start = step.earliest;
        for wait in part(&self.waits, &step.waits) {
            let (their_start, their_mode) = self.placed[wait.from as usize];
            start = start
                .max(their_start + self.table[(wait.cell + wait.by_mode * their_mode) as usize]);
        }
        let machines = part(&self.machines, &step.machines);
        for used in machines {
            let (free, last) = (self.state[used.at as usize], self.state[used.at as usize + 1]);
            start =
                start.max(free + self.table[used.setups as usize + last as usize] - used.offset);
        }
        for used in part(&self.pools, &step.pools) {
            start =
                start.max(self.state[(used.units.start + used.demand - 1) as usize] - used.offset);
        }
        let mut has_moved = step.meets_closures;
        while std::mem::take(&mut has_moved) {
            for used in machines {
                for &(from, to) in &self.closed[used.resource as usize] {
                    if from < start + used.end && start + used.offset < to {
                        start = to - used.offset;
                        has_moved = machines.len() > 1;
                    }
                }
            }
        }
        Entry { activity, mode, start, excess: (start - step.latest).max(0) }
    }

    #[inline(always)]
    fn place(&mut self, entry: Entry, step: usize) {
        let (step, start) = (&self.steps[step], entry.start);
        for used in part(&self.machines, &step.machines) {
            self.state[used.at as usize] = start + used.end;
            self.state[used.at as usize + 1] = used.slot.into();
        }
        for used in part(&self.pools, &step.pools) {
            // It takes the units that have come free last, of those that are free in time.
            let units = &mut self.state[used.units.start as usize..used.units.end as usize];
            let (demand, end) = (used.demand as usize, start + used.end);
            let mut place = units.iter().filter(|&&free| free <= start + used.offset).count();
            while place < units.len() && units[place] < end {
                units[place - demand] = units[place];
                place += 1;
            }
            units[place - demand..place].fill(end);
            self.work += 4;
        }
        self.state[0] += entry.excess;
        self.placed[entry.activity as usize] = (start, entry.mode);
    }
}

impl Decoder for Appending {
    fn decode(
        &mut self,
        _: &[Entry],
        trial: &[Entry],
        options: &[u32],
        kept: Range<usize>,
    ) -> usize {
        let (width, first) =
            (self.state.len(), kept.start.min(trial.len().saturating_sub(1)) / STRIDE * STRIDE);
        self.state.copy_from_slice(&self.saved[first / STRIDE * width..][..width]);
        for (place, &Entry { activity, .. }) in trial.iter().enumerate().skip(first) {
            if place.is_multiple_of(STRIDE) {
                self.saved[place / STRIDE * width..][..width].copy_from_slice(&self.state);
            }
            let (steps, choice) = self.activities[activity as usize];
            let step = |mode: u32| &self.steps[(steps + mode) as usize];
            let entry = match options[choice as usize] {
                EARLIEST => {
                    let modes = self.activities[activity as usize + 1].0 - steps;
                    self.work += 2 * u64::from(modes);
                    earliest_entry(modes as usize, |mode| {
                        let machine = part(&self.machines, &step(mode).machines).first();
                        let idle = machine.map_or(0, |used| self.state[used.at as usize]);
                        (self.entry(activity, mode, step(mode)), step(mode).length, idle)
                    })
                }
                mode => self.entry(activity, mode, step(mode)),
            };
            self.place(entry, (steps + entry.mode) as usize);
            self.schedule[place] = entry;
        }
        let each = 1 + (self.waits.len() + self.machines.len()) / self.steps.len().max(1);
        self.work += ((trial.len() - first) * each) as u64;
        kept.end
    }

    fn schedule(&self) -> &[Entry] {
        &self.schedule
    }

    fn excess(&self) -> i64 {
        self.state[0]
    }

    fn sequence(&self, machine: usize, activities: &mut Vec<usize>) {
        for entry in &self.schedule {
            let step =
                &self.steps[(self.activities[entry.activity as usize].0 + entry.mode) as usize];
            if part(&self.machines, &step.machines)
                .iter()
                .any(|used| used.resource as usize == machine)
            {
                activities.push(entry.activity as usize);
            }
        }
    }

    fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) / 4
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_work_that_is_under_way_can_stand_as_free_times() {
        let past_and_running = [(0, 5, 4), (5, 9, 1), (2, 7, 2)];
        assert_eq!(free_times(4, &past_and_running, 5), Some(vec![DAWN, 7, 7, 9]));
        for booking in [(6, 9, 1), (0, FOREVER, 1), (0, 9, 5), (0, 9, -1)] {
            assert_eq!(free_times(4, &[booking], 5), None, "{booking:?}");
        }
    }
}
