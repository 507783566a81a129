//! Gives an activity another mode, or the one in which it ends first. Where modes draw on a budget, a
//! second activity often changes too. Among single activities, half of these moves also shift it.

use fastrand::Rng;
use lacuna_params as params;

use super::{Rescheduling, ShiftActivity};
use crate::decisions::{Activities, Level};
use crate::decoder::EARLIEST;

/// The share of changes of mode that take the mode in which the activity ends first.
const MOVE_EARLIEST: f64 = 0.5;

pub(super) struct ChangeMode {
    /// By activity: whether it has modes, which the decoder does not choose by itself.
    has_modes: Vec<bool>,
    shift: Option<ShiftActivity>,
}

impl ChangeMode {
    pub(super) fn new(activities: &Activities) -> Option<Self> {
        let all = activities.schedule().activities.iter();
        let has_modes: Vec<_> = all
            .map(|activity| activity.modes.len() > 1 && !activities.is_automatic(activity.choice))
            .collect();
        let shift = (activities.level() == Level::Activities)
            .then(|| ShiftActivity::new(activities.schedule()));
        has_modes.contains(&true).then_some(Self { has_modes, shift })
    }

    fn take_another(activities: &mut Activities, activity: usize, rng: &mut Rng) {
        let choice = activities.schedule().activities[activity].choice;
        let mode = activities.current().list[activities.place(activity)].mode;
        let count = activities.option_count(choice) as u32;
        activities.choose(choice, (mode + rng.u32(1..count)) % count);
    }
}

impl Rescheduling for ChangeMode {
    fn reschedule(&mut self, activity: usize, activities: &mut Activities, rng: &mut Rng) -> bool {
        if !self.has_modes[activity] {
            return false;
        }
        let choice = activities.schedule().activities[activity].choice;
        if activities.members(choice).len() > 1 || rng.f64() >= MOVE_EARLIEST {
            Self::take_another(activities, activity, rng);
            let partner = rng.usize(..self.has_modes.len());
            if rng.f64() < params::MOVE_PAIR.get()
                && self.has_modes[partner]
                && activities.is_visible(choice)
            {
                Self::take_another(activities, partner, rng);
            }
        } else if activities.may_stay_open(choice) {
            activities.choose(choice, EARLIEST);
        } else {
            activities.choose_earliest_once(choice);
        }
        if let Some(shift) = self.shift.as_mut().filter(|_| rng.bool()) {
            shift.reschedule(activity, activities, rng);
        }
        true
    }
}
