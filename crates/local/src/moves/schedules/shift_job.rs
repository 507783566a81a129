//! Moves a whole job through a list of single activities, to where another is. Often that one moves
//! the other way.

use fastrand::Rng;
use lacuna_structure::schedule::Schedule;

use super::Rescheduling;
use crate::decisions::Activities;
use crate::decoder::Entry;
use crate::moves::scale_free;

/// See [`Move::emphasis`](crate::moves::Move::emphasis). It mostly changes the cost where it moves a job only a little.
const EMPHASIS: f64 = 0.1;

pub(super) struct ShiftJob {
    /// By activity.
    job_of: Vec<Option<usize>>,
}

impl ShiftJob {
    pub(super) fn new(schedule: &Schedule) -> Option<Self> {
        (schedule.jobs.len() > 2).then(|| Self { job_of: schedule.job_of() })
    }
}

impl Rescheduling for ShiftJob {
    fn emphasis(&self) -> f64 {
        EMPHASIS
    }

    fn reschedule(&mut self, activity: usize, activities: &mut Activities, rng: &mut Rng) -> bool {
        let (list, jobs, place) =
            (&activities.current().list, &activities.schedule().jobs, activities.place(activity));
        let end = list.len() - activities.schedule().milestones.len();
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
            let mut places: Vec<_> = job.iter().map(|&member| activities.place(member)).collect();
            places.sort_unstable();
            places
        };
        if rng.bool() && job.len() == other.len() {
            for (a, b) in places(job).into_iter().zip(places(other)) {
                (keyed[a].0, keyed[b].0) = (2 * b as i64, 2 * a as i64);
            }
        } else {
            let shift = 2 * (target as i64 - place as i64);
            job.iter()
                .for_each(|&member| keyed[activities.place(member)].0 += shift + shift.signum());
        }
        keyed.sort_by_key(|&(key, _)| key);
        let Some(first) =
            keyed.iter().zip(list).position(|((_, new), old)| new.activity != old.activity)
        else {
            return false;
        };
        activities.spend(end / 2);
        activities
            .rearrange(first..end)
            .iter_mut()
            .zip(&keyed[first..])
            .for_each(|(slot, &(_, entry))| *slot = entry);
        true
    }
}
