//! Detectable precedences: task `j` comes before task `i` if `i` cannot end by `j`'s latest start.
//! So `i` starts no sooner than all such tasks can end.
//!
//! Explanation, for those tasks `T`, which start from `a` on: `end(i) > t`, and
//! `a <= start(j) <= t` for each `j` in `T`, with `a` as early as possible. O(n log n).

use lacuna_core::{Bound, Conflict, Context, Explanation, Priority, Propagator, Subscriptions};

use super::{cite_sequence, others_end_after};
use crate::resource::Resource;
use crate::resource::snapshot::Key;
use crate::resource::tree::Tree;

/// The propagator. Unlike the other rules, it is enough on its own to rule out every overlap.
#[derive(Debug)]
pub struct DetectablePrecedences {
    resource: Resource,
    priority: Priority,
    tree: Tree<false>,
}

impl DetectablePrecedences {
    /// The rule on a [unary](Resource::unary) resource.
    pub fn new(resource: Resource, priority: Priority) -> Self {
        Self { resource, priority, tree: Tree::default() }
    }
}

impl Propagator for DetectablePrecedences {
    fn name(&self) -> &'static str {
        "detectablePrecedences"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        self.resource.subscribe(subscriptions);
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        let Self { resource, tree, .. } = self;
        let snapshot = resource.snapshot(context, &[Key::Ect, Key::Lst]);
        tree.clear(snapshot.items.len());

        let mut waiting =
            snapshot.by(Key::Lst).map(|(_, item)| item).filter(|item| item.is_present).peekable();
        for (index, item) in snapshot.by(Key::Ect) {
            while let Some(before) = waiting.next_if(|other| other.lst() < item.ect()) {
                tree.insert(before.rank, before.est, before.duration);
            }
            let is_in_tree = item.is_present && item.lst() < item.ect();
            if let Some((end, first)) = others_end_after(tree, item, is_in_tree, item.est) {
                let note = [index as i64, snapshot.est_at(first), item.ect()];
                resource.tasks[index].guarded_start().raise(
                    context,
                    end.min(item.lct + 1),
                    note,
                )?;
            }
        }
        Ok(())
    }

    fn explain(&mut self, hint: u32, needed: Bound, why: &mut Explanation) {
        let [index, from, ect] = why.recall(hint);
        let (tasks, index) = (&self.resource.tasks, index as usize);
        let start = tasks[index].guarded_start().to_show(needed, why);
        why.add(tasks[index].end.at_least(ect));
        cite_sequence(tasks.iter().copied(), why, index, from, ect - 1, start);
    }

    fn priority(&self) -> Priority {
        self.priority
    }
}
