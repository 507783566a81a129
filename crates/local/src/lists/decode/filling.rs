//! Puts each activity into the first gap that holds it.
//!
//! The placements are a stack, which is undone down to a list's first change.

use std::ops::Range;

use lacuna_params as params;
use lacuna_structure::plant::{Activity, FOREVER, Mode, Plant, Resource, Use};

use super::timeline::{Booking, Timeline};
use super::{Decoder, EARLIEST, Entry, earliest_entry};
use crate::availability::Availability;

/// The start of an activity that is not placed. No lag from it has any effect.
const UNPLACED: i64 = -(1 << 60);

enum State {
    Machine(Timeline),
    Pool(Availability),
}

/// The resources hold exactly the entries on the stack.
pub(super) struct Filling {
    activities: Vec<Activity>,
    states: Vec<State>,
    fills_gaps: bool,
    stack: Vec<Entry>,
    /// By activity.
    starts: Vec<i64>,
    modes: Vec<u32>,
    /// By activity: the start that a later one's limit on waiting has asked for in this decoding.
    floors: Vec<i64>,
    raised: Vec<usize>,
    excess: i64,
    work: u64,
}

impl Filling {
    pub(super) fn new(plant: &Plant) -> Self {
        let state = |resource: &Resource| match resource {
            Resource::Machine { closed, setups } => {
                State::Machine(Timeline::new(closed, setups.as_ref()))
            }
            Resource::Pool { capacity, booked } => {
                let mut left = Availability::default();
                left.reset(*capacity);
                for &(from, to, demand) in booked {
                    left.take(from, if to == FOREVER { i64::MAX } else { to }, demand);
                }
                State::Pool(left)
            }
        };
        let count = plant.activities.len();
        Self {
            activities: plant.activities.clone(),
            states: plant.resources.iter().map(state).collect(),
            // With one order, a gap that a job took on one machine would break it.
            fills_gaps: !plant.has_one_order,
            stack: Vec::new(),
            starts: vec![UNPLACED; count],
            modes: vec![0; count],
            floors: vec![UNPLACED; count],
            raised: Vec::new(),
            excess: 0,
            work: 0,
        }
    }

    /// Keeps only the first entries.
    fn truncate(&mut self, length: usize) {
        while self.stack.len() > length {
            let Entry { activity, mode, start, excess } =
                self.stack.pop().expect("it is not empty");
            for own in &self.activities[activity as usize].modes[mode as usize].uses {
                match &mut self.states[own.resource] {
                    State::Machine(timeline) => timeline.cancel(activity as usize),
                    State::Pool(left) => take(left, start, own, -own.demand),
                }
            }
            self.starts[activity as usize] = UNPLACED;
            self.excess -= excess;
        }
    }

    /// Places an entry whose mode and start are known.
    #[inline]
    fn push(&mut self, entry: Entry) {
        let Entry { activity: number, mode, start, excess } = entry;
        let activity = &self.activities[number as usize];
        for &(earlier, shift) in &activity.takes_over {
            for own in self.activities[earlier].modes[self.modes[earlier] as usize]
                .uses
                .iter()
                .filter(|own| own.is_held)
            {
                if let State::Machine(timeline) = &mut self.states[own.resource] {
                    timeline.hold(
                        earlier,
                        (self.starts[earlier] + own.offset + own.length).max(start + shift),
                    );
                }
            }
        }
        for own in &activity.modes[mode as usize].uses {
            match &mut self.states[own.resource] {
                State::Machine(timeline) => {
                    let from = start + own.offset;
                    timeline.book(Booking {
                        from,
                        to: from + own.length,
                        slot: own.slot as u32,
                        activity: number,
                    });
                    self.work += 1;
                }
                State::Pool(left) => {
                    take(left, start, own, own.demand);
                    self.work += 5;
                }
            }
        }
        self.starts[number as usize] = start;
        self.modes[number as usize] = mode;
        self.excess += excess;
        self.stack.push(entry);
    }

    /// Places the rest of a list, whose first entries are on the stack. `options` has a mode, or
    /// [`EARLIEST`], for each choice. Returns the first place that it has decoded.
    fn place_the_rest(&mut self, list: &[Entry], options: &[u32]) -> usize {
        let mut first = self.stack.len();
        let mut repairs = params::LISTS_REPAIRS.get() * list.len() as f64;
        while let Some(&Entry { activity: number, .. }) = list.get(self.stack.len()) {
            let mut entry = match options[self.activities[number as usize].choice] {
                EARLIEST => {
                    let modes = self.activities[number as usize].modes.len();
                    earliest_entry(modes, |mode| {
                        let entry = self.entry(number, mode);
                        let mode = &self.activities[number as usize].modes[mode as usize];
                        let idle =
                            mode.uses.iter().find_map(|own| match &self.states[own.resource] {
                                State::Machine(timeline) => {
                                    Some(timeline.idle_since(entry.start + own.offset))
                                }
                                State::Pool(_) => None,
                            });
                        (entry, mode.length(), idle.unwrap_or(0))
                    })
                }
                mode => self.entry(number, mode),
            };
            // An earlier activity that this one starts too long after must start later.
            let mut back_to = None;
            for lag in &self.activities[number as usize].back_lags {
                if lag.from == number as usize && self.starts[lag.to] != UNPLACED {
                    let needed =
                        entry.start + lag.between(entry.mode as usize, self.modes[lag.to] as usize);
                    if needed > self.starts[lag.to] && repairs >= 1.0 {
                        self.floors[lag.to] = needed;
                        self.raised.push(lag.to);
                        let place =
                            self.stack.iter().rposition(|own| own.activity as usize == lag.to);
                        back_to = place.into_iter().chain(back_to).min();
                    } else if needed > self.starts[lag.to] {
                        entry.excess += needed - self.starts[lag.to];
                    }
                }
            }
            match back_to {
                Some(place) => {
                    repairs -= 1.0;
                    first = first.min(place);
                    self.truncate(place);
                }
                None => self.push(entry),
            }
        }
        self.raised.drain(..).for_each(|activity| self.floors[activity] = UNPLACED);
        first
    }

    /// Where an activity would go in a mode.
    #[inline]
    fn entry(&mut self, number: u32, mode: u32) -> Entry {
        let activity = &self.activities[number as usize];
        let Mode { earliest, latest, uses } = &activity.modes[mode as usize];
        let mut start = self.floors[number as usize].max(*earliest);
        for lag in activity
            .predecessors
            .iter()
            .chain(activity.back_lags.iter().filter(|lag| lag.to == number as usize))
        {
            start = start.max(
                self.starts[lag.from] + lag.between(self.modes[lag.from] as usize, mode as usize),
            );
        }
        self.work += 1 + (activity.predecessors.len() + activity.back_lags.len()) as u64 / 4;
        let mut shortage;
        loop {
            shortage = 0;
            // The start is right once a whole pass has agreed with it, but for the pass's first use.
            let mut is_agreed = true;
            if let Some(calendar) = &activity.calendar {
                let ranges = calendar.ranges();
                start = ranges
                    .get(ranges.partition_point(|range| range.1 < start))
                    .map_or(start, |range| start.max(range.0));
            }
            for (place, own) in uses.iter().enumerate() {
                let from = start + own.offset;
                let fit = match &self.states[own.resource] {
                    State::Machine(timeline) => timeline.first_fit(from, own, self.fills_gaps),
                    State::Pool(_) if own.demand < 0 => from,
                    State::Pool(left) if left.in_the_end() < own.demand => {
                        shortage += own.demand - left.in_the_end().max(0);
                        from
                    }
                    State::Pool(left) => {
                        left.first_fit(from, own.length, own.demand, &mut self.work)
                    }
                };
                if fit > from {
                    start = fit - own.offset;
                    is_agreed &= place == 0 && activity.calendar.is_none();
                }
            }
            self.work += uses.len() as u64 / 2;
            if is_agreed {
                return Entry {
                    activity: number,
                    mode,
                    start,
                    excess: shortage + (start - latest).max(0),
                };
            }
        }
    }
}

impl Decoder for Filling {
    fn decode(
        &mut self,
        current: &[Entry],
        trial: &[Entry],
        options: &[u32],
        kept: Range<usize>,
    ) -> usize {
        self.truncate(kept.start);
        current[kept].iter().for_each(|&entry| self.push(entry));
        self.place_the_rest(trial, options)
    }

    fn schedule(&self) -> &[Entry] {
        &self.stack
    }

    fn excess(&self) -> i64 {
        self.excess
    }

    fn sequence(&self, machine: usize, activities: &mut Vec<usize>) {
        if let State::Machine(timeline) = &self.states[machine] {
            activities.extend(timeline.bookings().iter().map(|booking| booking.activity as usize));
        }
    }

    fn take_work(&mut self) -> u64 {
        2 * std::mem::take(&mut self.work)
    }
}

#[inline]
fn take(left: &mut Availability, start: i64, own: &Use, demand: i64) {
    let from = start + own.offset;
    if own.length == FOREVER {
        left.take_for_good(from, demand);
    } else {
        left.take(from, from + own.length, demand);
    }
}
