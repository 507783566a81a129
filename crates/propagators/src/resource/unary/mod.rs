//! Rules that rest on the order of the tasks on a unary resource: of any two that are present, one
//! ends before the other starts, even if it has no duration.

mod detectable_precedences;
mod not_first;

pub use detectable_precedences::DetectablePrecedences;
use lacuna_core::{Bounds, Explanation};
pub use not_first::NotFirst;

use super::snapshot::Item;
use super::tree::Tree;
use crate::Task;

/// The earliest end of the tasks in the tree other than `item`, and the rank of the first of those
/// that account for it; if that end is beyond `time`.
fn others_end_after(
    tree: &mut Tree<false>,
    item: &Item,
    is_in_tree: bool,
    time: i64,
) -> Option<(i64, usize)> {
    if tree.envelope() <= time {
        return None;
    }
    if is_in_tree {
        tree.remove(item.rank);
    }
    let found = (tree.envelope() > time).then(|| (tree.envelope(), tree.first_rank()));
    if is_in_tree {
        tree.insert(item.rank, item.est, item.duration);
    }
    found
}

/// Premises for: some tasks other than `except`, each of which starts by `latest`, cannot all end
/// before `end`. They are taken from those that start no sooner than `from`.
fn cite_sequence(
    tasks: impl Iterator<Item = Task> + Clone,
    why: &mut Explanation,
    except: usize,
    from: i64,
    latest: i64,
    end: i64,
) {
    let is_member = |why: &Explanation, index: usize, task: Task| {
        index != except
            && why.holds(task.start.at_most(latest))
            && why.holds(task.start.at_least(from))
            && why.is_true(task.present)
    };
    // Enough members are taken to reach the end. What they have over lets them all start sooner.
    let (mut reach, mut count) = (from, 0);
    for (index, task) in tasks.clone().enumerate() {
        if (reach < end || count == 0) && is_member(why, index, task) {
            (reach, count) = (reach + why.lb(task.duration), index + 1);
        }
    }
    debug_assert!(reach >= end && count > 0);
    for (index, task) in tasks.take(count).enumerate() {
        if is_member(why, index, task) {
            why.add_literal(task.present);
            why.add_lb(task.duration);
            why.add(task.start.at_most(latest));
            why.add(task.start.at_least(from - (reach - end)));
        }
    }
}
