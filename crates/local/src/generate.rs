//! Serial generation: takes the activities in a given order, and puts each as early as it fits.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Mode, Plan, Project};

/// What is left of one resource from each time on, until the next. Neighbours differ.
#[derive(Clone, Debug, Default)]
struct Availability(Vec<(i64, i64)>);

impl Availability {
    #[inline]
    fn place(&self, time: i64) -> usize {
        self.0.partition_point(|step| step.0 <= time) - 1
    }

    /// The first time from `start` on at which a demand fits for a duration.
    #[inline]
    fn first_fit(&self, mut start: i64, duration: i64, demand: i64, work: &mut u64) -> i64 {
        let first = self.place(start);
        let mut place = first;
        while self.0[place].0 < start + duration {
            place += 1;
            if self.0[place - 1].1 < demand {
                start = self.0[place].0;
            }
        }
        *work += 2 + (place - first) as u64 / 8;
        start
    }

    fn take(&mut self, from: i64, to: i64, demand: i64) {
        let [first, last] = [from, to].map(|time| {
            let place = self.place(time);
            if self.0[place].0 == time {
                return place;
            }
            self.0.insert(place + 1, (time, self.0[place].1));
            place + 1
        });
        self.0[first..last].iter_mut().for_each(|step| step.1 -= demand);
        for place in [last, first] {
            if self.0[place].1 == self.0[place - 1].1 {
                self.0.remove(place);
            }
        }
    }
}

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
            resource.0.clear();
            resource.0.extend([(i64::MIN, capacity), (i64::MAX, 0)]);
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
            let steps = &self.resources[resource].0;
            start = start.max(steps[steps.len().saturating_sub(look_back)].0);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_availability_finds_the_first_gap_and_merges_equal_neighbours() {
        let mut left = Availability(vec![(i64::MIN, 2), (i64::MAX, 0)]);
        left.take(0, 4, 1);
        left.take(4, 6, 1);
        left.take(8, 9, 2);
        assert_eq!(left.0[1..5], [(0, 1), (6, 2), (8, 0), (9, 2)]);
        let fit = |duration, demand| left.first_fit(0, duration, demand, &mut 0);
        assert_eq!([fit(8, 1), fit(9, 1), fit(2, 2), fit(3, 2)], [0, 9, 6, 9]);
    }
}
