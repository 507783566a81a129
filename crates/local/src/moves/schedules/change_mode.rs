//! Gives an activity another mode, or the one in which it ends first. Where modes draw on a budget, a
//! second activity often changes too. Among single activities, half of these moves also shift it.

use fastrand::Rng;
use lacuna_params as params;

use super::{Level, Move, ShiftActivity, other_option};
use crate::decisions::State;
use crate::decoder::EARLIEST;

/// The share of changes of mode that take the mode in which the activity ends first.
const MOVE_EARLIEST: f64 = 0.5;

pub(super) struct ChangeMode {
    /// By activity: whether it has modes, which the decoder does not choose by itself.
    has_modes: Vec<bool>,
    shift: Option<ShiftActivity>,
}

impl ChangeMode {
    pub(super) fn new(state: &State, level: Level) -> Self {
        let activities = state.schedule().activities.iter();
        Self {
            has_modes: activities
                .map(|activity| activity.modes.len() > 1 && !state.is_automatic(activity.choice))
                .collect(),
            shift: (level == Level::Activities).then(|| ShiftActivity::new(state.schedule())),
        }
    }

    fn take_another(state: &mut State, activity: usize, rng: &mut Rng) {
        let (choice, mode) = (
            state.schedule().activities[activity].choice,
            state.current().list[state.place(activity)].mode,
        );
        state.choose(choice, other_option(state, choice, mode, rng));
    }
}

impl Move for ChangeMode {
    fn suits(&self, activity: usize) -> bool {
        self.has_modes[activity]
    }

    fn propose(&mut self, activity: usize, state: &mut State, rng: &mut Rng) -> bool {
        let choice = state.schedule().activities[activity].choice;
        if state.members(choice).len() > 1 || rng.f64() >= MOVE_EARLIEST {
            Self::take_another(state, activity, rng);
            let partner = rng.usize(..self.has_modes.len());
            if rng.f64() < params::MOVE_PAIR.get()
                && self.has_modes[partner]
                && state.is_visible(choice)
            {
                Self::take_another(state, partner, rng);
            }
        } else if self.shift.is_none()
            && state.parts().choices[choice].options.len() <= params::MOVE_OPEN_MODES.get()
        {
            state.choose(choice, EARLIEST);
        } else {
            state.choose_earliest_once(choice);
        }
        if let Some(shift) = self.shift.as_mut().filter(|_| rng.bool()) {
            shift.propose(activity, state, rng);
        }
        true
    }
}
