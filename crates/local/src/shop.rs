//! A shop schedule as a graph: each activity follows its predecessors, and the one before it on its
//! machine. The *head* of an activity is its earliest start, and its *tail* is the longest path from
//! its start to the end. A move recomputes only those that it can change.

use super::{Plan, Project};

/// One activity. Activities are numbered as in the project, and one more stands for none.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Node {
    pub(super) head: i64,
    pub(super) tail: i64,
    pub(super) duration: i64,
    /// Its earliest start, and the longest path from its end, leaving its machine aside.
    pub(super) job_head: i64,
    pub(super) job_tail: i64,
    /// Its neighbours on its machine.
    pub(super) before: usize,
    pub(super) after: usize,
    /// Its row and its column in the set-up times, and the set-up before the next on its machine.
    pub(super) setups: [usize; 2],
    pub(super) setup: i64,
    /// Its place in the topological order.
    pub(super) place: usize,
    pub(super) mode: usize,
}

impl Node {
    #[inline]
    pub(super) fn end(&self) -> i64 {
        self.head + self.duration
    }
}

/// The head and the tail of the node that stands for none.
const FAR: i64 = i64::MIN / 4;

#[derive(Debug, Default)]
pub(super) struct Shop {
    pub(super) nodes: Vec<Node>,
    /// The node that stands for none.
    pub(super) none: usize,
    /// By machine: its first activity.
    pub(super) firsts: Vec<usize>,
    order: Vec<usize>,
    is_marked: Vec<bool>,
    moved: Vec<usize>,
}

impl Shop {
    /// Takes the order and the modes of a plan.
    pub(super) fn load(&mut self, project: &Project, plan: &Plan) {
        let none = project.activities.len();
        self.none = none;
        self.nodes =
            vec![
                Node { head: FAR, tail: FAR, before: none, after: none, ..Node::default() };
                none + 1
            ];
        self.is_marked = vec![false; none + 1];
        self.order = (0..none).collect();
        self.order.sort_by_key(|&index| plan.starts[index]);
        self.firsts = vec![none; project.capacities.len()];
        for place in (0..none).rev() {
            let index = self.order[place];
            self.nodes[index].place = place;
            let after = project
                .machine(index, plan.modes[index])
                .map_or(none, |machine| self.firsts[machine]);
            self.link(project, index, plan.modes[index], none, after);
        }
        self.update(project, 0, none - 1);
    }

    /// The activities, each after all that it waits for.
    pub(super) fn order(&self) -> &[usize] {
        &self.order
    }

    pub(super) fn save(&self, plan: &mut Plan, makespan: i64) {
        let nodes = &self.nodes[..self.none];
        plan.starts.clear();
        plan.starts.extend(nodes.iter().map(|node| node.head));
        plan.modes.clear();
        plan.modes.extend(nodes.iter().map(|node| node.mode));
        plan.makespan = makespan;
    }

    fn link(&mut self, project: &Project, index: usize, mode: usize, before: usize, after: usize) {
        let node = &mut self.nodes[index];
        (node.mode, node.duration) = (mode, project.activities[index].modes[mode].duration);
        node.setups = project.activities[index].modes[mode].setups;
        (node.before, node.after) = (before, after);
        (self.nodes[before].after, self.nodes[after].before) = (index, index);
        self.nodes[before].setup = self.setup(project, before, index);
        self.nodes[index].setup = self.setup(project, index, after);
        if let Some(machine) = project.machine(index, mode).filter(|_| before == self.none) {
            self.firsts[machine] = index;
        }
    }

    /// Puts an activity in a mode, between two neighbours on that mode's machine. That must close no
    /// cycle. Returns how many heads and tails it has recomputed.
    pub(super) fn apply(
        &mut self,
        project: &Project,
        index: usize,
        mode: usize,
        before: usize,
        after: usize,
    ) -> usize {
        let old = self.nodes[index];
        (self.nodes[old.before].after, self.nodes[old.after].before) = (old.after, old.before);
        self.nodes[old.before].setup = self.setup(project, old.before, old.after);
        if let Some(machine) = project.machine(index, old.mode).filter(|_| old.before == self.none)
        {
            self.firsts[machine] = old.after;
        }
        self.link(project, index, mode, before, after);
        self.reorder(project, before, index);
        self.reorder(project, index, after);

        let place = |index: usize| (index != self.none).then(|| self.nodes[index].place);
        let first = [index, old.after].into_iter().filter_map(place).min().unwrap_or(0);
        let last = [index, old.before].into_iter().filter_map(place).max().unwrap_or(0);
        self.update(project, first, last);
        self.none - first + last
    }

    /// Restores the topological order after an arc has been added: what the arc leads to moves to
    /// just after its source.
    fn reorder(&mut self, project: &Project, from: usize, to: usize) {
        let (first, last) = (self.nodes[to].place, self.nodes[from].place);
        if from == self.none || to == self.none || last < first {
            return;
        }
        let mut free = first;
        for place in first..=last {
            let index = self.order[place];
            let follows = |&(earlier, _): &(usize, i64)| self.is_marked[earlier];
            if index == to
                || self.is_marked[self.nodes[index].before]
                || project.activities[index].predecessors.iter().any(follows)
            {
                debug_assert_ne!(index, from, "the move closes a cycle");
                self.is_marked[index] = true;
                self.moved.push(index);
            } else {
                (self.order[free], self.nodes[index].place) = (index, free);
                free += 1;
            }
        }
        for (place, index) in (free..).zip(self.moved.drain(..)) {
            (self.order[place], self.nodes[index].place, self.is_marked[index]) =
                (index, place, false);
        }
    }

    /// Recomputes the heads from place `first` on, and the tails from place `last` back.
    fn update(&mut self, project: &Project, first: usize, last: usize) {
        let nodes = &mut self.nodes[..];
        for &index in &self.order[first..] {
            let activity = &project.activities[index];
            let job_head = activity
                .predecessors
                .iter()
                .fold(activity.release, |head, &(other, lag)| head.max(nodes[other].end() + lag));
            let before = &nodes[nodes[index].before];
            let head = job_head.max(before.end() + before.setup);
            (nodes[index].job_head, nodes[index].head) = (job_head, head);
        }
        for &index in self.order[..=last].iter().rev() {
            let activity = &project.activities[index];
            let job_tail = activity
                .successors
                .iter()
                .fold(activity.delivery, |tail, &(other, lag)| tail.max(nodes[other].tail + lag));
            let tail = nodes[index].duration
                + job_tail.max(nodes[index].setup + nodes[nodes[index].after].tail);
            (nodes[index].job_tail, nodes[index].tail) = (job_tail, tail);
        }
    }

    /// The set-up between two activities, if one follows the other on their machine.
    #[inline]
    pub(super) fn setup(&self, project: &Project, first: usize, second: usize) -> i64 {
        if project.setups.is_empty() {
            return 0;
        }
        project.setups[self.nodes[first].setups[0] + self.nodes[second].setups[1]]
    }

    /// The length of the schedule.
    pub(super) fn makespan(&self, project: &Project) -> i64 {
        let ends = self.nodes.iter().zip(&project.activities);
        ends.map(|(node, activity)| node.end() + activity.delivery).max().unwrap_or(0)
    }

    /// Whether a path may lead from one activity to another. `false` is certain.
    #[inline]
    pub(super) fn may_reach(&self, from: usize, to: usize) -> bool {
        let (a, b) = (&self.nodes[from], &self.nodes[to]);
        from == to
            || (from != self.none
                && to != self.none
                && a.place < b.place
                && a.end() <= b.head
                && a.tail - a.duration >= b.tail)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::{Generator, Pass};
    use crate::small_shop;

    #[test]
    fn after_a_move_heads_and_tails_are_those_of_a_fresh_graph() {
        let (project, mut plan) = (small_shop().1, Plan::default());
        Generator::default().generate(&project, &[0, 1, 2, 3, 4, 5], &mut plan, Pass::FORWARD);
        let [mut shop, mut fresh] = [Shop::default(), Shop::default()];
        shop.load(&project, &plan);
        let first = shop.firsts[0];
        let second = shop.nodes[first].after;
        shop.apply(&project, first, 0, second, shop.nodes[second].after);
        assert_eq!(shop.firsts[0], second);

        shop.save(&mut plan, 0);
        fresh.load(&project, &plan);
        for (moved, loaded) in shop.nodes.iter().zip(&fresh.nodes) {
            assert_eq!((moved.head, moved.tail), (loaded.head, loaded.tail));
        }
    }
}
