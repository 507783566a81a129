//! Cost perturbation, which breaks the ties that make pivots stall or cycle.
//!
//! Both perturbing and undoing it cost a pass over the whole program, which a solve of a few pivots
//! cannot afford. So it waits until a number of pivots have been degenerate.

use super::{DUAL_TOLERANCE, Simplex};

/// The degenerate pivots after which the costs are perturbed.
const SIMPLEX_DEGENERATE_PIVOTS: u64 = 20;
/// The relative size by which the costs are perturbed.
const SIMPLEX_PERTURBATION: f64 = 5e-7;

/// A shift of at most this size is no more than a rounding error, and is not recorded.
const UNRECORDED_SHIFT: f64 = 1e-11;
/// Costs that are perturbed already need this many times as many degenerate pivots, all in a row.
const REPEAT_PATIENCE: u64 = 10;

#[derive(Clone, Debug, Default)]
pub(super) struct Perturbation {
    /// Whether any cost is shifted.
    has_shifts: bool,
    /// Whether all were.
    is_active: bool,
    degenerate_pivots: u64,
    /// How often shifts were removed on the way to this answer. Each time halves the next ones.
    removals: u32,
    /// The state of a linear congruential generator.
    random: u64,
}

impl Perturbation {
    pub(super) fn has_shifts(&self) -> bool {
        self.has_shifts
    }

    /// Notes a pivot, whose entering variable had a reduced cost of this size.
    pub(super) fn note_step(&mut self, room: f64) {
        if room <= DUAL_TOLERANCE {
            self.degenerate_pivots += 1;
        } else if self.is_active {
            self.degenerate_pivots = 0;
        }
    }

    /// Notes that a solve has reached its answer.
    pub(super) fn note_answer(&mut self) {
        (self.degenerate_pivots, self.removals) = (0, 0);
    }

    fn is_due(&self) -> bool {
        let patience = if self.is_active { REPEAT_PATIENCE } else { 1 };
        self.degenerate_pivots >= patience * SIMPLEX_DEGENERATE_PIVOTS
    }

    /// A random number from one to two.
    fn next_factor(&mut self) -> f64 {
        self.random = self.random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        1.0 + (self.random >> 32) as f64 / (1u64 << 32) as f64
    }
}

impl Simplex {
    /// If pivots have stalled, moves each nonbasic reduced cost a little further to its feasible side.
    pub(super) fn perturb_if_due(&mut self) {
        if !self.perturbation.is_due() {
            return;
        }
        let size = SIMPLEX_PERTURBATION / f64::from(1 << self.perturbation.removals.min(6));
        for index in 0..self.variables.len() {
            let direction = self.variables[index].direction;
            if direction != 0.0 {
                let scale = (1.0 + self.scaled_cost(index).abs()) * self.perturbation.next_factor();
                self.shift_cost(index, direction * size * scale);
            }
        }
        self.perturbation.is_active = true;
        self.perturbation.degenerate_pivots = 0;
        self.cost += 6 * self.variables.len() as u64;
    }

    /// Adds to the cost of a nonbasic variable, which changes no other reduced cost.
    pub(super) fn shift_cost(&mut self, index: usize, shift: f64) {
        let variable = &mut self.variables[index];
        variable.reduced_cost += shift;
        if shift.abs() > UNRECORDED_SHIFT {
            variable.shift += shift;
            self.objective += shift * variable.value;
            self.perturbation.has_shifts = true;
        }
    }

    /// Goes back to the true costs. `compute_duals` must follow.
    pub(super) fn clear_shifts(&mut self) {
        if self.perturbation.has_shifts {
            self.variables.iter_mut().for_each(|variable| variable.shift = 0.0);
            self.perturbation.removals = self.perturbation.removals.saturating_add(1);
        }
        self.perturbation.has_shifts = false;
        self.perturbation.is_active = false;
    }
}
