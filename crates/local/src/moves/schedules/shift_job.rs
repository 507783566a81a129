//! Moves a whole job through a list of single activities, to where another is. Often that one moves
//! the other way.

use fastrand::Rng;
use lacuna_structure::schedule::Schedule;

use super::Move;
use crate::decisions::State;
use crate::decoder::Entry;
use crate::moves::scale_free;

pub(super) struct ShiftJob {
    /// By activity.
    job_of: Vec<Option<usize>>,
}

impl ShiftJob {
    pub(super) fn new(schedule: &Schedule) -> Option<Self> {
        (schedule.jobs.len() > 2).then(|| Self { job_of: schedule.job_of() })
    }
}

impl Move for ShiftJob {
    fn propose(&mut self, activity: usize, state: &mut State, rng: &mut Rng) -> bool {
        let (list, jobs, place) =
            (&state.current().list, &state.schedule().jobs, state.place(activity));
        let end = list.len() - state.schedule().milestones.len();
        let distance = scale_free(end, rng);
        let target = if rng.bool() {
            place.saturating_sub(distance)
        } else {
            (place + distance).min(end - 1)
        };
        let (job, other) =
            match (self.job_of[activity], self.job_of[list[target].activity as usize]) {
                (Some(job), Some(other)) if job != other => (&jobs[job], &jobs[other]),
                _ => return false,
            };
        // Keys are twice the places, so that an activity can go between two others.
        let mut keyed: Vec<(i64, Entry)> =
            (0..).step_by(2).zip(list[..end].iter().copied()).collect();
        let places = |job: &[usize]| {
            let mut places: Vec<_> = job.iter().map(|&member| state.place(member)).collect();
            places.sort_unstable();
            places
        };
        if rng.bool() && job.len() == other.len() {
            for (a, b) in places(job).into_iter().zip(places(other)) {
                (keyed[a].0, keyed[b].0) = (2 * b as i64, 2 * a as i64);
            }
        } else {
            let shift = 2 * (target as i64 - place as i64);
            job.iter().for_each(|&member| keyed[state.place(member)].0 += shift + shift.signum());
        }
        keyed.sort_by_key(|&(key, _)| key);
        let Some(first) =
            keyed.iter().zip(list).position(|((_, new), old)| new.activity != old.activity)
        else {
            return false;
        };
        state.spend(end / 2);
        state
            .rearrange(first..end)
            .iter_mut()
            .zip(&keyed[first..])
            .for_each(|(slot, &(_, entry))| *slot = entry);
        true
    }
}
