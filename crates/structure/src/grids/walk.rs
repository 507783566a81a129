//! Takes rules into an automaton, by walking along a row with all its values.
//!
//! A state is what the rules must remember of the cells so far: the values that later nodes read, the partial totals of
//! sums, and the state of each `regular`. A total or a state is kept in the place of its node's result.

use std::collections::BTreeSet;

use lacuna_model::{Assignment, Constraint, Map, Regular, Term, Var};

use super::rules::{Rule, inputs};
use super::{Automaton, Edge};
use crate::network::{Formula, Lookup, Node, Program};

/// One thing to do once a cell has its value.
#[derive(Clone, Copy, Debug)]
enum Step<'a> {
    Begin {
        total: Var,
        constant: i64,
    },
    Add {
        total: Var,
        factor: i64,
        var: Var,
    },
    LookUp {
        total: Var,
        lookup: &'a Lookup,
    },
    /// Fails unless the total can still end within its node's range. One that is sure to, and whose value
    /// matters no further, becomes `safe[0]`.
    Limit {
        total: Var,
        possible: [i64; 2],
        safe: [i64; 2],
    },
    Read {
        state: Var,
        regular: &'a Regular,
        symbol: Term,
    },
    Finish {
        node: &'a Node,
        weight: i64,
    },
}

/// What is done at each cell, and what is remembered after it.
struct Itinerary<'a> {
    steps: Vec<Vec<Step<'a>>>,
    remembered: Vec<BTreeSet<Var>>,
    /// By variable: the cell at which it gets its value.
    cells: Map<Var, usize>,
}

fn regular(node: &Node) -> Option<&Regular> {
    let Formula::Excess(constraint) = &node.formula else { return None };
    let Constraint::Regular(regular) = &**constraint else { return None };
    Some(regular)
}

impl<'a> Itinerary<'a> {
    fn cell_of(&self, var: Var) -> usize {
        self.cells.get(&var).copied().unwrap_or(0)
    }

    fn remember(&mut self, var: Var, cells: std::ops::Range<usize>) {
        self.remembered[cells].iter_mut().for_each(|remembered| _ = remembered.insert(var));
    }

    /// Adds the steps of a sum but for the last, and returns the cell of that.
    fn add_total(&mut self, node: &'a Node, is_read: bool, ranges: &[(i64, i64)]) -> Option<usize> {
        let ((sum, lookups), total) = (node.formula.summands()?, node.result.var);
        let terms = sum.terms.iter().map(|&(factor, var)| {
            let ends = [ranges[var.index()].0, ranges[var.index()].1]
                .map(|end| end.saturating_mul(factor));
            (
                self.cell_of(var),
                Step::Add { total, factor, var },
                [ends[0].min(ends[1]), ends[0].max(ends[1])],
            )
        });
        let lookups = lookups.iter().map(|lookup| {
            let hull = lookup
                .amounts
                .iter()
                .fold([0; 2], |[least, most], entry| [entry.1.min(least), entry.1.max(most)]);
            (self.cell_of(lookup.var), Step::LookUp { total, lookup }, hull)
        });
        let mut summands: Vec<_> = terms.chain(lookups).collect();
        summands.sort_by_key(|summand| summand.0);
        let (first, last) = (summands.first()?.0, summands.last()?.0);
        self.steps[first].push(Step::Begin { total, constant: sum.constant });
        summands.iter().for_each(|&(cell, step, _)| self.steps[cell].push(step));
        let mut rest = [0i64; 2];
        for summands in summands.chunk_by(|a, b| a.0 == b.0).rev() {
            let possible = [node.least.saturating_sub(rest[1]), node.most.saturating_sub(rest[0])];
            let safe = [
                node.least.saturating_sub(rest[0]).max(-(1 << 60)),
                node.most.saturating_sub(rest[1]),
            ];
            self.steps[summands[0].0].push(Step::Limit {
                total,
                possible,
                safe: if is_read { [1, 0] } else { safe },
            });
            for (_, _, hull) in summands {
                rest = [0, 1].map(|end| rest[end].saturating_add(hull[end]));
            }
        }
        self.remember(total, first..last);
        Some(last)
    }

    /// The same for a `regular`.
    fn add_regular(&mut self, state: Var, regular: &'a Regular) -> usize {
        let mut cell = 0;
        self.steps[0].push(Step::Begin { total: state, constant: regular.start });
        for &symbol in &regular.terms {
            cell = cell.max(self.cell_of(symbol.var));
            self.remember(symbol.var, self.cell_of(symbol.var)..cell);
            self.steps[cell].push(Step::Read { state, regular, symbol });
        }
        self.remember(state, 0..cell);
        cell
    }

    /// Adds a node whose inputs it has.
    fn add(&mut self, node: &'a Node, weight: i64, is_read: bool, ranges: &[(i64, i64)]) {
        let last = if let Some(regular) = regular(node) {
            self.add_regular(node.result.var, regular)
        } else if let Some(last) =
            self.add_total(node, is_read || weight != 0 || node.result.scale.abs() > 1, ranges)
        {
            last
        } else {
            let inputs = inputs(&node.formula).unwrap_or_default();
            let last = inputs.iter().map(|&var| self.cell_of(var)).max().unwrap_or(0);
            inputs.into_iter().for_each(|var| self.remember(var, self.cell_of(var)..last));
            last
        };
        self.steps[last].push(Step::Finish { node, weight });
        self.cells.insert(node.result.var, last);
    }
}

/// Takes the steps of one cell. Returns their cost, unless a rule is broken.
fn take(steps: &[Step], values: &mut Assignment) -> Option<i64> {
    let mut cost = 0i64;
    for &step in steps {
        match step {
            Step::Begin { total, constant } => values.set(total, constant),
            Step::Add { total, factor, var } => {
                values.set(total, values.value(total) + factor * values.value(var));
            }
            Step::LookUp { total, lookup } => {
                values.set(total, values.value(total) + lookup.at(values.value(lookup.var)));
            }
            Step::Limit { total, possible, safe } => match values.value(total) {
                value if value < possible[0] || value > possible[1] => return None,
                value if safe[0] <= value && value <= safe[1] => values.set(total, safe[0]),
                _ => {}
            },
            Step::Read { state, regular, symbol } => {
                values.set(state, regular.step(values.value(state), values.value(symbol))?);
            }
            Step::Finish { node, weight } => {
                let kept = values.value(node.result.var);
                let (raw, is_undefined) = match (&node.formula, regular(node)) {
                    (_, Some(regular)) => (0, !regular.accepting.contains(kept)),
                    (Formula::Total(..), _) => (kept, false),
                    (Formula::Holds(constraint), _) => (constraint.holds(values).into(), false),
                    (Formula::Excess(constraint), _) => (0, !constraint.holds(values)),
                    (other, _) => other.value(|var| values.value(var))?,
                };
                let (value, 0) = node.outcome(raw, is_undefined) else { return None };
                values.set(node.result.var, value);
                cost = cost.saturating_add(weight.saturating_mul(value));
            }
        }
    }
    Some(cost)
}

pub(super) struct Walk<'a> {
    program: &'a Program,
    cells: &'a [(Var, Vec<i64>)],
    /// By result: the nodes that depend on the row alone.
    nodes: &'a Map<Var, usize>,
    most_edges: usize,
    values: Assignment,
}

impl<'a> Walk<'a> {
    pub(super) fn new(
        program: &'a Program,
        cells: &'a [(Var, Vec<i64>)],
        nodes: &'a Map<Var, usize>,
        most_edges: usize,
    ) -> Self {
        let values = program.ranges.iter().map(|range| range.0).collect::<Vec<_>>().into();
        Self { program, cells, nodes, most_edges, values }
    }

    fn itinerary(&self, rules: &[Rule]) -> Itinerary<'a> {
        // By place: the node's weight, and whether another reads it.
        let mut needed: std::collections::BTreeMap<_, _> =
            rules.iter().map(|rule| (rule.node, (rule.weight, false))).collect();
        let mut open: Vec<_> = needed.keys().copied().collect();
        while let Some(place) = open.pop() {
            let inputs = inputs(&self.program.nodes[place].formula).unwrap_or_default();
            for &input in inputs.iter().filter_map(|var| self.nodes.get(var)) {
                needed
                    .entry(input)
                    .or_insert_with(|| {
                        open.push(input);
                        (0, true)
                    })
                    .1 = true;
            }
        }
        let mut itinerary = Itinerary {
            steps: vec![Vec::new(); self.cells.len()],
            remembered: vec![BTreeSet::new(); self.cells.len()],
            cells: self.cells.iter().map(|cell| cell.0).zip(0..).collect(),
        };
        for (place, (weight, is_read)) in needed {
            itinerary.add(&self.program.nodes[place], weight, is_read, &self.program.ranges);
        }
        itinerary
    }

    /// The rows of an automaton that meet some rules too, unless there are none or they take too many edges.
    pub(super) fn refine(
        &mut self,
        automaton: &Automaton,
        rules: &[Rule],
        work: &mut u64,
    ) -> Option<Automaton> {
        /// Before it is reduced, an automaton may have this many times as many edges as after.
        const SLACK: usize = 2;
        let Itinerary { steps, remembered, .. } = self.itinerary(rules);
        let (mut layers, mut room) = (Vec::new(), SLACK * self.most_edges);
        // Each state is that of the automaton, and then the remembered values.
        let (mut states, mut key): (Vec<Box<[i64]>>, _) = (vec![[0].into()], Vec::new());
        for (cell, (var, options)) in self.cells.iter().enumerate() {
            let (old, mut layer) = (&automaton.layers[cell], Vec::new());
            let [before, after] = [cell.wrapping_sub(1), cell]
                .map(|cell| Vec::from_iter(remembered.get(cell).into_iter().flatten().copied()));
            let mut numbers = Map::<Box<[i64]>, u16>::default();
            for (from, state) in (0..).zip(&states) {
                let first = old.partition_point(|edge| i64::from(edge.from) < state[0]);
                for edge in old[first..].iter().take_while(|edge| i64::from(edge.from) == state[0])
                {
                    before
                        .iter()
                        .zip(&state[1..])
                        .for_each(|(&var, &value)| self.values.set(var, value));
                    self.values.set(*var, options[usize::from(edge.option)]);
                    *work += 4 + steps[cell].len() as u64 / 4;
                    let Some(cost) = take(&steps[cell], &mut self.values) else { continue };
                    key.clear();
                    key.push(edge.to.into());
                    key.extend(after.iter().map(|&var| self.values.value(var)));
                    let fresh = u16::try_from(numbers.len() + 1).ok()? - 1;
                    let to = numbers
                        .get(&key[..])
                        .copied()
                        .unwrap_or_else(|| *numbers.entry(key[..].into()).or_insert(fresh));
                    let cost = i16::try_from(cost).ok()?.checked_add(edge.cost)?;
                    layer.push(Edge { from, to, option: edge.option, cost });
                    room = room.checked_sub(1)?;
                }
            }
            states = vec![Box::default(); numbers.len()];
            numbers.into_iter().for_each(|(state, number)| states[usize::from(number)] = state);
            layers.push(layer);
        }
        Automaton { layers }.reduced().filter(|refined| refined.size() <= self.most_edges)
    }
}
