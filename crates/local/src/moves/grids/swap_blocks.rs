//! Swaps a block between two lines, which keeps the counts across the lines.

use fastrand::Rng;

use super::Lines;
use crate::decisions::Plan;
use crate::moves::{Move, scale_free};

pub(super) struct SwapBlocks(pub(super) Lines);

impl Move for SwapBlocks {
    fn propose(&mut self, plan: &mut Plan, rng: &mut Rng) -> bool {
        let (lines, (line, cell)) = (&self.0, self.0.pick(plan, rng));
        let other = (line + rng.usize(1..lines.count)) % lines.count;
        for cell in lines.block(cell, scale_free(lines.length, rng), rng) {
            lines.swap(plan, (line, cell), (other, cell));
        }
        true
    }
}
