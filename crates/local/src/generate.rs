//! Serial generation: takes the activities in a given order, and puts each as early as it fits.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::availability::Availability;
use crate::{Mode, Plan, Project};

/// How one pass places the activities.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pass {
    /// Whether time runs backwards. Starts are then negated ends.
    pub(super) is_backward: bool,
    /// Whether each activity takes the mode in which it ends first, not the one that it has.
    pub(super) picks_modes: bool,
    /// Whether the end of an activity's predecessors is added to its key.
    pub(super) is_timed: bool,
    /// How many steps before a resource's last an activity may start. It bounds the work for each.
    pub(super) look_back: usize,
}

impl Pass {
    pub(super) const FORWARD: Self =
        Self { is_backward: false, picks_modes: false, is_timed: false, look_back: usize::MAX };
}

#[derive(Debug, Default)]
pub(super) struct Generator {
    resources: Vec<Availability>,
    missing: Vec<usize>,
    ready: BinaryHeap<Reverse<(i64, usize)>>,
    pub(super) work: u64,
}

impl Generator {
    /// Places the activities by ascending key, each after its predecessors.
    pub(super) fn generate(
        &mut self,
        project: &Project,
        keys: &[i64],
        plan: &mut Plan,
        pass: Pass,
    ) {
        let activities = &project.activities;
        let links = |index: usize, forwards: bool| {
            if forwards != pass.is_backward {
                &activities[index].successors
            } else {
                &activities[index].predecessors
            }
        };
        self.resources.resize(project.capacities.len(), Availability::default());
        for (resource, &capacity) in self.resources.iter_mut().zip(&project.capacities) {
            resource.reset(capacity);
        }
        self.missing.clear();
        self.missing.extend((0..activities.len()).map(|index| links(index, false).len()));
        self.ready.extend(
            (0..activities.len())
                .filter(|&index| self.missing[index] == 0)
                .map(|index| Reverse((keys[index], index))),
        );
        plan.modes.resize(activities.len(), 0);
        plan.starts.clear();
        plan.starts.extend(
            activities.iter().map(|a| if pass.is_backward { a.delivery } else { a.release }),
        );
        plan.makespan = i64::MIN;

        while let Some(Reverse((_, index))) = self.ready.pop() {
            let activity = &activities[index];
            let choices = if pass.picks_modes {
                0..activity.modes.len()
            } else {
                plan.modes[index]..plan.modes[index] + 1
            };
            let ends = choices.map(|choice| {
                let mode = &activity.modes[choice];
                (
                    self.first_fit(mode, plan.starts[index], pass.look_back) + mode.duration,
                    mode.duration,
                    choice,
                )
            });
            let (end, duration, choice) = ends.min().expect("an activity has a mode");
            for &(resource, demand) in &activity.modes[choice].uses {
                self.resources[resource].take(end - duration, end, demand);
                self.work += 4;
            }
            (plan.starts[index], plan.modes[index]) = (end - duration, choice);
            plan.makespan = plan
                .makespan
                .max(end + if pass.is_backward { activity.release } else { activity.delivery });
            for &(next, lag) in links(index, true) {
                plan.starts[next] = plan.starts[next].max(end + lag);
                self.missing[next] -= 1;
                if self.missing[next] == 0 {
                    let key = keys[next] + if pass.is_timed { plan.starts[next] } else { 0 };
                    self.ready.push(Reverse((key, next)));
                }
            }
            self.work += 4;
        }
    }

    fn first_fit(&mut self, mode: &Mode, mut start: i64, look_back: usize) -> i64 {
        for &(resource, _) in &mode.uses {
            start = start.max(self.resources[resource].change_from_the_end(look_back));
        }
        let mut agreed = 0;
        for &(resource, demand) in mode.uses.iter().cycle() {
            let fit =
                self.resources[resource].first_fit(start, mode.duration, demand, &mut self.work);
            agreed = if fit == start { agreed + 1 } else { 1 };
            start = fit;
            if agreed == mode.uses.len() {
                break;
            }
        }
        start
    }

    /// Packs a plan to the right and then to the left again, which never lengthens it.
    pub(super) fn justify(&mut self, project: &Project, plan: &mut Plan) {
        for is_backward in [true, false] {
            let end = |index: usize| {
                plan.starts[index] + project.activities[index].modes[plan.modes[index]].duration
            };
            let keys: Vec<_> = (0..plan.starts.len()).map(|index| -end(index)).collect();
            self.generate(project, &keys, plan, Pass { is_backward, ..Pass::FORWARD });
        }
    }
}
