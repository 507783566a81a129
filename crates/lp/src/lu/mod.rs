//! The LU factors of the basis, with the updates of Forrest and Tomlin (1972).
//!
//! Both factors are indexed by the steps of the elimination, so they are truly triangular, and each is
//! kept by rows and by columns, so that every solve can skip zeros. An update retires the step of the
//! column that leaves, and appends a step for the one that enters.

mod buckets;
mod elimination;
mod markowitz;
mod sweep;

use lacuna_params as params;

use crate::matrix::Matrix;
use crate::vector::{Entry, NEGLIGIBLE, remove_entry, reset, reset_lists};
use elimination::Elimination;
use sweep::{DOWN, Sweep, UP};

const NO_STEP: usize = usize::MAX;

/// What found no pivot. Without those positions, and with the slacks of those rows, a basis is regular.
#[derive(Debug)]
pub(crate) struct Deficiency {
    pub(crate) positions: Vec<usize>,
    pub(crate) rows: Vec<usize>,
}

/// The row operation of an update: the appended step's row is a combination of earlier ones.
#[derive(Clone, Debug)]
struct RowEta {
    retired: usize,
    /// Where its multipliers are in `eta_entries`.
    entries: std::ops::Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Factors {
    step_of_row: Vec<usize>,
    row_of_step: Vec<usize>,
    step_of_position: Vec<usize>,
    position_of_step: Vec<usize>,
    lower_columns: Vec<Vec<Entry>>,
    lower_rows: Vec<Vec<Entry>>,
    /// These two have spare lists for the steps to come.
    upper_columns: Vec<Vec<Entry>>,
    upper_rows: Vec<Vec<Entry>>,
    /// For each step, one over its diagonal entry in `U`.
    inverses: Vec<f64>,
    etas: Vec<RowEta>,
    eta_entries: Vec<Entry>,
    /// The entering column, as it was before the solve with `U`.
    spike: Vec<Entry>,
    /// The leaving position's row of the inverse of `U`.
    inverse_row: Vec<Entry>,
    /// The nonzeros that updates have added.
    growth: u64,
    sweep: Sweep,
    elimination: Elimination,
    cost: u64,
}

impl Factors {
    /// Factorises the columns of the variables in `basis`. After an error, nothing can be solved.
    pub(crate) fn factorise(&mut self, matrix: &Matrix, basis: &[usize]) -> Result<(), Deficiency> {
        self.cost += self.elimination.run(matrix, basis);
        reset(&mut self.step_of_row, matrix.height(), NO_STEP);
        reset(&mut self.step_of_position, basis.len(), NO_STEP);
        self.row_of_step.clear();
        self.position_of_step.clear();
        self.inverses.clear();
        for (step, pivot) in self.elimination.elements().pivots.iter().enumerate() {
            self.step_of_row[pivot.row] = step;
            self.step_of_position[pivot.position] = step;
            self.row_of_step.push(pivot.row);
            self.position_of_step.push(pivot.position);
            self.inverses.push(1.0 / pivot.value);
        }
        if self.inverses.len() < matrix.height().max(basis.len()) {
            let left =
                |steps: &[usize]| (0..steps.len()).filter(|&i| steps[i] == NO_STEP).collect();
            let (positions, rows) = (left(&self.step_of_position), left(&self.step_of_row));
            return Err(Deficiency { positions, rows });
        }
        self.store_elements();
        Ok(())
    }

    fn store_elements(&mut self) {
        let steps = self.inverses.len();
        let most_steps = steps + params::SIMPLEX_UPDATES.get();
        reset_lists(&mut self.lower_columns, steps);
        reset_lists(&mut self.lower_rows, steps);
        reset_lists(&mut self.upper_columns, most_steps);
        reset_lists(&mut self.upper_rows, most_steps);
        self.sweep.reset(most_steps);
        self.etas.clear();
        self.eta_entries.clear();
        self.growth = 0;
        let found = self.elimination.elements();
        for (elements, columns, rows) in [
            (&found.lower, &mut self.lower_columns, &mut self.lower_rows),
            (&found.upper, &mut self.upper_columns, &mut self.upper_rows),
        ] {
            self.cost += (5 * elements.len() + 2 * most_steps) as u64;
            for element in elements {
                let row = self.step_of_row[element.row];
                let column = self.step_of_position[element.position];
                columns[column].push((row, element.value));
                rows[row].push((column, element.value));
            }
        }
    }

    /// The cost of everything so far.
    pub(crate) fn cost(&self) -> u64 {
        self.cost
    }

    pub(crate) fn growth(&self) -> u64 {
        self.growth
    }

    pub(crate) fn is_updated(&self) -> bool {
        !self.etas.is_empty()
    }

    /// Whether there is no room for another update.
    pub(crate) fn is_full(&self) -> bool {
        self.inverses.len() == self.upper_columns.len()
    }

    /// FTRAN: solves `Bx = b`, for `b` by rows and `x` by positions. Entries of `b` for one row add up.
    pub(crate) fn ftran(&mut self, right_side: &[Entry], result: &mut Vec<Entry>) {
        self.ftran_lower(right_side);
        self.ftran_upper(result);
    }

    /// FTRAN for the column that is about to enter.
    pub(crate) fn ftran_entering(&mut self, column: &[Entry], result: &mut Vec<Entry>) {
        self.ftran_lower(column);
        self.sweep.copy_to(&mut self.spike);
        self.ftran_upper(result);
    }

    /// BTRAN: solves `yB = c`, for `c` by positions and `y` by rows.
    pub(crate) fn btran(&mut self, right_side: &[Entry], result: &mut Vec<Entry>) {
        self.btran_upper(right_side);
        self.btran_lower(result);
    }

    /// The row of the inverse for the position that is about to leave.
    pub(crate) fn btran_leaving(&mut self, position: usize, result: &mut Vec<Entry>) {
        self.btran_upper(&[(position, 1.0)]);
        self.sweep.copy_to(&mut self.inverse_row);
        self.btran_lower(result);
    }

    /// Puts the column of the last `ftran_entering` at the position of the last `btran_leaving`.
    /// `pivot` is the former's result at that position.
    pub(crate) fn update(&mut self, position: usize, pivot: f64) {
        let (retired, appended) = (self.step_of_position[position], self.inverses.len());
        for (row, _) in self.upper_columns[retired].drain(..) {
            self.cost += 4 + self.upper_rows[row].len() as u64 / 2;
            remove_entry(&mut self.upper_rows[row], retired);
        }
        for (column, _) in self.upper_rows[retired].drain(..) {
            self.cost += 4 + self.upper_columns[column].len() as u64 / 2;
            remove_entry(&mut self.upper_columns[column], retired);
        }
        for &(row, value) in self.spike.iter().filter(|entry| entry.0 != retired) {
            self.upper_columns[appended].push((row, value));
            self.upper_rows[row].push((appended, value));
        }
        let (start, inverse) = (self.eta_entries.len(), self.inverses[retired]);
        self.eta_entries
            .extend(self.inverse_row.iter().map(|&(row, value)| (row, value / inverse)));
        self.etas.push(RowEta { retired, entries: start..self.eta_entries.len() });
        self.inverses.push(inverse / pivot);
        self.step_of_position[position] = appended;
        self.position_of_step.push(position);
        let added = (self.spike.len() + self.inverse_row.len()) as u64;
        self.growth += added + 4;
        self.cost += 4 * added;
    }

    fn ftran_lower(&mut self, right_side: &[Entry]) {
        for &(row, value) in right_side {
            self.sweep.add(self.step_of_row[row], value);
        }
        self.cost += self.sweep.solve::<UP>(&self.lower_columns, |_| 1.0);
        self.cost += (self.eta_entries.len() + 3 * self.etas.len()) as u64;
        for (eta, appended) in self.etas.iter().zip(self.row_of_step.len()..) {
            let value = self.sweep.dot(&self.eta_entries[eta.entries.clone()]);
            self.sweep.take(eta.retired);
            if value.abs() > NEGLIGIBLE {
                self.sweep.add(appended, value);
            }
        }
    }

    fn ftran_upper(&mut self, result: &mut Vec<Entry>) {
        let columns = &self.upper_columns[..self.inverses.len()];
        self.cost += self.sweep.solve::<DOWN>(columns, |step| self.inverses[step]);
        self.sweep.move_to(&self.position_of_step, result);
    }

    fn btran_upper(&mut self, right_side: &[Entry]) {
        for &(position, value) in right_side {
            self.sweep.add(self.step_of_position[position], value);
        }
        let rows = &self.upper_rows[..self.inverses.len()];
        self.cost += self.sweep.solve::<UP>(rows, |step| self.inverses[step]);
    }

    fn btran_lower(&mut self, result: &mut Vec<Entry>) {
        self.cost += self.etas.len() as u64;
        for (index, eta) in self.etas.iter().enumerate().rev() {
            let factor = self.sweep.take(self.row_of_step.len() + index);
            if factor.abs() > NEGLIGIBLE {
                self.cost += eta.entries.len() as u64;
                for &(step, value) in &self.eta_entries[eta.entries.clone()] {
                    self.sweep.add(step, factor * value);
                }
            }
        }
        self.sweep.forget_from(self.row_of_step.len());
        self.cost += self.sweep.solve::<DOWN>(&self.lower_rows, |_| 1.0);
        self.sweep.move_to(&self.row_of_step, result);
    }
}
