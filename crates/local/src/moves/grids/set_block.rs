//! Gives some cells in a row one value.

use fastrand::Rng;

use super::Lines;
use crate::decisions::Plan;
use crate::moves::{Move, scale_free};

pub(super) struct SetBlock(pub(super) Lines);

impl Move for SetBlock {
    fn propose(&mut self, plan: &mut Plan, rng: &mut Rng) -> bool {
        let (lines, (line, cell)) = (&self.0, self.0.pick(plan, rng));
        const LONGEST: usize = 6;
        let block = lines.block(cell, 1 + scale_free(LONGEST - 1, rng), rng);
        // Layers go together, so they take their values from one cell.
        let model = (rng.usize(..lines.count), rng.usize(..lines.length));
        for &layer in &lines.layers {
            let value =
                match (lines.number(plan, layer, (line, cell)), lines.number(plan, layer, model)) {
                    (Some(number), _) if lines.layers.len() == 1 => plan.other_value(number, rng),
                    (_, Some(number)) => plan.value(number),
                    _ => continue,
                };
            for cell in block.clone() {
                if let Some(number) = lines.number(plan, layer, (line, cell)) {
                    plan.set(number, value);
                }
            }
        }
        true
    }
}
