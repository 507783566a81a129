//! Edge-finding on a cumulative resource: if a window has no room for all of task `i`, then `i` ends
//! after the window. It then runs from its start to the end of any window that ends no later, so it
//! starts late enough for each of those to have room.
//!
//! For each end, only two of those windows are tried: the densest, and the one with least slack.
//! Explanation: the tasks in both windows. O(n²), after Kameugne and others (2014).

use lacuna_core::{Conflict, Context};
use lacuna_params as params;

use super::{Window, energy_rule};
use crate::resource::Resource;
use crate::resource::snapshot::{Item, Key};

/// A window, and the energy that the tasks inside it leave free.
#[derive(Clone, Copy, Debug)]
struct Slack {
    window: Window,
    free: i64,
}

/// The latest start that some window gives a task, should the task end after it.
#[derive(Clone, Copy, Debug, Default)]
struct Update {
    start: i64,
    window: Window,
}

impl Update {
    fn consider(&mut self, item: &Item, Slack { window, free }: Slack) {
        if free < item.demand * window.length() && window.to - free / item.demand > self.start {
            *self = Self { start: window.to - free / item.demand, window };
        }
    }
}

/// The propagator.
#[derive(Debug)]
pub struct EdgeFinding {
    resource: Resource,
    /// By task.
    updates: Vec<Update>,
    /// By task: the free energy of the window from its earliest start to the current end.
    free: Vec<i64>,
}

impl EdgeFinding {
    /// The rule on this resource.
    pub fn new(resource: Resource) -> Self {
        let count = resource.tasks.len();
        let (updates, free) = (vec![Update::default(); count], vec![0; count]);
        Self { resource, updates, free }
    }

    fn run(&mut self, context: &mut Context) -> Result<(), Conflict> {
        let Self { resource, updates, free } = self;
        let Some(snapshot) = resource.energies(context) else { return Ok(()) };
        let (items, capacity) = (&snapshot.items, snapshot.capacity);
        updates.iter_mut().zip(items).for_each(|(update, item)| update.start = item.est);

        let mut previous = i64::MIN;
        let ends = snapshot
            .energies_by(Key::Lct)
            .filter(|(_, item)| item.is_present)
            .map(|(_, item)| item.lct);
        for to in ends.step_by(1 + items.len().pow(2) / params::COSTLY_PAIRS.get()) {
            if std::mem::replace(&mut previous, to) == to {
                continue;
            }
            context.spend(items.len());
            let is_inside = |item: &Item| item.is_present && item.lct <= to;
            let earlier = || snapshot.energies_by(Key::Est).filter(|(_, item)| item.est < to);

            let (mut energy, mut densest) = (0, None::<Slack>);
            for (index, item) in earlier().rev() {
                let window = Window { from: item.est, to };
                energy += if is_inside(item) { item.energy() } else { 0 };
                free[index] = capacity * window.length() - energy;
                let slack = Slack { window, free: free[index] };
                let is_denser = |other: Slack| {
                    i128::from(slack.free) * i128::from(other.window.length())
                        < i128::from(other.free) * i128::from(window.length())
                };
                match densest {
                    _ if slack.free < 0 => return resource.overload(context, window),
                    _ if is_inside(item) && densest.is_none_or(is_denser) => densest = Some(slack),
                    Some(densest) if !is_inside(item) => updates[index].consider(item, densest),
                    _ => {}
                }
            }

            let mut tightest = Slack { window: Window::default(), free: i64::MAX };
            for (index, item) in earlier() {
                if free[index] < tightest.free {
                    tightest = Slack { window: Window { from: item.est, to }, free: free[index] };
                }
                if !is_inside(item) {
                    updates[index].consider(item, tightest);
                    let Update { start, window } = updates[index];
                    if start > item.est && (item.ect() >= to || tightest.free < item.energy()) {
                        resource.push(context, index, start, tightest.window, window)?;
                    }
                }
            }
        }
        Ok(())
    }
}

energy_rule!(EdgeFinding, "edgeFinding");
