//! A plan of a shop as a disjunctive graph: each activity follows its predecessors, and the one before it on
//! its machine. The *head* of an activity is its earliest start, and its *tail* is the longest path from
//! its start to the end. A move recomputes only those that it can change.
//!
//! An activity that pauses lasts from its head to its real end. That is worked out with each head, so heads and the
//! makespan are exact. Tails take those lengths as fixed, and only estimate what a move would give.

use lacuna_structure::schedule::{Activity, Mode, Pause, Schedule};

use super::Plan;

/// What stays the same about an activity's node.
#[derive(Clone, Debug, Default)]
pub(super) struct Operation {
    /// The least time from its end to the end of the schedule.
    pub(super) delivery: i64,
    /// Activities, each with the least time from the earlier one's end to the later one's start.
    pub(super) predecessors: Vec<(usize, i64)>,
    pub(super) successors: Vec<(usize, i64)>,
    /// By mode.
    pub(super) options: Vec<MachineOption>,
    /// By mode, or empty if it never pauses.
    pauses: Vec<Pause>,
}

impl Operation {
    /// How long it takes from a head on, if it pauses.
    #[inline]
    pub(super) fn paused_length(&self, mode: usize, head: i64) -> Option<i64> {
        Some(self.pauses.get(mode)?.clock.end_after(head, self.options[mode].duration) - head)
    }
}

/// An operation in one of its modes.
#[derive(Clone, Copy, Debug)]
pub(super) struct MachineOption {
    pub(super) machine: Option<usize>,
    pub(super) release: i64,
    pub(super) duration: i64,
    /// Where its row and its column lie in the set-up times. Both are 0 if its machine has none.
    pub(super) setups: [usize; 2],
}

/// What the plan makes of an activity. One more node stands for none.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Node {
    pub(super) head: i64,
    pub(super) tail: i64,
    pub(super) release: i64,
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
pub(super) struct Graph {
    pub(super) operations: Vec<Operation>,
    /// The activities, each after its predecessors.
    pub(super) by_precedence: Vec<usize>,
    /// The time between two neighbours on a machine, at the first one's row plus the second one's
    /// column. The first row, and the first entry of each, are 0. It is empty if there are no set-ups.
    pub(super) setups: Vec<i64>,
    pub(super) nodes: Vec<Node>,
    /// The node that stands for none.
    pub(super) none: usize,
    /// By machine: its first activity.
    pub(super) firsts: Vec<usize>,
    pub(super) has_pauses: bool,
    order: Vec<usize>,
    is_marked: Vec<bool>,
    moved: Vec<usize>,
}

/// All set-up times in one table, and by resource where its rows begin.
fn setup_table(schedule: &Schedule) -> (Vec<i64>, Vec<usize>) {
    let widths =
        schedule.resources.iter().filter_map(|resource| Some(resource.setups()?.first.len() + 1));
    let (mut table, mut first_rows) = (vec![0; widths.max().unwrap_or(0)], Vec::new());
    for resource in &schedule.resources {
        first_rows.push(table.len());
        for row in
            resource.setups().into_iter().flat_map(|setups| setups.times.chunks(setups.first.len()))
        {
            table.push(0);
            table.extend(row);
        }
    }
    (table, first_rows)
}

impl Graph {
    /// The graph of a schedule, if that is a shop. A plan must be [loaded](Self::load) next.
    pub(super) fn of(schedule: &Schedule, deliveries: &[i64]) -> Option<Self> {
        if !schedule.is_shop() {
            return None;
        }
        let (setups, first_rows) = setup_table(schedule);
        let option = |mode: &Mode| {
            let cell = mode.uses.first().and_then(|used| {
                let width = schedule.resources[used.resource].setups()?.first.len() + 1;
                Some([first_rows[used.resource] + used.slot * width, used.slot + 1])
            });
            let machine = mode.uses.first().map(|used| used.resource);
            MachineOption {
                machine,
                release: mode.earliest,
                duration: mode.length(),
                setups: cell.unwrap_or_default(),
            }
        };
        let operation = |(activity, &delivery): (&Activity, &i64)| Operation {
            delivery,
            options: activity.modes.iter().map(option).collect(),
            pauses: activity.modes.iter().filter_map(|mode| mode.pause.clone()).collect(),
            ..Operation::default()
        };
        let mut operations: Vec<_> =
            schedule.activities.iter().zip(deliveries).map(operation).collect();
        for lag in schedule.activities.iter().flat_map(|activity| &activity.predecessors) {
            let gap = schedule.gap(lag)?;
            operations[lag.from].successors.push((lag.to, gap));
            operations[lag.to].predecessors.push((lag.from, gap));
        }
        let (none, by_precedence) = (operations.len(), schedule.in_order().collect());
        Some(Self {
            operations,
            by_precedence,
            setups,
            none,
            has_pauses: schedule.has_pauses(),
            firsts: vec![none; first_rows.len()],
            ..Self::default()
        })
    }

    /// Takes the order and the modes of a plan.
    pub(super) fn load(&mut self, plan: &Plan) {
        let none = self.none;
        self.nodes =
            vec![
                Node { head: FAR, tail: FAR, before: none, after: none, ..Node::default() };
                none + 1
            ];
        self.is_marked = vec![false; none + 1];
        self.order.clone_from(&self.by_precedence);
        self.order.sort_by_key(|&index| plan.starts[index]);
        self.firsts.fill(none);
        for place in (0..none).rev() {
            let index = self.order[place];
            self.nodes[index].place = place;
            let after = self.operations[index].options[plan.modes[index]]
                .machine
                .map_or(none, |machine| self.firsts[machine]);
            self.link(index, plan.modes[index], none, after);
        }
        self.update(0, none - 1);
    }

    pub(super) fn save(&self, plan: &mut Plan, makespan: i64) {
        let nodes = &self.nodes[..self.none];
        plan.starts.clear();
        plan.starts.extend(nodes.iter().zip(&self.operations).map(|(node, operation)| {
            operation
                .pauses
                .get(node.mode)
                .map_or(node.head, |pause| pause.clock.open_from(node.head))
        }));
        plan.modes.clear();
        plan.modes.extend(nodes.iter().map(|node| node.mode));
        plan.makespan = makespan;
    }

    fn link(&mut self, index: usize, mode: usize, before: usize, after: usize) {
        let MachineOption { machine, release, duration, setups } =
            self.operations[index].options[mode];
        let node = &mut self.nodes[index];
        (node.mode, node.release, node.duration, node.setups) = (mode, release, duration, setups);
        (node.before, node.after) = (before, after);
        (self.nodes[before].after, self.nodes[after].before) = (index, index);
        self.nodes[before].setup = self.setup(before, index);
        self.nodes[index].setup = self.setup(index, after);
        if let Some(machine) = machine.filter(|_| before == self.none) {
            self.firsts[machine] = index;
        }
    }

    /// Puts an activity in a mode, between two neighbours on that mode's machine. That must close no
    /// cycle. Returns how many heads and tails it has recomputed.
    pub(super) fn apply(
        &mut self,
        index: usize,
        mode: usize,
        before: usize,
        after: usize,
    ) -> usize {
        let old = self.nodes[index];
        (self.nodes[old.before].after, self.nodes[old.after].before) = (old.after, old.before);
        self.nodes[old.before].setup = self.setup(old.before, old.after);
        if let Some(machine) =
            self.operations[index].options[old.mode].machine.filter(|_| old.before == self.none)
        {
            self.firsts[machine] = old.after;
        }
        self.link(index, mode, before, after);
        self.reorder(before, index);
        self.reorder(index, after);

        let place = |index: usize| (index != self.none).then(|| self.nodes[index].place);
        let first = [index, old.after].into_iter().filter_map(place).min().unwrap_or(0);
        let last = [index, old.before].into_iter().filter_map(place).max().unwrap_or(0);
        let last = if self.has_pauses { self.none - 1 } else { last };
        self.update(first, last);
        (1 + 2 * usize::from(self.has_pauses)) * (self.none - first) + last
    }

    /// Restores the topological order after an arc has been added: what the arc leads to moves to
    /// just after its source.
    fn reorder(&mut self, from: usize, to: usize) {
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
                || self.operations[index].predecessors.iter().any(follows)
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
    fn update(&mut self, first: usize, last: usize) {
        let nodes = &mut self.nodes[..];
        for &index in &self.order[first..] {
            let operation = &self.operations[index];
            let job_head =
                operation.predecessors.iter().fold(nodes[index].release, |head, &(other, lag)| {
                    head.max(nodes[other].end() + lag)
                });
            let before = &nodes[nodes[index].before];
            let head = job_head.max(before.end() + before.setup);
            (nodes[index].job_head, nodes[index].head) = (job_head, head);
            if self.has_pauses
                && let Some(length) = operation.paused_length(nodes[index].mode, head)
            {
                nodes[index].duration = length;
            }
        }
        for &index in self.order[..=last].iter().rev() {
            let operation = &self.operations[index];
            let job_tail = operation
                .successors
                .iter()
                .fold(operation.delivery, |tail, &(other, lag)| tail.max(nodes[other].tail + lag));
            let tail = nodes[index].duration
                + job_tail.max(nodes[index].setup + nodes[nodes[index].after].tail);
            (nodes[index].job_tail, nodes[index].tail) = (job_tail, tail);
        }
    }

    /// The set-up between two activities, if one follows the other on their machine.
    #[inline]
    pub(super) fn setup(&self, first: usize, second: usize) -> i64 {
        if self.setups.is_empty() {
            return 0;
        }
        self.setups[self.nodes[first].setups[0] + self.nodes[second].setups[1]]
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
    use crate::searches::makespan::small_shop;

    #[test]
    fn after_a_move_heads_and_tails_are_those_of_a_fresh_graph() {
        let mut plan = Plan { starts: vec![0, 3, 5, 3, 5, 9], modes: vec![0; 6], makespan: 12 };
        let [mut graph, mut fresh] =
            [(); 2].map(|()| Graph::of(&small_shop().1.schedule, &[0; 6]).unwrap());
        graph.load(&plan);
        let first = graph.firsts[0];
        let second = graph.nodes[first].after;
        graph.apply(first, 0, second, graph.nodes[second].after);
        assert_eq!(graph.firsts[0], second);

        graph.save(&mut plan, 0);
        fresh.load(&plan);
        for (moved, loaded) in graph.nodes.iter().zip(&fresh.nodes) {
            assert_eq!((moved.head, moved.tail), (loaded.head, loaded.tail));
        }
    }
}
