//! Which nodes are violated, and what a unit of each one's violation counts for.

use fastrand::Rng;
use lacuna_structure::network::{Node, Program};

/// The weight of the limit on the cost, beside that of a constraint.
const JUMP_COST_WEIGHT: f64 = 0.3;

const ABSENT: u32 = u32::MAX;

/// One entry for each node, and a last one for the limit on the cost.
pub(super) struct Weights {
    /// What a typical step of one input changes the node by, inverted.
    units: Vec<f64>,
    weights: Vec<f64>,
    violated: Vec<u32>,
    /// The place in `violated`, or [`ABSENT`].
    places: Vec<u32>,
}

fn unit(node: &Node) -> f64 {
    1.0 / crate::network::typical_step(node)
}

impl Weights {
    pub(super) fn new(program: &Program) -> Self {
        let of_cost = program.nodes.iter().find(|node| node.result.var == program.cost.var);
        let mut units: Vec<_> = program.nodes.iter().map(unit).collect();
        units.push(JUMP_COST_WEIGHT * of_cost.map_or(1.0, unit));
        Self {
            weights: units.clone(),
            places: vec![ABSENT; units.len()],
            units,
            violated: Vec::new(),
        }
    }

    /// The entry of the limit on the cost.
    pub(super) fn cost_limit(&self) -> usize {
        self.units.len() - 1
    }

    #[inline]
    pub(super) fn get(&self, entry: usize) -> f64 {
        self.weights[entry]
    }

    pub(super) fn reset(&mut self) {
        self.weights.clone_from(&self.units);
    }

    pub(super) fn set_violated(&mut self, entry: usize, is_violated: bool) {
        let place = self.places[entry];
        if is_violated && place == ABSENT {
            self.places[entry] = self.violated.len() as u32;
            self.violated.push(entry as u32);
        } else if !is_violated && place != ABSENT {
            self.violated.swap_remove(place as usize);
            if let Some(&moved) = self.violated.get(place as usize) {
                self.places[moved as usize] = place;
            }
            self.places[entry] = ABSENT;
        }
    }

    pub(super) fn any_violated(&self, rng: &mut Rng) -> Option<usize> {
        rng.choice(&self.violated).map(|&entry| entry as usize)
    }

    /// Makes an entry that no move could mend count for more.
    pub(super) fn raise(&mut self, entry: usize) {
        self.weights[entry] += self.units[entry];
    }
}
