//! Subtour cuts: an arc leaves any set of nodes, if the circuit visits one inside and one outside.
//!
//! The sets tried are those that arise as nodes are joined along the arcs of greatest value first.

use super::Row;
use crate::relaxation::Affine;

/// An arc that a circuit may take.
#[derive(Clone, Copy, Debug)]
pub struct CircuitArc {
    /// The node that it leaves.
    pub from: usize,
    /// Another node, which it enters.
    pub to: usize,
    /// 1 if it is taken, and else 0.
    pub taken: Affine,
}

/// One cycle through all nodes that are not skipped.
#[derive(Clone, Debug)]
pub struct Circuit {
    /// By node: 1 if it is skipped, and else 0.
    pub skips: Vec<Affine>,
    /// The arcs.
    pub arcs: Vec<CircuitArc>,
}

impl Circuit {
    /// Adds the cuts that it finds, and returns its work.
    pub(super) fn separate(&self, values: &[f64], cuts: &mut Vec<Row>) -> usize {
        let nodes = self.skips.len();
        let mut used: Vec<_> = self.arcs.iter().map(|arc| (arc.taken.value(values), arc)).collect();
        used.retain(|&(flow, _)| flow > 1e-6);
        used.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut labels, mut work): (Vec<_>, _) = ((0..nodes).collect(), self.arcs.len() / 4);
        for (_, arc) in &used {
            let (kept, joined) = (labels[arc.from], labels[arc.to]);
            if kept == joined {
                continue;
            }
            labels.iter_mut().filter(|label| **label == joined).for_each(|label| *label = kept);
            work += (nodes + used.len()) / 4;
            let leaves = |arc: &CircuitArc| labels[arc.from] == kept && labels[arc.to] != kept;
            let flow: f64 = used.iter().filter(|(_, arc)| leaves(arc)).map(|&(flow, _)| flow).sum();
            let most_visited = |is_inside: bool| {
                let side = (0..nodes).filter(|&node| (labels[node] == kept) == is_inside);
                side.map(|node| self.skips[node])
                    .min_by(|a, b| a.value(values).total_cmp(&b.value(values)))
            };
            let Some((inside, outside)) = most_visited(true).zip(most_visited(false)) else {
                break;
            };
            if flow + inside.value(values) + outside.value(values) < 0.99 {
                work += self.arcs.len();
                let arcs = self.arcs.iter().filter(|arc| leaves(arc)).map(|arc| arc.taken);
                cuts.extend(Row::at_most(
                    arcs.chain([inside, outside]).map(|indicator| (-1, indicator)),
                    -1,
                ));
            }
        }
        work
    }
}
