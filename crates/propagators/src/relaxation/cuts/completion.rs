//! Completion times: jobs that share a resource cannot all be early (Queyranne 1993).
//!
//! Take jobs that start no earlier than `r`, with energies `e = length * demand` that add up to `E`.
//! Their work is done soonest, on average, if it fills the capacity `C` from `r` on. So
//! `sum of e * (start + length / 2) >= r * E + E^2 / (2 * C)`.

use super::{Point, Row};
use crate::relaxation::Affine;

/// A task that is present.
#[derive(Clone, Copy, Debug)]
pub struct Job {
    /// Its start.
    pub start: Affine,
    /// Its least length, which is positive.
    pub length: i64,
    /// Its least demand, which is positive.
    pub demand: i64,
}

/// A resource. None of its numbers, nor its total energy, is above 2^40.
#[derive(Clone, Debug)]
pub struct Machine {
    /// The jobs.
    pub jobs: Vec<Job>,
    /// The greatest capacity, which is positive.
    pub capacity: i64,
}

impl Job {
    fn energy(&self) -> i128 {
        i128::from(self.length) * i128::from(self.demand)
    }

    fn release(&self, point: &Point) -> i128 {
        let (least, most) = point.ranges[self.start.column];
        let value = if self.start.factor > 0 { least } else { most };
        i128::from(self.start.factor) * i128::from(value) + i128::from(self.start.offset)
    }

    fn middle(&self, point: &Point) -> f64 {
        self.start.value(point.values) + self.length as f64 / 2.0
    }
}

impl Machine {
    /// For some release times, tries the jobs that are done first. Returns its work.
    pub(super) fn separate(&self, point: &Point, cuts: &mut Vec<Row>) -> usize {
        const RELEASES: usize = 12;
        let mut jobs: Vec<_> = self.jobs.iter().map(|job| (job.release(point), job)).collect();
        jobs.sort_by(|a, b| a.1.middle(point).total_cmp(&b.1.middle(point)));
        let mut releases: Vec<_> = jobs.iter().map(|&(release, _)| release).collect();
        releases.sort_unstable();
        releases.dedup();
        for &release in releases.iter().step_by(releases.len().div_ceil(RELEASES).max(1)) {
            let later: Vec<_> = jobs
                .iter()
                .filter(|&&(job_release, _)| job_release >= release)
                .map(|&(_, job)| job)
                .collect();
            let (mut energy, mut moment, mut norm) = (0.0, 0.0, 0.0);
            let (mut count, mut deepest) = (0, 1e-3);
            for (place, job) in later.iter().enumerate() {
                let job_energy = job.energy() as f64;
                energy += job_energy;
                moment += job_energy * (job.middle(point) - release as f64);
                norm += job_energy * job_energy;
                let depth = (energy * energy / (2.0 * self.capacity as f64) - moment) / norm.sqrt();
                if depth > deepest {
                    (count, deepest) = (place + 1, depth);
                }
            }
            cuts.extend(self.cut(&later[..count], release));
        }
        2 * RELEASES * jobs.len()
    }

    fn cut(&self, jobs: &[&Job], release: i128) -> Option<Row> {
        let energy: i128 = jobs.iter().map(|job| job.energy()).sum();
        let halves: i128 = jobs.iter().map(|job| job.energy() * i128::from(job.length)).sum();
        let least = 2 * release * energy + energy * energy / i128::from(self.capacity) - halves;
        Row::at_most(jobs.iter().map(|job| (-2 * job.energy(), job.start)), -least)
    }
}
