//! Which jobs follow each other well, where the jobs are rigid and all take one route. Their order is
//! then nearly a travelling salesman's tour.

use std::ops::Range;

use fastrand::Rng;
use lacuna_params as params;
use lacuna_structure::plant::{Mode, Plant, Resource, Use};

use crate::reorder::scale_free;

/// By job: the others that can start soonest after it, and those after which it can, the best first.
pub(super) struct Links {
    successors: Vec<Vec<usize>>,
    predecessors: Vec<Vec<usize>>,
}

/// Whether each job is one activity, and all their modes take the same resources in the same order or
/// take just one. The order of the jobs then says all about a schedule.
pub(super) fn has_one_route(plant: &Plant) -> bool {
    let route = |mode: &Mode| {
        let mut uses: Vec<_> = mode.uses.iter().map(|own| (own.offset, own.resource)).collect();
        uses.sort_unstable();
        uses.into_iter().map(|own| own.1).collect::<Vec<_>>()
    };
    let mut routes: Vec<_> =
        plant.jobs.iter().flat_map(|job| &plant.activities[job[0]].modes).map(route).collect();
    routes.dedup();
    let is_rigid = plant.jobs.iter().all(|job| job.len() == 1);
    is_rigid && (routes.len() == 1 || routes.iter().all(|own| own.len() <= 1))
}

/// The least time from the start of one mode to that of another that follows it.
fn distance(plant: &Plant, first: &Mode, second: &Mode) -> i64 {
    let between = |(a, b): (&Use, &Use)| {
        let setup = match &plant.resources[a.resource] {
            Resource::Machine { setups: Some(own), .. } => {
                own.times[a.slot * own.first.len() + b.slot]
            }
            _ => 0,
        };
        a.offset + a.length + setup - b.offset
    };
    first.uses.iter().zip(&second.uses).map(between).max().unwrap_or(0)
}

impl Links {
    /// `None` unless the distance between two jobs depends on both.
    pub(super) fn new(plant: &Plant) -> Option<Self> {
        let count = plant.jobs.len();
        let modes: Vec<_> =
            plant.jobs.iter().flat_map(|job| &plant.activities[job[0]].modes).collect();
        let is_like_the_first = |mode: &&Mode| {
            let resources =
                |mode: &Mode| mode.uses.iter().map(|own| own.resource).collect::<Vec<_>>();
            resources(mode) == resources(modes[0])
        };
        if !(4..=params::MOVE_LINK_JOBS.get()).contains(&count)
            || modes.len() > count
            || !has_one_route(plant)
            || !modes.iter().all(is_like_the_first)
        {
            return None;
        }
        let mut table: Vec<Vec<_>> =
            modes.iter().map(|a| modes.iter().map(|b| distance(plant, a, b)).collect()).collect();
        let others = |job: usize| (0..count).filter(move |&other| other != job);
        // What a job adds whatever it stands beside says nothing about its neighbours.
        for (job, row) in table.iter_mut().enumerate() {
            let least = others(job).map(|next| row[next]).min()?;
            row.iter_mut().for_each(|cell| *cell -= least);
        }
        for job in 0..count {
            let least = others(job).map(|last| table[last][job]).min()?;
            table.iter_mut().for_each(|row| row[job] -= least);
        }
        if (0..count).all(|job| others(job).all(|next| table[job][next] == 0)) {
            return None;
        }
        let best = |job: usize, cost: &dyn Fn(usize) -> i64| {
            let mut found: Vec<_> = others(job).collect();
            found.sort_by_key(|&other| cost(other));
            found.truncate(params::MOVE_LINK_CHOICES.get());
            found
        };
        Some(Self {
            successors: (0..count).map(|job| best(job, &|next| table[job][next])).collect(),
            predecessors: (0..count).map(|job| best(job, &|last| table[last][job])).collect(),
        })
    }

    /// Two neighbouring blocks to exchange, so that a job gets a good successor and its old one a good
    /// predecessor: the places of both, and where the second begins. `place_of` and `job_at` give the order.
    pub(super) fn exchange(
        &self,
        place_of: impl Fn(usize) -> usize,
        job_at: impl Fn(usize) -> usize,
        rng: &mut Rng,
    ) -> Option<(Range<usize>, usize)> {
        let count = self.successors.len();
        let place = rng.usize(..count);
        let mut pick = |among: &[usize]| place_of(among[scale_free(among.len(), rng) - 1]);
        // The three cuts lie before these places.
        let mut cuts = [place + 1, pick(&self.successors[job_at(place)]), 0];
        cuts[2] = if place + 1 < count {
            pick(&self.predecessors[job_at(place + 1)]) + 1
        } else {
            rng.usize(..count)
        };
        let [a, b, c] = cuts;
        // In any other order round the tour, the three new links would close a smaller one.
        if [a < b, b < c, c < a].into_iter().filter(|&rises| rises).count() != 2 {
            return None;
        }
        cuts.sort_unstable();
        Some((cuts[0]..cuts[2], cuts[1]))
    }
}
