//! Keeps the basis regular and factorised, while rows come and go and rounding errors build up.

use super::{NONBASIC, Simplex};
use crate::lu::Deficiency;

/// How often a singular basis is mended before it is given up for the slacks.
const REPAIRS: usize = 3;

/// What to do about a reduced cost that turns out to have the wrong sign.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mend {
    /// Send its variable to the other bound.
    Flip,
    /// Shift its cost. Between pivots, a flip would lose ground, and could make them cycle.
    Shift,
}

impl Simplex {
    /// Factorises the basis, and computes the duals and the values afresh.
    pub(super) fn refactorise(&mut self, mend: Mend) {
        let before = self.total_cost();
        let mut repairs = 0;
        while let Err(deficiency) = self.factors.factorise(&self.matrix, &self.basis) {
            if repairs < REPAIRS {
                self.repair_basis(&deficiency);
            } else {
                self.reset_basis();
            }
            repairs += 1;
        }
        self.stale.factors = false;
        self.residual.resize(self.rows());
        self.compute_duals();
        if mend == Mend::Shift && repairs == 0 {
            self.shift_wrong_signs();
        }
        self.compute_values();
        self.update_credit = self.total_cost() - before;
    }

    /// Goes back to the basis of all slacks, which is always regular.
    pub(super) fn reset_basis(&mut self) {
        let width = self.matrix.width();
        for (index, variable) in self.variables.iter_mut().enumerate() {
            variable.position = if index < width { NONBASIC } else { index - width };
        }
        self.basis = (width..self.variables.len()).collect();
        self.pricing.reset(self.basis.len());
        self.clear_shifts();
        self.stale.factors = true;
    }

    /// Swaps the columns that depend on others for slacks.
    fn repair_basis(&mut self, deficiency: &Deficiency) {
        for &position in &deficiency.positions {
            self.variables[self.basis[position]].position = NONBASIC;
        }
        for (&row, position) in deficiency.rows.iter().zip(self.basis.len()..) {
            self.variables[self.matrix.width() + row].position = position;
            self.pricing.push();
        }
        self.renumber_basis();
    }

    /// Lists the basic variables anew, after some have gone and left gaps among the positions.
    pub(super) fn renumber_basis(&mut self) {
        self.basis.clear();
        let mut old_positions = Vec::new();
        for (index, variable) in self.variables.iter_mut().enumerate() {
            if variable.is_basic() {
                old_positions.push(variable.position);
                variable.position = self.basis.len();
                self.basis.push(index);
            }
        }
        self.pricing.renumber(&old_positions);
    }
}
