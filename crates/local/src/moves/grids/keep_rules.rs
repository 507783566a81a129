//! Block moves that keep the rules of each row.
//!
//! Most blocks that are swapped or set break some rule. A row's automaton tells that in a few steps, so these moves try
//! many blocks, and show the network only one that passes.

use std::ops::Range;
use std::rc::Rc;

use fastrand::Rng;

use super::Lines;
use super::rows::{DEAD, Patterns, Row};
use crate::decisions::Plan;
use crate::moves::{Move, scale_free};

/// How many blocks are tried on the same rows.
const TRIES: usize = 12;
/// See [`Move::emphasis`]. An accepted block does more for a roster than an accepted change of one cell.
const EMPHASIS: f64 = 3.0;

/// A row as it is, and as a try would have it.
#[derive(Default)]
struct Draft {
    line: usize,
    /// By cell: its number, if it is open.
    numbers: Vec<Option<usize>>,
    values: Vec<i64>,
    /// The state before each cell, and after the last.
    states: Vec<u16>,
    trial: Vec<i64>,
}

impl Draft {
    /// Takes a line. Returns whether that keeps its rules.
    fn read(&mut self, line: usize, lines: &Lines, patterns: &Patterns, plan: &Plan) -> bool {
        self.line = line;
        self.numbers.clear();
        self.numbers.extend(
            (0..lines.length).map(|cell| lines.number(plan, lines.layers[0], (line, cell))),
        );
        self.values.clear();
        self.values.extend(
            self.numbers.iter().map(|number| number.map_or(0, |number| plan.value(number))),
        );
        self.states.clear();
        self.states.push(0);
        for (cell, &value) in self.values.iter().enumerate() {
            self.states.push(patterns.step(cell, self.states[cell], value));
        }
        self.trial.clone_from(&self.values);
        self.states[lines.length] != DEAD
    }

    /// Whether the trial, which differs only in some cells, differs and keeps the rules.
    #[inline]
    fn passes(&self, cells: Range<usize>, patterns: &Patterns) -> bool {
        let mut state = self.states[cells.start];
        for cell in cells.start..self.trial.len() {
            state = patterns.step(cell, state, self.trial[cell]);
            if state == DEAD || (cell + 1 >= cells.end && state == self.states[cell + 1]) {
                break;
            }
        }
        state != DEAD && self.trial[cells.clone()] != self.values[cells]
    }

    fn take_back(&mut self, cells: Range<usize>) {
        self.trial[cells.clone()].copy_from_slice(&self.values[cells]);
    }

    fn show(&self, cells: Range<usize>, plan: &mut Plan) {
        for cell in cells {
            if let Some(number) = self.numbers[cell] {
                plan.set(number, self.trial[cell]);
            }
        }
    }
}

/// What is done to a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Way {
    /// Two rows swap it.
    Swap,
    /// Its cells get one value, or two blocks of its row change places.
    Rewrite,
}

pub(super) struct KeepRules {
    lines: Lines,
    rows: Rc<[Row]>,
    way: Way,
    drafts: [Draft; 2],
}

impl KeepRules {
    pub(super) fn new(lines: Lines, rows: Rc<[Row]>, way: Way) -> Self {
        Self { lines, rows, way, drafts: Default::default() }
    }

    fn swap(&mut self, plan: &mut Plan, rng: &mut Rng) -> Option<()> {
        let Self { lines, rows, drafts: [first, second], .. } = self;
        let line = rng.usize(..lines.count);
        let other = (line + rng.usize(1..lines.count)) % lines.count;
        let (ours, theirs) = (rows[line].patterns(plan)?, rows[other].patterns(plan)?);
        plan.spend(lines.length / 2);
        if !first.read(line, lines, ours, plan) || !second.read(other, lines, theirs, plan) {
            return None;
        }
        for _ in 0..TRIES {
            let cells = lines.block(rng.usize(..lines.length), scale_free(lines.length, rng), rng);
            for cell in cells
                .clone()
                .filter(|&cell| first.numbers[cell].and(second.numbers[cell]).is_some())
            {
                (first.trial[cell], second.trial[cell]) = (second.values[cell], first.values[cell]);
            }
            plan.spend(2);
            if first.passes(cells.clone(), ours) && second.passes(cells.clone(), theirs) {
                first.show(cells.clone(), plan);
                second.show(cells, plan);
                return Some(());
            }
            first.take_back(cells.clone());
            second.take_back(cells);
        }
        None
    }

    fn rewrite(&mut self, plan: &mut Plan, rng: &mut Rng) -> Option<()> {
        const LONGEST: usize = 5;
        let Self { lines, rows, drafts: [draft, _], .. } = self;
        let line = rng.usize(..lines.count);
        let patterns = rows[line].patterns(plan)?;
        plan.spend(lines.length / 4);
        if !draft.read(line, lines, patterns, plan) {
            return None;
        }
        for _ in 0..TRIES {
            let mut cells = 0..0;
            for _ in 0..rng.u8(1..=2) {
                let cell = rng.usize(..lines.length);
                let Some(number) = draft.numbers[cell] else { continue };
                let block = lines.block(cell, scale_free(LONGEST, rng), rng);
                let neighbour = if rng.bool() { block.start.wrapping_sub(1) } else { block.end };
                let value = draft.values.get(neighbour).copied().filter(|_| rng.bool());
                draft.trial[block.clone()]
                    .fill(value.unwrap_or_else(|| plan.other_value(number, rng)));
                cells = if cells.is_empty() {
                    block
                } else {
                    cells.start.min(block.start)..cells.end.max(block.end)
                };
            }
            plan.spend(3);
            if draft.passes(cells.clone(), patterns) {
                draft.show(cells, plan);
                return Some(());
            }
            draft.take_back(cells);
        }
        None
    }
}

impl Move for KeepRules {
    fn emphasis(&self) -> f64 {
        EMPHASIS
    }

    fn propose(&mut self, plan: &mut Plan, rng: &mut Rng) -> bool {
        match self.way {
            Way::Swap => self.swap(plan, rng),
            Way::Rewrite => self.rewrite(plan, rng),
        }
        .is_some()
    }
}
