//! The present tasks on a machine that cannot wait for another, and so may hold it back.

use lacuna_core::Bounds;

use crate::Task;

/// A present task.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leader {
    pub(super) task: usize,
    pub(super) latest_start: i64,
    pub(super) earliest_end: i64,
    /// The greatest earliest end of it and of those before it.
    reach: i64,
}

/// The present tasks, by their latest starts.
#[derive(Debug, Default)]
pub(super) struct Leaders(Vec<Leader>);

impl Leaders {
    pub(super) fn update(&mut self, tasks: &[Task], bounds: &impl Bounds) {
        self.0.clear();
        for (task, times) in
            tasks.iter().enumerate().filter(|(_, task)| bounds.is_true(task.present))
        {
            let earliest_end = bounds.lb(times.end);
            self.0.push(Leader {
                task,
                latest_start: bounds.ub(times.start),
                earliest_end,
                reach: earliest_end,
            });
        }
        self.0.sort_unstable_by_key(|leader| leader.latest_start);
        for place in 1..self.0.len() {
            self.0[place].reach = self.0[place].reach.max(self.0[place - 1].reach);
        }
    }

    /// Those that must start before one time and cannot end until after another, the latest first.
    pub(super) fn spanning(
        &self,
        starts_before: i64,
        ends_after: i64,
    ) -> impl Iterator<Item = Leader> {
        let early = &self.0[..self.0.partition_point(|leader| leader.latest_start < starts_before)];
        let near = early.iter().rev().take_while(move |leader| leader.reach > ends_after);
        near.copied().filter(move |leader| leader.earliest_end > ends_after)
    }
}
