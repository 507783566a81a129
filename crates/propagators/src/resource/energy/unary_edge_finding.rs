//! Edge-finding on a unary resource: if task `i` and a set of tasks cannot all end by the set's
//! latest end, then `i` ends last, and so starts no sooner than the set can end.
//!
//! Explanation: the tasks that fill the window in which `i` does not fit, and those that it must
//! follow. O(n log n), after Vilím (2004).

use lacuna_core::{Conflict, Context};

use super::{Window, energy_rule};
use crate::resource::Resource;
use crate::resource::snapshot::Key;
use crate::resource::tree::Tree;

/// The propagator.
#[derive(Debug)]
pub struct UnaryEdgeFinding {
    resource: Resource,
    tree: Tree<true>,
}

impl UnaryEdgeFinding {
    /// The rule on a [unary](Resource::unary) resource.
    pub fn new(resource: Resource) -> Self {
        Self { resource, tree: Tree::default() }
    }

    fn run(&mut self, context: &mut Context) -> Result<(), Conflict> {
        let Self { resource, tree } = self;
        let Some(snapshot) = resource.energies(context) else { return Ok(()) };
        tree.clear(snapshot.items.len());
        for (_, item) in snapshot.energies_by(Key::Lct) {
            if item.is_present {
                tree.insert(item.rank, item.est, item.duration);
            } else {
                tree.insert_grey(item.rank, item.est, item.duration);
            }
        }
        for (_, last) in snapshot.energies_by(Key::Lct).rev().filter(|(_, item)| item.is_present) {
            let window = |rank| Window { from: snapshot.est_at(rank), to: last.lct };
            if tree.envelope() > last.lct {
                return resource.overload(context, window(tree.first_rank()));
            }
            while tree.grey_envelope() > last.lct {
                let (rank, first) = tree.responsible();
                let index = snapshot.at_rank(rank);
                if tree.envelope() > snapshot.items[index].est {
                    let update = window(tree.first_rank());
                    resource.push(context, index, tree.envelope(), window(first), update)?;
                }
                tree.remove(rank);
            }
            tree.insert_grey(last.rank, last.est, last.duration);
        }
        Ok(())
    }
}

energy_rule!(UnaryEdgeFinding, "unaryEdgeFinding");
