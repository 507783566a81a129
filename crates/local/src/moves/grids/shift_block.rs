//! Swaps two blocks of one line, which keeps the counts of the line.

use fastrand::Rng;

use super::Lines;
use crate::decisions::Plan;
use crate::moves::{Move, scale_free};

pub(super) struct ShiftBlock(pub(super) Lines);

impl Move for ShiftBlock {
    fn propose(&mut self, plan: &mut Plan, rng: &mut Rng) -> bool {
        let (lines, (line, cell)) = (&self.0, self.0.pick(plan, rng));
        const LONGEST: usize = 4;
        let block = lines.block(cell, scale_free(LONGEST, rng), rng);
        let distance = block.len() - 1 + scale_free(lines.length, rng);
        let distance = if rng.bool() { distance } else { distance.wrapping_neg() };
        for cell in block.filter(|cell| cell.wrapping_add(distance) < lines.length) {
            lines.swap(plan, (line, cell), (line, cell.wrapping_add(distance)));
        }
        true
    }
}
