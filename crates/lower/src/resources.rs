//! `disjunctive`, `cumulative` and `cumulatives`.

use lacuna_core::{Bounds, FALSE, Priority, TRUE, View};
use lacuna_model::{Cumulative, Cumulatives, Disjunctive, Term};
use lacuna_propagators::Task;
use lacuna_propagators::resource::{
    DetectablePrecedences, EdgeFinding, NotFirst, Overload, Resource, SignedTimetable,
    TimetableEdgeFinding, UnaryEdgeFinding,
};

use crate::{Lowering, Posted};

/// The resource for these tasks, each with its demand.
fn resource_of(uses: Vec<(Task, View)>, capacity: View) -> Resource {
    let (tasks, demands): (Vec<_>, Vec<_>) = uses.into_iter().unzip();
    Resource::new(tasks.into(), demands.into(), capacity)
}

impl Lowering<'_> {
    pub(crate) fn disjunctive(&mut self, disjunctive: &Disjunctive) {
        let task = |task: &lacuna_model::Task| {
            self.not_negative(task.duration);
            if disjunctive.is_strict { self.task(task) } else { self.running(task, TRUE) }
        };
        let tasks = disjunctive.tasks.iter().map(task).collect();
        self.unary(tasks, disjunctive.is_strict, disjunctive.is_implied);
    }

    /// Of any two tasks that are present, one ends before the other starts.
    fn unary(&mut self, tasks: Vec<Task>, may_be_empty: bool, is_implied: bool) {
        self.unary_with_gaps(tasks, may_be_empty, is_implied, |_, _| 0);
    }

    /// The same, and returns whether each pair has order literals. Those then also keep the gap between the tasks in two places.
    pub(crate) fn unary_with_gaps(
        &mut self,
        mut tasks: Vec<Task>,
        may_be_empty: bool,
        is_implied: bool,
        gap: impl Fn(usize, usize) -> i64,
    ) -> bool {
        let places: Vec<_> =
            (0..tasks.len()).filter(|&place| tasks[place].present != FALSE).collect();
        tasks.retain(|task| task.present != FALSE);
        let resource = Resource::unary(tasks[..].into());
        // The modes of an operation share their order literals, by standing for the operation.
        let whole = |&task: &Task| match self.parents.get(&task.present) {
            Some(&(child, parent, number)) if child == task => {
                (Task { present: task.present, ..parent }, Some(number))
            }
            _ => (task, None),
        };
        let mut priority = Priority::Costly;
        let has_literals = is_implied
            || self.orders.separate(&tasks.iter().map(whole).collect::<Vec<_>>(), |a, b| {
                gap(places[a], places[b])
            });
        if !has_literals {
            if may_be_empty && tasks.iter().any(|task| self.engine.lb(task.duration) <= 0) {
                priority = Priority::Moderate;
            } else {
                self.post_timetable(resource.clone());
            }
        }
        if tasks.len() > 2 {
            self.post(Overload::new(resource.clone()));
            for direction in [resource.clone(), resource.mirrored()] {
                self.post(DetectablePrecedences::new(direction.clone(), priority));
                self.post(NotFirst::new(&direction));
                self.post(UnaryEdgeFinding::new(direction));
            }
            self.sequences.push(tasks);
        }
        self.resources.push(Posted { resource, has_literals });
        has_literals
    }

    pub(crate) fn cumulative(&mut self, cumulative: &Cumulative) {
        let mut uses = Vec::new();
        for (task, &demand) in cumulative.tasks.iter().zip(&cumulative.demands) {
            self.not_negative(cumulative.capacity);
            self.not_negative(demand);
            // A demand that is either 0 or one other value switches its task on and off.
            let (is_on, demand) = self.positive(demand);
            uses.push((
                self.running(task, if demand.is_constant() { is_on } else { TRUE }),
                demand,
            ));
        }
        let capacity = self.view(cumulative.capacity);
        self.share(uses, capacity);
    }

    /// The tasks, with demands that are not negative, stay within a capacity that is not either.
    pub(crate) fn share(&mut self, mut uses: Vec<(Task, View)>, capacity: View) {
        uses.retain(|&(task, demand)| task.present != FALSE && self.engine.ub(demand) > 0);
        let mut least: Vec<_> = uses.iter().map(|&(_, demand)| self.engine.lb(demand)).collect();
        least.sort_unstable();
        if least.len() > 1 && least[0] + least[1] > self.engine.ub(capacity) {
            uses.iter()
                .for_each(|&(task, demand)| self.less_or_equal(task.present, demand, capacity));
            return self.unary(uses.into_iter().map(|entry| entry.0).collect(), false, false);
        }
        let total: i128 = uses.iter().map(|&(_, demand)| i128::from(self.engine.ub(demand))).sum();
        if total <= self.engine.lb(capacity).into() {
            return;
        }
        let resource = resource_of(uses, capacity);
        self.post_timetable(resource.clone());
        if resource.tasks.len() > 2 {
            self.post(Overload::new(resource.clone()));
            for direction in [resource.clone(), resource.mirrored()] {
                self.post(TimetableEdgeFinding::new(direction.clone()));
                self.post(EdgeFinding::new(direction));
            }
        }
        self.resources.push(Posted { resource, has_literals: false });
    }

    pub(crate) fn cumulatives(&mut self, cumulatives: &Cumulatives) {
        let Cumulatives { tasks, demands, machines, bounds, first_machine } = cumulatives;
        let (machines, demands) = (self.views(machines), self.views(demands));
        for (task, machine) in tasks.iter().zip(&machines) {
            self.not_negative(task.duration);
            self.engine.add_fact(machine.at_least(*first_machine));
            self.engine.add_fact(machine.at_most(first_machine + bounds.len() as i64 - 1));
        }
        for (number, &bound) in (*first_machine..).zip(bounds) {
            let mut uses = Vec::new();
            for ((task, &machine), &demand) in tasks.iter().zip(&machines).zip(&demands) {
                let is_here = self.engine.equality(machine, number);
                if is_here != FALSE {
                    uses.push((self.running(task, is_here), demand));
                }
            }
            self.machine(uses, bound);
        }
    }

    /// One machine of `cumulatives`, whose bound holds only while a task runs.
    fn machine(&mut self, uses: Vec<(Task, View)>, bound: Term) {
        let mut capacity = self.view(bound);
        if uses.iter().any(|&(_, demand)| self.engine.lb(demand) < 0) {
            return self.post(SignedTimetable::new(resource_of(uses, capacity)));
        }
        if self.engine.lb(capacity) < 0 {
            uses.iter().for_each(|(task, _)| self.imply(task.present, capacity.at_least(0)));
            let clipped = self.engine.new_var(0, self.engine.ub(capacity).max(0));
            self.greatest_of(&[capacity, View::constant(0)], clipped);
            capacity = clipped;
        }
        self.share(uses, capacity);
    }
}
