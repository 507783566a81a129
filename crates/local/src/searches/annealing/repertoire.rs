//! Chooses among moves, and learns which pay.
//!
//! A move pays by being accepted with a change to the cost or the violations. Each gets a share of the work that grows
//! with how often it does that for a unit of work, and none is given up.

use fastrand::Rng;

use crate::moves::Move;

/// The entries of the table from which a move is drawn.
const DRAWS: usize = 1024;
/// How much of its past a move's record keeps at each review.
const MEMORY: f64 = 0.98;
/// The share of the work that is spread evenly.
const EVEN_SHARE: f64 = 0.1;
/// More successes than this for a unit of work earn nothing. A move that is nearly always accepted does little.
const ENOUGH: f64 = 0.001;
/// The success of a move that takes more work than this counts as several.
const PLAIN_WORK: f64 = 300.0;

/// What a try of a move has changed.
#[derive(Clone, Copy, Debug)]
pub(super) enum Outcome {
    Nothing,
    OtherCost,
    /// Only the violations, for the better or for the worse.
    Repair,
    Damage,
}

impl Outcome {
    /// That of an accepted move, which has added this to the cost and to the priced violations.
    pub(super) fn of(cost: f64, violations: f64) -> Self {
        match violations {
            _ if cost != 0.0 => Self::OtherCost,
            ..0.0 => Self::Repair,
            0.0 => Self::Nothing,
            _ => Self::Damage,
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Record {
    tries: f64,
    successes: f64,
    /// How many more violations it has mended than made, at no cost.
    repairs: f64,
    work: f64,
}

pub(super) struct Repertoire {
    moves: Vec<Box<dyn Move>>,
    records: Vec<Record>,
    /// The numbers of moves, each as often as it should be tried.
    table: Vec<u16>,
}

impl Repertoire {
    pub(super) fn new(moves: Vec<Box<dyn Move>>) -> Self {
        let mut repertoire =
            Self { records: vec![Record::default(); moves.len()], moves, table: Vec::new() };
        repertoire.review();
        repertoire
    }

    pub(super) fn is_empty(&self) -> bool {
        self.moves.is_empty()
    }

    #[inline]
    pub(super) fn draw(&self, rng: &mut Rng) -> usize {
        self.table[rng.usize(..self.table.len())].into()
    }

    #[inline]
    pub(super) fn get(&mut self, number: usize) -> &mut dyn Move {
        &mut *self.moves[number]
    }

    #[inline]
    pub(super) fn record(&mut self, number: usize, outcome: Outcome, work: u64) {
        let record = &mut self.records[number];
        record.tries += 1.0;
        match outcome {
            Outcome::OtherCost => record.successes += (work as f64 / PLAIN_WORK).max(1.0),
            Outcome::Repair => record.repairs += 1.0,
            Outcome::Damage => record.repairs -= 1.0,
            Outcome::Nothing => {}
        }
        record.work += work as f64;
    }

    /// Shares out the work afresh.
    pub(super) fn review(&mut self) {
        let merit = |record: &Record| {
            ((record.successes + record.repairs.max(0.0)).min(ENOUGH * record.work)
                / (record.work + 1.0))
                .sqrt()
        };
        let total = self.records.iter().map(merit).sum::<f64>().max(f64::MIN_POSITIVE);
        let tries = |(record, step): (&Record, &dyn Move)| {
            let share =
                EVEN_SHARE / self.records.len() as f64 + (1.0 - EVEN_SHARE) * merit(record) / total;
            step.emphasis() * share * (record.tries + 1.0) / (record.work + 1.0)
        };
        let tries: Vec<_> =
            self.records.iter().zip(self.moves.iter().map(Box::as_ref)).map(tries).collect();
        let all: f64 = tries.iter().sum();
        self.table.clear();
        for (number, tries) in (0..).zip(tries) {
            self.table
                .extend(std::iter::repeat_n(number, (DRAWS as f64 * tries / all).ceil() as usize));
        }
        for record in &mut self.records {
            *record = Record {
                tries: record.tries * MEMORY,
                successes: record.successes * MEMORY,
                repairs: record.repairs * MEMORY,
                work: record.work * MEMORY,
            };
        }
    }
}
