//! The moves on a group of numbers that form a grid, such as a roster. Each is made once for its rows and once for its
//! columns, and the annealing learns which pays.

mod keep_rules;
mod rows;
mod set_block;
mod shift_block;
mod solve_row;
mod swap_blocks;

use std::ops::Range;
use std::rc::Rc;

use fastrand::Rng;

use super::Move;
use crate::decisions::Plan;

/// A grid, seen as lines of cells. A cell has a number in each layer, as a duty has a shift and a place.
#[derive(Clone, Debug)]
struct Lines {
    layers: Vec<usize>,
    count: usize,
    length: usize,
    /// The distances in the arrays between two lines, and between two cells of a line.
    line_stride: usize,
    cell_stride: usize,
}

impl Lines {
    #[inline]
    fn number(&self, plan: &Plan, layer: usize, (line, cell): (usize, usize)) -> Option<usize> {
        plan.groups[layer].cells[line * self.line_stride + cell * self.cell_stride]
    }

    /// Has two cells, each given by its line and its place in that, take each other's values.
    #[inline]
    fn swap(&self, plan: &mut Plan, first: (usize, usize), second: (usize, usize)) {
        for &layer in &self.layers {
            if let (Some(a), Some(b)) =
                (self.number(plan, layer, first), self.number(plan, layer, second))
            {
                plan.swap(a, b);
            }
        }
    }

    /// The line and the cell of a number.
    #[inline]
    fn pick(&self, plan: &Plan, rng: &mut Rng) -> (usize, usize) {
        let place = plan.cell_of(plan.pick_number(self.layers[0], rng));
        (place / self.line_stride % self.count, place / self.cell_stride % self.length)
    }

    /// Some cells in a row, among them this one.
    #[inline]
    fn block(&self, cell: usize, length: usize, rng: &mut Rng) -> Range<usize> {
        let first = cell.saturating_sub(rng.usize(..length));
        first..self.length.min(first + length)
    }
}

/// Adds the moves for a group, if it is a grid.
pub(super) fn add(plan: &Plan, group: usize, moves: &mut Vec<Box<dyn Move>>) {
    let layers = plan.layers(group);
    let is_first =
        layers.iter().find(|&&layer| plan.groups[layer].row_length.is_some()) == Some(&group);
    let Some(length) = plan.groups[group].row_length.filter(|_| is_first) else { return };
    let count = plan.groups[group].cells.len() / length;
    let rows = Lines { layers: layers.clone(), count, length, line_stride: length, cell_stride: 1 };
    let columns =
        Lines { layers, count: length, length: count, line_stride: 1, cell_stride: length };
    for lines in [rows, columns] {
        if let Some(rows) = rows::Row::all(&lines, plan).map(Rc::<[_]>::from) {
            for way in [keep_rules::Way::Swap, keep_rules::Way::Rewrite] {
                moves.push(Box::new(keep_rules::KeepRules::new(lines.clone(), rows.clone(), way)));
            }
            moves.push(Box::new(solve_row::SolveRow::new(lines.clone(), rows)));
        }
        moves.push(Box::new(swap_blocks::SwapBlocks(lines.clone())));
        moves.push(Box::new(set_block::SetBlock(lines.clone())));
        moves.push(Box::new(shift_block::ShiftBlock(lines)));
    }
}
