//! Not-first and not-last. If a set of tasks cannot all end by the latest start of task `i`, then `i`
//! is not last, and ends by the latest start of one of them. Not-first is the same, mirrored.
//!
//! Explanation, for the set `T`, which starts from `a` on and cannot end by `t`: `start(i) <= t`,
//! and `a <= start(j) <= b` for each `j` in `T`, where `b` is the new end. O(n log n).

use lacuna_core::{Bound, Conflict, Context, Explanation, Priority, Propagator, Subscriptions};

use super::{cite_sequence, others_end_after};
use crate::resource::Resource;
use crate::resource::snapshot::Key;
use crate::resource::tree::Tree;

/// The propagator. It applies not-last to the mirrored tasks.
#[derive(Debug)]
pub struct NotFirst {
    mirror: Resource,
    tree: Tree<false>,
}

impl NotFirst {
    /// The rule on a [unary](Resource::unary) resource.
    pub fn new(resource: &Resource) -> Self {
        Self { mirror: resource.mirrored(), tree: Tree::default() }
    }
}

impl Propagator for NotFirst {
    fn name(&self) -> &'static str {
        "notFirstNotLast"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        self.mirror.subscribe(subscriptions);
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        let Self { mirror, tree } = self;
        let snapshot = mirror.snapshot(context, &[Key::Lct, Key::Lst]);
        let items = &snapshot.items;
        tree.clear(items.len());

        let mut waiting = snapshot.by(Key::Lst).filter(|(_, item)| item.is_present).peekable();
        // The last two tasks to enter the tree: one of them starts latest, whichever is left out.
        let mut newest = [0; 2];
        for (index, item) in snapshot.by(Key::Lct) {
            while let Some((entering, other)) = waiting.next_if(|(_, other)| other.lst() < item.lct)
            {
                tree.insert(other.rank, other.est, other.duration);
                newest = [entering, newest[0]];
            }
            let is_in_tree = item.is_present && item.lst() < item.lct;
            if let Some((_, first)) = others_end_after(tree, item, is_in_tree, item.lst()) {
                let end = items[newest[usize::from(newest[0] == index)]].lst();
                let note = [index as i64, snapshot.est_at(first), item.lst()];
                mirror.tasks[index].mirrored().guarded_start().raise(context, -end, note)?;
            }
        }
        Ok(())
    }

    fn explain(&mut self, hint: u32, needed: Bound, why: &mut Explanation) {
        let [index, from, lst] = why.recall(hint);
        let (tasks, index) = (&self.mirror.tasks, index as usize);
        let end = -tasks[index].mirrored().guarded_start().to_show(needed, why);
        why.add(tasks[index].start.at_most(lst));
        cite_sequence(tasks.iter().copied(), why, index, from, end, lst + 1);
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }
}
