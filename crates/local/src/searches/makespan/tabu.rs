//! Tabu search for shops, where each mode takes at most one machine.
//!
//! Only a change on a critical path can shorten the schedule. The path falls into *blocks* of
//! activities on one machine. A move takes an activity to either end of its block, takes an end of
//! the block inside it (Zhang and others 2007), or takes an activity to its best place on another
//! machine (Mastrolilli and Gambardella 2000). Moves are compared by the longest path through what
//! they change (Balas and Vazacopoulos 1998). An order or a mode that a move gives up is tabu for a
//! while.

use fastrand::Rng;
use lacuna_params as params;

use super::Plan;
use super::graph::{Graph, MachineOption};

/// A run of tabu search ends after this many iterations without a gain.
const TABU_PATIENCE: u32 = 2000;
/// The most iterations that are added at random to the time for which an order is tabu.
const TABU_TENURE_SPREAD: u32 = 8;
/// The most activities that a move of tabu search passes.
const TABU_DISTANCE: usize = 40;
/// The most that a run of tabu search charges a change of mode for each unit of work that it adds.
const TABU_THRIFT: i64 = 4;

/// The size of the table of what is tabu. Entries that collide only forbid a little more.
const TABLE: usize = 1 << 16;

/// Puts `index` in `mode`, between two activities. It passes `path[passed.0..passed.1]`.
#[derive(Clone, Copy, Debug)]
struct Shift {
    index: usize,
    mode: usize,
    before: usize,
    after: usize,
    passed: (usize, usize),
    is_forward: bool,
}

/// The best move so far. One that is tabu counts only if there is no other.
#[derive(Default)]
struct Selection {
    best: Option<((bool, i64), Shift)>,
    ties: u32,
}

pub(super) struct TabuSearch {
    rng: Rng,
    graph: Graph,
    /// The best plan since the last start.
    pub(super) best: Plan,
    /// The activities from which a longest path may start.
    sources: Vec<usize>,
    path: Vec<usize>,
    heads: Vec<i64>,
    /// By hashed pair: the iteration until which it is tabu.
    table: Vec<u32>,
    iteration: u32,
    /// How many more iterations may pass without an improvement.
    patience: u32,
    work: u64,
    /// How much a change of mode is charged for the work that it adds. Some shops need this and others
    /// suffer from it, so each run draws it afresh.
    thrift: i64,
}

/// The entry for "`a` is before `b`". Modes are numbered after the activities.
#[inline]
fn slot(a: usize, b: usize) -> usize {
    (a.wrapping_mul(0x9E37_79B1) >> 8).wrapping_add(b) % TABLE
}

impl TabuSearch {
    pub(super) fn new(graph: Graph, rng: Rng) -> Self {
        let releases =
            |index: usize| graph.operations[index].options.iter().map(|option| option.release);
        let is_source = |&index: &usize| {
            let mut predecessors = graph.operations[index].predecessors.iter();
            predecessors.all(|&(earlier, _)| releases(earlier).min() < releases(index).max())
        };
        Self {
            rng,
            best: Plan::NONE,
            sources: (0..graph.none).filter(is_source).collect(),
            graph,
            path: Vec::new(),
            heads: Vec::new(),
            table: vec![0; TABLE],
            iteration: 0,
            patience: 0,
            work: 0,
            thrift: 0,
        }
    }

    pub(super) fn is_running(&self) -> bool {
        self.patience > 0
    }

    pub(super) fn start(&mut self, plan: &Plan) {
        self.graph.load(plan);
        self.best.clone_from(plan);
        self.table.fill(0);
        self.thrift = [0, 0, 1, TABU_THRIFT][self.rng.usize(..4)];
        (self.iteration, self.patience) = (0, TABU_PATIENCE);
    }

    /// Goes on for about this much work, or until its patience ends. Returns the work done.
    pub(super) fn run(&mut self, work: u64) -> u64 {
        self.work = 0;
        while self.work < work && self.is_running() {
            (self.iteration, self.patience) = (self.iteration + 1, self.patience - 1);
            let makespan = self.find_critical_path();
            if makespan < self.best.makespan {
                self.graph.save(&mut self.best, makespan);
                self.patience = TABU_PATIENCE;
            }
            let chosen = if self.graph.setups.is_empty() {
                self.select::<false>()
            } else {
                self.select::<true>()
            };
            match chosen {
                Some(chosen) => self.apply(chosen),
                None => self.patience = 0,
            }
        }
        self.work
    }

    /// Picks one of the longest paths at random, and returns its length.
    fn find_critical_path(&mut self) -> i64 {
        let (nodes, rng) = (&self.graph.nodes, &mut self.rng);
        let (mut makespan, mut next, mut ties) = (i64::MIN, self.graph.none, 0);
        for &source in &self.sources {
            let length = nodes[source].release + nodes[source].tail;
            if length >= makespan {
                ties = if length > makespan { 1 } else { ties + 1 };
                (makespan, next) = (length, if rng.u32(..ties) == 0 { source } else { next });
            }
        }
        self.path.clear();
        while next != self.graph.none {
            self.path.push(next);
            let (node, successors) = (&nodes[next], &self.graph.operations[next].successors);
            let rest = node.tail - node.duration;
            let critical = successors
                .iter()
                .copied()
                .chain([(node.after, node.setup)])
                .filter(|&(other, lag)| nodes[other].tail + lag == rest);
            next = critical.zip(1..).fold(self.graph.none, |pick, ((other, _), count)| {
                if count == 1 || rng.u32(..count) == 0 { other } else { pick }
            });
        }
        self.work += 10 + (self.path.len() + self.sources.len() / 4) as u64;
        makespan
    }

    /// The best move. `SETUPS` says whether there are any, so that a plain shop pays nothing for them.
    fn select<const SETUPS: bool>(&mut self) -> Option<Shift> {
        let mut selection = Selection::default();
        let mut first = 0;
        for last in 0..self.path.len() {
            self.try_other_modes::<SETUPS>(self.path[last], &mut selection);
            if self.path.get(last + 1) == Some(&self.graph.nodes[self.path[last]].after) {
                continue;
            }
            // A block that opens the schedule gains nothing from a new first activity, but for set-ups.
            let front_matters = SETUPS || first > 0 || self.graph.nodes[self.path[0]].head > 0;
            let back_matters = SETUPS
                || last + 1 < self.path.len()
                || self.graph.operations[self.path[last]].delivery > 0;
            for inner in first..=last {
                // With set-ups, a swap inside a block can shorten it too.
                if SETUPS && inner > first && inner + 1 < last {
                    self.try_shift::<SETUPS>(inner, inner + 1, &mut selection);
                }
                if back_matters && inner < last {
                    self.try_shift::<SETUPS>(inner, last, &mut selection);
                    if inner + 1 < last && (inner > first || !front_matters) {
                        self.try_shift::<SETUPS>(last, inner, &mut selection);
                    }
                }
                if front_matters
                    && inner > first
                    && (inner > first + 1 || inner < last || !back_matters)
                {
                    self.try_shift::<SETUPS>(inner, first, &mut selection);
                    if inner > first + 1 && (inner < last || !back_matters) {
                        self.try_shift::<SETUPS>(first, inner, &mut selection);
                    }
                }
            }
            first = last + 1;
        }
        selection.best.map(|best| best.1)
    }

    fn consider(
        &mut self,
        selection: &mut Selection,
        candidate: Shift,
        estimate: i64,
        is_tabu: bool,
    ) {
        let is_tabu = is_tabu && estimate >= self.best.makespan;
        let key = (is_tabu, if is_tabu { 0 } else { estimate });
        match selection.best {
            Some((best, _)) if best < key => return,
            Some((best, _)) if best == key => selection.ties += 1,
            _ => selection.ties = 1,
        }
        if selection.ties == 1 || self.rng.u32(..selection.ties) == 0 {
            selection.best = Some((key, candidate));
        }
    }

    /// Considers moving `path[from]` just past `path[to]`, on the same machine.
    fn try_shift<const SETUPS: bool>(&mut self, from: usize, to: usize, selection: &mut Selection) {
        let (graph, path) = (&self.graph, &self.path);
        let (index, target, is_forward) = (path[from], path[to], from < to);
        let (operation, nodes) = (&self.graph.operations[index], &graph.nodes);
        let may_cycle = match is_forward {
            true => operation.successors.iter().any(|link| graph.may_reach(link.0, target)),
            false => operation.predecessors.iter().any(|link| graph.may_reach(target, link.0)),
        };
        if may_cycle || from.abs_diff(to) > TABU_DISTANCE {
            return;
        }
        let passed = if is_forward { (from + 1, to + 1) } else { (to, from) };
        let others = &path[passed.0..passed.1];
        let (lead, trail) = if is_forward { (None, Some(index)) } else { (Some(index), None) };
        let sequence = lead.into_iter().chain(others.iter().copied()).chain(trail);

        let setup = |first, second| if SETUPS { graph.setup(first, second) } else { 0 };
        let mut last = nodes[path[from.min(to)]].before;
        let mut end = nodes[last].end();
        self.heads.clear();
        sequence.clone().for_each(|index| {
            let head = (end + setup(last, index)).max(nodes[index].job_head);
            self.heads.push(head);
            (last, end) = (index, head + nodes[index].duration);
        });
        let mut next = nodes[path[from.max(to)]].after;
        let (mut tail, mut estimate) = (nodes[next].tail, i64::MIN);
        sequence.rev().for_each(|index| {
            tail = (tail + setup(index, next)).max(nodes[index].job_tail) + nodes[index].duration;
            next = index;
            estimate = estimate.max(self.heads.pop().unwrap_or(0) + tail);
        });

        let new_order =
            |&other: &usize| if is_forward { slot(other, index) } else { slot(index, other) };
        let is_tabu = others.iter().map(new_order).any(|slot| self.table[slot] > self.iteration);
        let (before, after) =
            if is_forward { (target, nodes[target].after) } else { (nodes[target].before, target) };
        let candidate = Shift { index, mode: nodes[index].mode, before, after, passed, is_forward };
        self.work += 2 + others.len() as u64 / 2;
        self.consider(selection, candidate, estimate, is_tabu);
    }

    /// Considers the best place for an activity on each of its other machines.
    fn try_other_modes<const SETUPS: bool>(&mut self, index: usize, selection: &mut Selection) {
        let (node, none) = (self.graph.nodes[index], self.graph.none);
        for mode in
            (0..self.graph.operations[index].options.len()).filter(|&mode| mode != node.mode)
        {
            let (graph, operation) = (&self.graph, &self.graph.operations[index]);
            let MachineOption { machine, release, duration, setups: [row, column] } =
                operation.options[mode];
            let (mut before, mut after) =
                (none, machine.map_or(none, |machine| graph.firsts[machine]));
            let mut best = None;
            loop {
                // On its own machine, the activity's place is free to be taken again.
                after = if after == index { node.after } else { after };
                let is_early = graph.nodes[after].end() <= node.job_head && after != none;
                if !is_early || graph.nodes[after].tail <= node.job_tail {
                    if operation.successors.iter().any(|link| graph.may_reach(link.0, before)) {
                        break;
                    }
                    let setup = |cell: usize| if SETUPS { self.graph.setups[cell] } else { 0 };
                    let (earlier, later) = (&graph.nodes[before], &graph.nodes[after]);
                    let length = node
                        .job_head
                        .max(release)
                        .max(earlier.end() + setup(earlier.setups[0] + column))
                        + node.job_tail.max(later.tail + setup(row + later.setups[1]));
                    let is_safe = || {
                        !operation.predecessors.iter().any(|link| graph.may_reach(after, link.0))
                    };
                    if best.is_none_or(|(least, _, _)| length < least) && is_safe() {
                        best = Some((length, before, after));
                    }
                    self.work += 1;
                }
                if after == none || (best.is_some() && graph.nodes[after].tail <= node.job_tail) {
                    break;
                }
                (before, after) = (after, graph.nodes[after].after);
            }
            self.work += 3;
            if let Some((length, before, after)) = best {
                let is_tabu = self.table[slot(index, none + mode)] > self.iteration;
                let candidate =
                    Shift { index, mode, before, after, passed: (0, 0), is_forward: true };
                let head = node.job_head.max(self.graph.nodes[before].end());
                let duration = operation.paused_length(mode, head).unwrap_or(duration);
                let estimate = length + duration + self.thrift * (duration - node.duration);
                self.consider(selection, candidate, estimate, is_tabu);
            }
        }
    }

    fn apply(&mut self, Shift { index, mode, before, after, passed, is_forward }: Shift) {
        let least = params::TABU_TENURE.get();
        let tenure = self.rng.u32(least..=least + TABU_TENURE_SPREAD);
        for &other in &self.path[passed.0..passed.1] {
            self.table[if is_forward { slot(index, other) } else { slot(other, index) }] =
                self.iteration + tenure;
        }
        let old_mode = self.graph.nodes[index].mode;
        if mode != old_mode {
            self.table[slot(index, self.graph.none + old_mode)] = self.iteration + 2 * tenure;
        }
        self.work += self.graph.apply(index, mode, before, after) as u64 / 4;
    }
}
