//! Tasks that share a resource: `cumulative`, `disjunctive` and `cumulatives`.

mod energy;
mod profile;
mod signed;
mod snapshot;
mod timetable;
mod tree;
mod unary;

use std::rc::Rc;

pub use energy::{EdgeFinding, Overload, TimetableEdgeFinding, UnaryEdgeFinding};
use lacuna_core::{Subscriptions, View};
pub use signed::SignedTimetable;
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
}

impl Resource {
    /// A resource that runs one task at a time.
    pub fn unary(tasks: Rc<[Task]>) -> Self {
        let one = View::constant(1);
        Self { demands: vec![one; tasks.len()].into(), tasks, capacity: one }
    }

    /// The same resource with time running backwards.
    pub fn mirrored(&self) -> Self {
        Self { tasks: self.tasks.iter().map(|task| task.mirrored()).collect(), ..self.clone() }
    }

    /// Wakes whenever the resource gets tighter.
    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        self.tasks.iter().for_each(|task| task.subscribe(subscriptions, None));
        self.demands.iter().for_each(|&demand| subscriptions.lower(demand, None));
        subscriptions.lower(-self.capacity, None);
    }
}
