//! Moves an activity past a few of its *rivals*, which share a resource with it. The activities that
//! must stay before or after it are dragged along.

use std::ops::Range;

use fastrand::Rng;
use lacuna_params as params;
use lacuna_structure::schedule::{Mode, Schedule};

use super::Rescheduling;
use crate::decisions::Activities;
use crate::decoder::Entry;
use crate::moves::scale_free;

/// The share of shifts that count only rivals on a machine.
const MOVE_ON_MACHINE: f64 = 0.7;

/// What a mode uses, as a bit for each resource. Resources that share a bit only make more rivals.
#[derive(Clone, Copy, Default)]
struct Footprint {
    resources: u64,
    machines: u64,
}

pub(super) struct ShiftActivity {
    /// By activity and mode.
    footprints: Vec<Vec<Footprint>>,
    /// By activity, during one move.
    is_dragged: Vec<bool>,
    stretch: Vec<Entry>,
}

impl ShiftActivity {
    pub(super) fn new(schedule: &Schedule) -> Self {
        let footprint = |mode: &Mode| {
            let mut footprint = Footprint::default();
            for used in &mode.uses {
                let bit = 1 << (used.resource % 64);
                footprint.resources |= bit;
                footprint.machines |=
                    if schedule.resources[used.resource].is_machine() { bit } else { 0 };
            }
            footprint
        };
        let footprints = schedule
            .activities
            .iter()
            .map(|activity| activity.modes.iter().map(footprint).collect());
        Self {
            footprints: footprints.collect(),
            is_dragged: vec![false; schedule.activities.len()],
            stretch: Vec::new(),
        }
    }

    /// The places from an activity's to that of a near rival, in one direction.
    fn stretch_to_rival(
        &self,
        activities: &Activities,
        place: usize,
        is_earlier: bool,
        rng: &mut Rng,
    ) -> Option<Range<usize>> {
        let list = &activities.current().list;
        let end = list.len() - activities.schedule().milestones.len();
        let footprint = |place: usize| {
            self.footprints[list[place].activity as usize][list[place].mode as usize]
        };
        let Footprint { resources, machines } = footprint(place);
        let contested =
            if machines != 0 && rng.f64() < MOVE_ON_MACHINE { machines } else { resources };
        let is_rival = |&other: &usize| footprint(other).resources & contested != 0;
        let count = scale_free(params::MOVE_DISTANCE.get(), rng);
        if is_earlier {
            (0..place).rev().filter(is_rival).take(count).last().map(|first| first..place + 1)
        } else {
            (place + 1..end).filter(is_rival).take(count).last().map(|last| place..last + 1)
        }
    }
}

impl Rescheduling for ShiftActivity {
    fn reschedule(&mut self, activity: usize, activities: &mut Activities, rng: &mut Rng) -> bool {
        let is_earlier = rng.bool();
        let Some(places) =
            self.stretch_to_rival(activities, activities.place(activity), is_earlier, rng)
        else {
            return false;
        };
        let Self { is_dragged, stretch, .. } = self;
        let lags = |entry: &Entry| {
            activities.schedule().activities[entry.activity as usize].predecessors.iter()
        };
        stretch.clear();
        stretch.extend(&activities.current().list[places.clone()]);
        is_dragged[activity] = true;
        if is_earlier {
            for entry in stretch.iter().rev() {
                if is_dragged[entry.activity as usize] {
                    lags(entry)
                        .filter(|lag| activities.place(lag.from) >= places.start)
                        .for_each(|lag| is_dragged[lag.from] = true);
                }
            }
        } else {
            for entry in stretch.iter() {
                is_dragged[entry.activity as usize] |= lags(entry).any(|lag| is_dragged[lag.from]);
            }
        }
        activities.spend(places.len() / 2);
        let goes_first = |entry: &&Entry| is_dragged[entry.activity as usize] == is_earlier;
        let order = stretch
            .iter()
            .filter(goes_first)
            .chain(stretch.iter().filter(|entry| !goes_first(entry)));
        activities.rearrange(places).iter_mut().zip(order).for_each(|(slot, entry)| *slot = *entry);
        stretch.iter().for_each(|entry| is_dragged[entry.activity as usize] = false);
        true
    }
}
