//! All rows, and the simplex on those that are active. A row becomes active when it is violated, and
//! rests again once it has long been slack.

use lacuna_lp::Simplex;
use lacuna_params as params;

use super::Row;

/// The least distance by which a cut must cut the optimum off.
const CUT_EFFICACY: f64 = 1e-3;

/// A row that cuts off less than this is taken to hold.
const TOLERANCE: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
struct Active {
    row: usize,
    /// For how many rounds it has been slack.
    age: u32,
}

pub(super) struct Pool {
    pub(super) simplex: Simplex,
    rows: Vec<Row>,
    is_active: Vec<bool>,
    /// In the order of the simplex's rows.
    active: Vec<Active>,
    /// How many terms all rows have.
    size: usize,
    work: u64,
}

impl Pool {
    /// It starts with the equations, and the rows that bound the cost's column.
    pub(super) fn new(simplex: Simplex, rows: Vec<Row>, cost: usize) -> Self {
        let (is_active, size) = (vec![false; rows.len()], rows.iter().map(Row::length).sum());
        let mut pool = Self { simplex, rows, is_active, active: Vec::new(), size, work: 0 };
        for number in 0..pool.rows.len() {
            let row = &pool.rows[number];
            if row.is_equation || row.terms.iter().any(|term| term.0 == cost) {
                pool.activate(number);
            }
        }
        pool
    }

    /// All the work done here and in the simplex.
    pub(super) fn work(&self) -> u64 {
        self.work + self.simplex.work()
    }

    pub(super) fn spend(&mut self, work: usize) {
        self.work += work as u64;
    }

    /// How many terms all rows have.
    pub(super) fn size(&self) -> usize {
        self.size
    }

    /// The row at a place in the simplex.
    pub(super) fn row(&self, place: usize) -> &Row {
        &self.rows[self.active[place].row]
    }

    fn activate(&mut self, number: usize) {
        let row = &self.rows[number];
        let terms: Vec<_> =
            row.terms.iter().map(|&(column, factor)| (column, factor as f64)).collect();
        let lower = if row.is_equation { row.rhs as f64 } else { f64::NEG_INFINITY };
        self.simplex.add_row(&terms, lower, row.rhs as f64);
        self.is_active[number] = true;
        self.active.push(Active { row: number, age: 0 });
    }

    /// Activates the resting rows that these values violate most. Returns whether there are any.
    pub(super) fn activate_violated(&mut self, values: &[f64]) -> bool {
        let mut violated = Vec::new();
        for (number, row) in
            self.rows.iter().enumerate().filter(|&(number, _)| !self.is_active[number])
        {
            self.work += 1 + row.length() as u64 / 4;
            let efficacy = row.efficacy(values);
            if efficacy > TOLERANCE {
                violated.push((efficacy, number));
            }
        }
        violated.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        violated.truncate(params::LP_BATCH.get() + self.active.len() / 2);
        self.begin_round_of(violated.into_iter().map(|(_, number)| number).collect())
    }

    /// Adds the cuts that cut these values off furthest. Returns whether there are any.
    pub(super) fn add_cuts(&mut self, cuts: Vec<Row>, values: &[f64]) -> bool {
        let mut cuts: Vec<_> = cuts.into_iter().map(|cut| (cut.efficacy(values), cut)).collect();
        cuts.retain(|cut| cut.0 > CUT_EFFICACY);
        cuts.sort_by(|a, b| b.0.total_cmp(&a.0));
        cuts.dedup_by(|a, b| a.1 == b.1);
        let first = self.rows.len();
        for (_, cut) in cuts.into_iter().take(params::CUT_BATCH.get()) {
            self.size += cut.length();
            self.rows.push(cut);
            self.is_active.push(false);
        }
        self.begin_round_of((first..self.rows.len()).collect())
    }

    /// If there are rows to activate, lets old slack ones rest, as the basis is factorised anew anyway.
    fn begin_round_of(&mut self, numbers: Vec<usize>) -> bool {
        if numbers.is_empty() {
            return false;
        }
        let mut keep = Vec::new();
        for (place, active) in self.active.iter_mut().enumerate() {
            let is_slack = self.simplex.is_slack(place) && !self.rows[active.row].is_equation;
            active.age = if is_slack { active.age + 1 } else { 0 };
            self.is_active[active.row] = active.age <= params::LP_ROW_AGE.get();
            keep.push(self.is_active[active.row]);
        }
        if keep.contains(&false) {
            self.simplex.retain_rows(&keep);
            self.active.retain(|active| self.is_active[active.row]);
        }
        numbers.into_iter().for_each(|number| self.activate(number));
        true
    }
}
