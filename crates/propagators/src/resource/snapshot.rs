//! The bounds of a resource's tasks at the start of a call, and their orders.

use lacuna_core::{Bounds, Context};

use super::Resource;

/// A task, taken to have its least duration and demand.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Item {
    /// Earliest start.
    pub(super) est: i64,
    /// Latest end.
    pub(super) lct: i64,
    pub(super) duration: i64,
    pub(super) demand: i64,
    pub(super) is_present: bool,
    /// Whether the rule should ignore it.
    pub(super) is_out: bool,
    /// Its place in [`Snapshot::by_est`].
    pub(super) rank: usize,
}

impl Item {
    /// Earliest end.
    #[inline]
    pub(super) fn ect(&self) -> i64 {
        self.est + self.duration
    }

    /// Latest start.
    #[inline]
    pub(super) fn lst(&self) -> i64 {
        self.lct - self.duration
    }

    #[inline]
    pub(super) fn energy(&self) -> i64 {
        self.duration * self.demand
    }
}

/// Task indices, sorted afresh at each call from the order of the last, which is nearly right.
#[derive(Debug, Default)]
pub(super) struct Order(Vec<(i64, usize)>);

impl Order {
    pub(super) fn sort(&mut self, items: &[Item], key: impl Fn(&Item) -> i64) {
        self.0.extend((self.0.len()..items.len()).map(|index| (0, index)));
        self.0.iter_mut().for_each(|entry| entry.0 = key(&items[entry.1]));
        self.0.sort_unstable_by_key(|entry| entry.0);
    }

    /// The tasks that are not out, in order.
    #[inline]
    pub(super) fn iter<'a>(
        &'a self,
        items: &'a [Item],
    ) -> impl DoubleEndedIterator<Item = (usize, &'a Item)> {
        self.0.iter().map(|&(_, index)| (index, &items[index])).filter(|(_, item)| !item.is_out)
    }
}

#[derive(Debug, Default)]
pub(super) struct Snapshot {
    /// By task.
    pub(super) items: Vec<Item>,
    pub(super) by_est: Order,
    pub(super) capacity: i64,
}

impl Snapshot {
    /// Reads all tasks. Those that are absent are out.
    pub(super) fn read(&mut self, resource: &Resource, context: &mut Context) {
        self.capacity = context.ub(resource.capacity);
        self.items.clear();
        self.items.extend(resource.tasks.iter().zip(resource.demands.iter()).map(
            |(task, &demand)| {
                let duration = context.lb(task.duration);
                Item {
                    // Start, end and duration need not agree yet. These are true of all three.
                    est: context.lb(task.start).min(context.lb(task.end) - duration),
                    lct: context.ub(task.end).max(context.ub(task.start) + duration),
                    duration,
                    demand: context.lb(demand),
                    is_present: context.is_true(task.present),
                    is_out: context.is_false(task.present),
                    rank: 0,
                }
            },
        ));
        self.by_est.sort(&self.items, |item| item.est);
        for (rank, &(_, index)) in self.by_est.0.iter().enumerate() {
            self.items[index].rank = rank;
        }
        let count = self.items.len();
        context.spend(count * (3 + count.max(1).ilog2() as usize));
    }

    /// Reads all tasks for a rule on energy, leaving out also those that have none. Returns `false`
    /// if such a rule's sums might not fit an `i64`.
    pub(super) fn read_energies(&mut self, resource: &Resource, context: &mut Context) -> bool {
        self.read(resource, context);
        let (mut reach, mut total) = (0, 0i64);
        for (item, &demand) in self.items.iter_mut().zip(resource.demands.iter()) {
            item.is_out |= item.duration == 0 || item.demand == 0 || item.demand > self.capacity;
            reach = reach.max(item.est.abs()).max(item.lct.abs());
            total = total.saturating_add(context.ub(demand));
        }
        total.max(self.capacity).saturating_mul(reach) < 1 << 58
    }

    /// The task with this rank.
    #[inline]
    pub(super) fn at_rank(&self, rank: usize) -> usize {
        self.by_est.0[rank].1
    }

    /// The earliest start of the task with this rank.
    #[inline]
    pub(super) fn est_at(&self, rank: usize) -> i64 {
        self.by_est.0[rank].0
    }
}
