//! Overload check: the tasks that must lie inside a window cannot have more energy than it holds.
//! An optional task that would overload a window is absent.
//!
//! Explanation: the tasks in the window, widened as far as the overload allows. O(n log n).

use lacuna_core::{Conflict, Context};

use super::{Window, energy_rule};
use crate::resource::Resource;
use crate::resource::snapshot::Key;
use crate::resource::tree::Tree;

/// The propagator. It needs no mirrored twin.
#[derive(Debug)]
pub struct Overload {
    resource: Resource,
    tree: Tree<true>,
}

impl Overload {
    /// The rule on this resource.
    pub fn new(resource: Resource) -> Self {
        Self { resource, tree: Tree::default() }
    }

    fn run(&mut self, context: &mut Context) -> Result<(), Conflict> {
        let Self { resource, tree } = self;
        let Some(snapshot) = resource.energies(context) else { return Ok(()) };
        tree.clear(snapshot.items.len());
        for (_, item) in snapshot.energies_by(Key::Lct) {
            let (base, limit) = (snapshot.capacity * item.est, snapshot.capacity * item.lct);
            let window = |rank| Window { from: snapshot.est_at(rank), to: item.lct };
            if item.is_present {
                tree.insert(item.rank, base, item.energy());
            } else {
                tree.insert_grey(item.rank, base, item.energy());
            }
            if tree.envelope() > limit {
                return resource.overload(context, window(tree.first_rank()));
            }
            while tree.grey_envelope() > limit {
                let (rank, first) = tree.responsible();
                let index = snapshot.at_rank(rank);
                let too_late = item.lct - snapshot.items[index].duration + 1;
                resource.push_out(context, index, too_late, window(first))?;
                tree.remove(rank);
            }
        }
        Ok(())
    }
}

energy_rule!(Overload, "overload");
