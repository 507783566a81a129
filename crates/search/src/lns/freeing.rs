//! Which activities of a schedule are freed.

use fastrand::Rng;

use super::belongings::Belongings;
use super::neighbourhoods::Kind;
use super::partial_order::{PartialOrder, Placed};
use crate::Searcher;

/// Around a critical path, one in this many of the freed activities lies on it.
const LNS_CRITICAL_SPREAD: usize = 3;

/// A set of activities that grows up to a size.
struct Freed {
    /// By number.
    is_free: Vec<bool>,
    room: usize,
    /// By number: its job, if activities can move only with their whole jobs.
    job_of: Vec<Option<usize>>,
    jobs: Vec<Vec<usize>>,
}

impl Freed {
    fn add(&mut self, number: usize) {
        if self.room > 0 && !self.is_free[number] {
            let alone = [number];
            let all = self.job_of[number].map_or(&alone[..], |job| &self.jobs[job]);
            all.iter().for_each(|&number| self.is_free[number] = true);
            self.room = self.room.saturating_sub(all.len());
        }
    }

    fn extend(&mut self, numbers: impl IntoIterator<Item = usize>) {
        numbers.into_iter().for_each(|number| self.add(number));
    }

    /// From now on, each activity brings its job along.
    fn go_by_jobs(&mut self) {
        for (job, members) in self.jobs.iter().enumerate() {
            members.iter().for_each(|&number| self.job_of[number] = Some(job));
        }
    }
}

/// By activity: whether it is freed. About `size` of them are.
pub(super) fn choose(
    schedule: &PartialOrder,
    searcher: &mut Searcher,
    kind: Kind,
    size: f64,
) -> Vec<bool> {
    let (placed, mut rng) = (schedule.placed(searcher), searcher.rng().fork());
    let plant = schedule.belongings();
    let count = ((size * placed.len() as f64) as usize).max(2).min(placed.len());
    let mut freed = Freed {
        // An absent activity has no place in time, so only chance can free it.
        is_free: (0..schedule.len()).map(|_| rng.f64() < size).collect(),
        room: count,
        job_of: vec![None; schedule.len()],
        jobs: plant.map_or_else(Vec::new, Belongings::jobs),
    };
    placed.iter().for_each(|entry| freed.is_free[entry.number] = false);
    if kind == Kind::Jobs || plant.is_some_and(Belongings::moves_by_jobs) {
        freed.go_by_jobs();
    }
    let first = rng.usize(..=placed.len()).saturating_sub(count / 2).min(placed.len() - count);
    let mut window: Vec<_> =
        placed[first..first + count].iter().map(|entry| entry.number).collect();
    let mut anywhere: Vec<_> = placed.iter().map(|entry| entry.number).collect();
    match kind {
        Kind::TimeWindow => freed.extend(window),
        Kind::Jobs if rng.bool() => {
            rng.shuffle(&mut window);
            freed.extend(window);
        }
        Kind::Resources => {
            let mut resources = schedule.users(searcher);
            rng.shuffle(&mut resources);
            resources.sort_by_key(|users| users.len() <= 2);
            for users in resources {
                freed.extend(
                    users.iter().copied().cycle().skip(rng.usize(..=users.len())).take(users.len()),
                );
            }
        }
        Kind::CriticalPath => free_around_critical_path(&placed, None, &mut freed, &mut rng),
        Kind::Costly => {
            let culprit = plant.and_then(|plant| plant.culprit(searcher));
            let job =
                freed.jobs.iter().find(|job| culprit.is_some_and(|number| job.contains(&number)));
            freed.extend(job.cloned().unwrap_or_default().into_iter().rev().take(count / 2));
            free_around_critical_path(&placed, culprit, &mut freed, &mut rng);
        }
        _ => {
            rng.shuffle(&mut anywhere);
            freed.extend(anywhere);
        }
    }
    freed.is_free
}

/// Walks back from an activity, or else from the last end, through those that end as the next starts.
/// It frees some of them with their neighbours in time.
fn free_around_critical_path(
    placed: &[Placed],
    last: Option<usize>,
    freed: &mut Freed,
    rng: &mut Rng,
) {
    let mut by_end: Vec<usize> = (0..placed.len()).collect();
    rng.shuffle(&mut by_end);
    by_end.sort_by_key(|&place| placed[place].end);
    if let Some(rank) = by_end.iter().position(|&place| Some(placed[place].number) == last) {
        by_end.truncate(rank + 1);
    }
    let (mut path, mut rest) = (Vec::new(), &by_end[..]);
    while let [earlier @ .., last] = rest {
        path.push(*last);
        rest =
            &earlier[..earlier.partition_point(|&place| placed[place].end <= placed[*last].start)];
    }
    let (reach, count) = (1 + 2 * by_end.len() / path.len().max(1), freed.room);
    rng.shuffle(&mut path);
    let centres = &path[..path.len().min(1 + count / LNS_CRITICAL_SPREAD)];
    freed.extend(centres.iter().map(|&place| placed[place].number));
    for &centre in centres.iter().cycle().take(count.saturating_sub(centres.len())) {
        let place = (centre + rng.usize(..=2 * reach)).saturating_sub(reach).min(placed.len() - 1);
        freed.add(placed[place].number);
    }
}
