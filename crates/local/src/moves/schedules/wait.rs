//! Has an activity wait though it could start, as earliness, a tariff or a track may reward: for a little longer or less
//! long, until it lines up with another, or not at all.

use fastrand::Rng;

use super::Rescheduling;
use crate::decisions::Activities;
use crate::decoder::Entry;
use crate::moves::scale_free;

/// How far away in the list the activity may be that another lines up with.
const NEAR: usize = 30;

#[derive(Default)]
pub(super) struct Wait {
    is_later: bool,
}

impl Rescheduling for Wait {
    /// Waiting that gains nothing would only be in the way of other moves.
    fn must_pay(&self) -> bool {
        self.is_later
    }

    fn reschedule(&mut self, suspect: usize, activities: &mut Activities, rng: &mut Rng) -> bool {
        let waiting = activities.waiting();
        let activity = if waiting.binary_search(&suspect).is_ok() {
            suspect
        } else {
            waiting[rng.usize(..waiting.len())]
        };
        let (list, place) = (&activities.current().list, activities.place(activity));
        let (entry, length) = (list[place], activities.end(&list[place]) - list[place].start);
        let mode = &activities.schedule().activities[activity].modes[entry.mode as usize];
        let is_held_back = entry.not_before > mode.earliest;
        let start = match rng.u8(..8) {
            0 if is_held_back => Entry::AT_ONCE,
            1 | 2 => {
                let distance = scale_free(NEAR, rng);
                let other = &list[if rng.bool() {
                    place.saturating_sub(distance)
                } else {
                    (place + distance).min(list.len() - 1)
                }];
                let edge = if rng.bool() { other.start } else { activities.end(other) };
                if rng.bool() { edge } else { edge - length }
            }
            _ => {
                let distance =
                    scale_free((mode.latest - mode.earliest).max(1) as usize, rng) as i64;
                if is_held_back && rng.bool() {
                    entry.start.min(entry.not_before) - distance
                } else {
                    entry.start + distance
                }
            }
        };
        self.is_later = start > entry.start;
        let is_new = self.is_later || (is_held_back && start < entry.not_before);
        if is_new && start <= mode.latest {
            activities.hold_back(activity, start);
        }
        activities.has_changed()
    }
}
