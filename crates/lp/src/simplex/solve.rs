//! The main loop: it catches up with the changes, and pivots until it has an answer or must stop.

use super::Simplex;
use super::basis::Mend;
use super::pivot::Attempt;
use crate::Status;

/// Values that have moved this far in all are computed afresh before an answer rests on them.
const LONGEST_TRAVEL: f64 = 1e7;
/// A reduced cost or a value beyond this size shows that the basis is as good as singular.
const BLOW_UP: f64 = 1e150;
/// With any budget, a solve gives up after this many turns of its loop for each variable, and more.
const TURNS_PER_VARIABLE: usize = 100;
const SPARE_TURNS: usize = 1000;
/// The most times that a solve confirms an answer with fresh values, and finds it wrong.
const MOST_CONFIRMATIONS: u32 = 20;

impl Simplex {
    /// Solves from the last basis, until it has done about `budget` more [work](Self::work), or the
    /// dual objective is above `cutoff`. A later call goes on from where this one stops.
    ///
    /// It can overrun the budget by a factorisation and a pivot: any budget but zero makes progress.
    pub fn solve(&mut self, budget: u64, cutoff: f64) -> Status {
        let limit = self.work().saturating_add(budget);
        self.ray.clear();
        self.cost += 20;
        if self.empty_variables > 0 {
            return Status::Infeasible;
        }
        self.catch_up();
        let status = self.iterate(limit, budget > 0, cutoff / self.cost_unit);
        if self.has_blown_up() {
            self.restart();
            self.ray.clear();
            return Status::Unfinished;
        }
        if status != Status::Unfinished {
            self.perturbation.note_answer();
        }
        status
    }

    /// Makes the factors, the duals and the values agree with the program as it now is.
    pub(super) fn catch_up(&mut self) {
        self.rescale_if_due();
        let has_new_costs = std::mem::take(&mut self.stale.costs);
        if has_new_costs {
            self.clear_shifts();
            self.scale_costs();
        }
        if self.stale.factors {
            self.refactorise(Mend::Flip);
        } else if has_new_costs {
            self.compute_duals();
            self.compute_values();
        }
        self.apply_changed_bounds();
    }

    /// Pivots until the work reaches `limit`, but at least once if it `must_pivot`.
    fn iterate(&mut self, limit: u64, mut must_pivot: bool, cutoff: f64) -> Status {
        let mut confirmations = 0;
        let mut has_restarted = false;
        for _ in 0..SPARE_TURNS + TURNS_PER_VARIABLE * self.variables.len() {
            if self.stale.factors {
                self.refactorise(Mend::Shift);
            }
            if self.has_blown_up() {
                break;
            }
            self.cost += self.pricing.cost();
            let is_cut_off = self.objective > cutoff;
            let Some(position) = self.pricing.choose().filter(|_| !is_cut_off) else {
                if !self.perturbation.has_shifts() && self.travel <= LONGEST_TRAVEL {
                    return if is_cut_off { Status::CutOff } else { Status::Optimal };
                }
                confirmations += 1;
                if confirmations > MOST_CONFIRMATIONS {
                    break;
                }
                self.clear_shifts();
                self.compute_duals();
                self.compute_values();
                continue;
            };
            if self.work() >= limit && !must_pivot {
                break;
            }
            match self.pivot(position) {
                Attempt::Pivoted => {
                    must_pivot = false;
                    self.perturb_if_due();
                }
                Attempt::Withdrawn => {}
                Attempt::Infeasible => return Status::Infeasible,
                Attempt::Inaccurate if self.factors.is_updated() || self.travel > 0.0 => {
                    self.stale.factors = true;
                }
                Attempt::Inaccurate if has_restarted => break,
                Attempt::Inaccurate => {
                    has_restarted = true;
                    self.restart();
                }
            }
        }
        Status::Unfinished
    }

    /// Gives up a basis that rounding errors have made useless.
    fn restart(&mut self) {
        self.reset_basis();
        self.refactorise(Mend::Flip);
    }

    /// Any overflow in the values reaches the travel or the objective, and any in the duals the latter.
    fn has_blown_up(&self) -> bool {
        !(self.objective.abs() < BLOW_UP && self.travel < BLOW_UP)
    }
}
