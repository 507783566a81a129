//! Tasks that share a resource: `cumulative`, `disjunctive` and `cumulatives`, set-ups, stocks and batches.

mod batches;
mod changeovers;
mod completion;
mod energy;
mod leaders;
mod profile;
mod setup_sequence;
mod setups;
mod signed;
mod snapshot;
mod stock;
mod timetable;
mod tree;
mod unary;

use std::cell::RefCell;
use std::rc::Rc;

pub use batches::Batches;
pub use changeovers::Changeovers;
pub use completion::{Charge, WeightedCompletion};
pub use energy::{EdgeFinding, Overload, TimetableEdgeFinding, UnaryEdgeFinding};
use lacuna_core::{Subscriptions, View};
pub use setup_sequence::SetupSequence;
pub use setups::SetupTimes;
pub use signed::SignedTimetable;
use snapshot::Snapshots;
pub use stock::{Event, Stock};
pub use timetable::Timetable;
pub use unary::{DetectablePrecedences, NotFirst};

use crate::Task;

/// Tasks, what each takes while it runs, and what there is.
#[derive(Clone, Debug)]
pub struct Resource {
    /// The tasks. No duration is negative.
    pub tasks: Rc<[Task]>,
    /// By task. None is negative, except for a [`SignedTimetable`].
    pub demands: Rc<[View]>,
    /// The limit on the demands at any moment.
    pub capacity: View,
    /// Shared with its clones and mirror images.
    snapshots: Rc<RefCell<Snapshots>>,
    is_mirrored: bool,
}

impl Resource {
    /// A resource with a demand for each task.
    pub fn new(tasks: Rc<[Task]>, demands: Rc<[View]>, capacity: View) -> Self {
        Self { tasks, demands, capacity, snapshots: Rc::default(), is_mirrored: false }
    }

    /// A resource that runs one task at a time.
    pub fn unary(tasks: Rc<[Task]>) -> Self {
        let one = View::constant(1);
        let demands = vec![one; tasks.len()].into();
        Self::new(tasks, demands, one)
    }

    /// The same resource with time running backwards.
    pub fn mirrored(&self) -> Self {
        let tasks = self.tasks.iter().map(|task| task.mirrored()).collect();
        Self { tasks, is_mirrored: !self.is_mirrored, ..self.clone() }
    }

    /// Wakes whenever the resource gets tighter.
    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        self.tasks.iter().for_each(|task| task.subscribe(subscriptions, None));
        self.demands.iter().for_each(|&demand| subscriptions.lower(demand, None));
        subscriptions.lower(-self.capacity, None);
    }
}
