//! Timetable edge-finding: a window holds the least overlap of each task that cannot start before
//! it, and the compulsory parts of the others. What is left limits how far a further task reaches
//! into it, and the duration and demand of a task inside it. The capacity must hold it all.
//!
//! Explanation: the least overlaps. O(n²), after Vilím (2011) and Schutt, Feydy and Stuckey (2013).

use lacuna_core::{Bounds, Conflict, Context};
use lacuna_params as params;

use super::{Window, energy_rule};
use crate::resource::Resource;
use crate::resource::snapshot::{Item, Key};

/// The energy of the compulsory parts before each of their edges.
#[derive(Debug, Default)]
struct Compulsory {
    /// The time, the height from then on, and the energy before.
    edges: Vec<(i64, i64, i64)>,
}

impl Compulsory {
    fn read(&mut self, items: &[Item]) {
        let parts = items
            .iter()
            .filter(|item| item.is_present && item.has_energy && item.lst() < item.ect());
        self.edges.clear();
        self.edges.extend(
            parts.flat_map(|item| [(item.lst(), item.demand, 0), (item.ect(), -item.demand, 0)]),
        );
        self.edges.sort_unstable();
        for index in 1..self.edges.len() {
            let ((time, height, energy), edge) = (self.edges[index - 1], &mut self.edges[index]);
            *edge = (edge.0, height + edge.1, energy + height * (edge.0 - time));
        }
    }

    fn before(&self, moment: i64) -> i64 {
        let earlier = &self.edges[..self.edges.partition_point(|edge| edge.0 <= moment)];
        earlier.last().map_or(0, |&(time, height, energy)| energy + height * (moment - time))
    }
}

/// The propagator.
#[derive(Debug)]
pub struct TimetableEdgeFinding {
    resource: Resource,
    compulsory: Compulsory,
    /// By task: the compulsory energy before its earliest start.
    before: Vec<i64>,
    /// By task: the free energy of the window from its earliest start to the current end.
    free: Vec<i64>,
}

impl TimetableEdgeFinding {
    /// The rule on this resource.
    pub fn new(resource: Resource) -> Self {
        let free = vec![0; resource.tasks.len()];
        Self { resource, compulsory: Compulsory::default(), before: free.clone(), free }
    }

    fn run(&mut self, context: &mut Context) -> Result<(), Conflict> {
        let Self { resource, compulsory, before, free } = self;
        let Some(snapshot) = resource.energies(context) else { return Ok(()) };
        let (items, capacity) = (&snapshot.items, snapshot.capacity);
        if snapshot.energies_by(Key::Est).any(|(_, item)| item.lst() < item.est) {
            return Ok(());
        }
        compulsory.read(items);
        before
            .iter_mut()
            .zip(items)
            .for_each(|(energy, item)| *energy = compulsory.before(item.est));
        let spare_capacity = capacity - context.lb(resource.capacity);

        let mut previous = i64::MAX;
        let ends = snapshot.energies_by(Key::Lct).rev().map(|(_, item)| item.lct);
        for to in ends.step_by(1 + items.len().pow(2) / params::COSTLY_PAIRS.get()) {
            if std::mem::replace(&mut previous, to) == to {
                continue;
            }
            context.spend(items.len());
            let earlier = || snapshot.energies_by(Key::Est).filter(|(_, item)| item.est < to);
            let counted = |item: &Item| {
                if item.is_present { (to - item.lst()).clamp(0, item.duration) } else { 0 }
            };

            let mut energy = compulsory.before(to);
            for (index, item) in earlier().rev() {
                let in_profile = (item.ect().min(to) - item.lst()).clamp(0, counted(item));
                energy += item.demand * (counted(item) - in_profile);
                let window = Window { from: item.est, to };
                free[index] = capacity * window.length() - (energy - before[index]);
                if free[index] < spare_capacity * window.length() {
                    resource.raise_capacity(context, window, energy - before[index])?;
                }
            }

            let (mut window, mut least_free) = (Window::default(), i64::MAX);
            for (index, item) in earlier() {
                if free[index] < least_free {
                    (window, least_free) = (Window { from: item.est, to }, free[index]);
                }
                let room = least_free + item.demand * counted(item);
                if room < item.demand * (item.ect().min(to) - item.est) {
                    resource.push_out(context, index, to - room / item.demand, window)?;
                } else if item.lct <= to && item.is_present {
                    resource.limit_size(context, index, item, window, room)?;
                }
            }
        }
        Ok(())
    }
}

impl Resource {
    /// Makes the capacity large enough for the window to hold this much energy.
    fn raise_capacity(
        &self,
        context: &mut Context,
        window: Window,
        energy: i64,
    ) -> Result<(), Conflict> {
        let too_small = ((energy - 1) / window.length()).min(context.ub(self.capacity));
        context.infer_because(self.capacity.at_least(too_small + 1), |why| {
            self.cite_load(why, usize::MAX, window, too_small, -1);
        })
    }

    /// Limits the demand and the duration of a task inside a window that leaves it `room`.
    #[inline]
    fn limit_size(
        &self,
        context: &mut Context,
        index: usize,
        item: &Item,
        window: Window,
        room: i64,
    ) -> Result<(), Conflict> {
        let (task, demand) = (self.tasks[index], self.demands[index]);
        if context.ub(demand) * item.duration > room {
            let most = room / item.duration;
            context.infer_because(demand.at_most(most), |why| {
                let window = self.cite_energy(why, index, window, (most + 1) * item.duration - 1);
                task.cite_overlap(why, window.from, window.to, item.duration);
            })?;
        }
        if context.ub(task.duration).min(window.length()) * item.demand > room {
            let most = room / item.demand;
            context.infer_because(task.duration.at_most(most), |why| {
                let window = self.cite_energy(why, index, window, (most + 1) * item.demand - 1);
                why.add_literal(task.present);
                why.add(demand.at_least(item.demand));
                why.add(task.start.at_least(window.from));
                why.add(task.end.at_most(window.to));
            })?;
        }
        Ok(())
    }
}

energy_rule!(TimetableEdgeFinding, "timetableEdgeFinding");
