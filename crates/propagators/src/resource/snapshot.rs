//! The bounds of a resource's tasks at the start of a call, and their orders.
//!
//! All rules on one resource share them, in both directions of time. Tasks are read again only if
//! some bound has changed, and sorted again only if one of their own has.

use std::cell::Ref;

use lacuna_core::{Bounds, Context};

use super::Resource;

/// A task, taken to have its least duration and demand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Item {
    /// Earliest start.
    pub(super) est: i64,
    /// Latest end.
    pub(super) lct: i64,
    pub(super) duration: i64,
    pub(super) demand: i64,
    pub(super) is_present: bool,
    pub(super) is_absent: bool,
    /// Whether it counts in the rules on energy.
    pub(super) has_energy: bool,
    /// Its place in the order of earliest starts.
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

/// What tasks are sorted by.
#[derive(Clone, Copy, Debug)]
pub(super) enum Key {
    Est,
    Ect,
    Lst,
    Lct,
}

impl Key {
    /// The key that gives the reverse order when time runs backwards.
    fn mirrored(self) -> Self {
        [Self::Lct, Self::Lst, Self::Ect, Self::Est][self as usize]
    }

    #[inline]
    fn of(self, item: &Item) -> i64 {
        match self {
            Self::Est => item.est,
            Self::Ect => item.ect(),
            Self::Lst => item.lst(),
            Self::Lct => item.lct,
        }
    }
}

/// Keys, each with the index of its task. It is sorted afresh from its last order, which is nearly right.
#[derive(Debug, Default)]
struct Order {
    entries: Vec<(i64, usize)>,
    is_current: bool,
}

impl Order {
    fn sort(&mut self, items: &[Item], key: Key) {
        self.entries.extend((self.entries.len()..items.len()).map(|index| (0, index)));
        self.entries.iter_mut().for_each(|entry| entry.0 = key.of(&items[entry.1]));
        self.entries.sort_unstable_by_key(|entry| entry.0);
    }

    fn mirror(&mut self, twin: &Self) {
        self.entries.clear();
        self.entries.extend(twin.entries.iter().rev().map(|&(key, index)| (-key, index)));
    }
}

/// The tasks in one direction of time.
#[derive(Debug, Default)]
pub(super) struct Snapshot {
    /// By task.
    pub(super) items: Vec<Item>,
    pub(super) capacity: i64,
    /// Whether sums of energy surely fit an `i64`.
    pub(super) is_modest: bool,
    /// By key.
    orders: [Order; 4],
}

impl Snapshot {
    /// The tasks that are not absent, by a key that was asked for.
    #[inline]
    pub(super) fn by(&self, key: Key) -> impl DoubleEndedIterator<Item = (usize, &Item)> {
        self.all_by(key).filter(|(_, item)| !item.is_absent)
    }

    /// The tasks that have energy, by such a key.
    #[inline]
    pub(super) fn energies_by(&self, key: Key) -> impl DoubleEndedIterator<Item = (usize, &Item)> {
        self.all_by(key).filter(|(_, item)| item.has_energy)
    }

    #[inline]
    fn all_by(&self, key: Key) -> impl DoubleEndedIterator<Item = (usize, &Item)> {
        let order = &self.orders[key as usize];
        debug_assert!(order.is_current, "{key:?} was not asked for");
        order.entries.iter().map(|&(_, index)| (index, &self.items[index]))
    }

    /// The task with this rank.
    #[inline]
    pub(super) fn at_rank(&self, rank: usize) -> usize {
        self.orders[Key::Est as usize].entries[rank].1
    }

    /// The earliest start of the task with this rank.
    #[inline]
    pub(super) fn est_at(&self, rank: usize) -> i64 {
        self.orders[Key::Est as usize].entries[rank].0
    }

    /// Brings an order up to date, from the other direction's if that is. Returns the work.
    fn sort(&mut self, key: Key, twin: &Self) -> usize {
        let (order, count) = (&mut self.orders[key as usize], self.items.len());
        if std::mem::replace(&mut order.is_current, true) {
            return 0;
        }
        let reverse = &twin.orders[key.mirrored() as usize];
        if reverse.is_current {
            order.mirror(reverse);
        } else {
            order.sort(&self.items, key);
        }
        if matches!(key, Key::Est) {
            for (rank, &(_, index)) in order.entries.iter().enumerate() {
                self.items[index].rank = rank;
            }
        }
        if reverse.is_current { 0 } else { count / 2 }
    }
}

/// Both directions, which always show the same moment.
#[derive(Debug, Default)]
pub(super) struct Snapshots {
    /// The first is as the resource was made, and the second is its mirror image.
    directions: [Snapshot; 2],
    /// The version of the domains that they show.
    version: Option<(u64, usize)>,
}

impl Snapshots {
    /// Reads all tasks into `direct`, and their mirror images into `twin`.
    fn read(resource: &Resource, context: &Context, direct: &mut Snapshot, twin: &mut Snapshot) {
        let (count, capacity) = (resource.tasks.len(), context.ub(resource.capacity));
        direct.items.resize(count, Item::default());
        twin.items.resize(count, Item::default());
        let (mut has_moved, mut reach, mut total) = (false, 0, 0i64);
        for (index, (task, &demand)) in resource.tasks.iter().zip(&*resource.demands).enumerate() {
            let (duration, least) = (context.lb(task.duration), context.lb(demand));
            let is_absent = context.is_false(task.present);
            let old = direct.items[index];
            let item = Item {
                // Start, end and duration need not agree yet. These are true of all three.
                est: context.lb(task.start).min(context.lb(task.end) - duration),
                lct: context.ub(task.end).max(context.ub(task.start) + duration),
                duration,
                demand: least,
                is_present: context.is_true(task.present),
                is_absent,
                has_energy: !is_absent && duration != 0 && least != 0 && least <= capacity,
                rank: old.rank,
            };
            if item != old {
                has_moved |= (item.est, item.lct, duration) != (old.est, old.lct, old.duration);
                direct.items[index] = item;
                let rank = twin.items[index].rank;
                twin.items[index] = Item { est: -item.lct, lct: -item.est, rank, ..item };
            }
            reach = reach.max(item.est.abs()).max(item.lct.abs());
            total = total.saturating_add(context.ub(demand));
        }
        for snapshot in [direct, twin] {
            snapshot.capacity = capacity;
            snapshot.is_modest = total.max(capacity).saturating_mul(reach) < 1 << 58;
            if has_moved {
                snapshot.orders.iter_mut().for_each(|order| order.is_current = false);
            }
        }
    }
}

impl Resource {
    /// The tasks as they are now, sorted by their earliest starts and by these keys.
    pub(super) fn snapshot(&self, context: &mut Context, keys: &[Key]) -> Ref<'_, Snapshot> {
        let mut shared = self.snapshots.borrow_mut();
        let is_current = shared.version.replace(context.version()) == Some(context.version());
        let [forward, backward] = &mut shared.directions;
        let (direct, twin) =
            if self.is_mirrored { (backward, forward) } else { (forward, backward) };
        let count = self.tasks.len();
        // This is what the rule itself will take.
        let mut work = count * (1 + count.max(1).ilog2() as usize);
        if !is_current {
            Snapshots::read(self, context, direct, twin);
            work += count;
        }
        for &key in [Key::Est].iter().chain(keys) {
            work += direct.sort(key, twin);
        }
        context.spend(work);
        drop(shared);
        Ref::map(self.snapshots.borrow(), |shared| {
            &shared.directions[usize::from(self.is_mirrored)]
        })
    }
}
