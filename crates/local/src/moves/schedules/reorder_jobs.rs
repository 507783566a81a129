//! Changes the order of whole jobs, in a list that keeps each job's activities together.

use std::ops::Range;

use fastrand::Rng;
use lacuna_structure::schedule::Schedule;

use super::Rescheduling;
use super::reorder::reorder;
use crate::decisions::Activities;
use crate::decoder::Entry;

pub(super) struct ReorderJobs {
    /// By activity.
    job_of: Vec<Option<usize>>,
    /// The places of each job in the list.
    blocks: Vec<Range<usize>>,
    stretch: Vec<Entry>,
}

impl ReorderJobs {
    pub(super) fn new(schedule: &Schedule) -> Option<Self> {
        (schedule.jobs.len() > 1).then(|| Self {
            job_of: schedule.job_of(),
            blocks: Vec::new(),
            stretch: Vec::new(),
        })
    }
}

impl Rescheduling for ReorderJobs {
    fn reschedule(&mut self, _: usize, activities: &mut Activities, rng: &mut Rng) -> bool {
        let (jobs, list, mut place) = (&activities.schedule().jobs, &activities.current().list, 0);
        self.blocks.clear();
        while let Some(job) = list.get(place).and_then(|entry| self.job_of[entry.activity as usize])
        {
            self.blocks.push(place..place + jobs[job].len());
            place += jobs[job].len();
        }
        let changed = reorder(&mut self.blocks, rng);
        let changed = &self.blocks[changed];
        self.stretch.clear();
        changed.iter().for_each(|block| self.stretch.extend(&list[block.clone()]));
        let first = changed.iter().map(|block| block.start).min().expect("something has changed");
        activities.spend(jobs.len() / 4);
        activities.rearrange(first..first + self.stretch.len()).copy_from_slice(&self.stretch);
        true
    }
}
