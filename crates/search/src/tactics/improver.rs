//! Neighbourhood search: keeps part of the current solution as assumptions, and solves the rest.
//!
//! It has an engine of its own, whose root admits solutions as good as the best. So it can move
//! between equal solutions, and keeps its learned clauses from one neighbourhood to the next. Each
//! kind of neighbourhood grows while it is easily exhausted and shrinks while it is not, and is
//! chosen more often while it succeeds.

use lacuna_core::{Bounds, LIMIT, View};

use super::neighbourhoods::{Kept, Kind, Neighbourhoods};
use crate::branch::{Active, Brancher};
use crate::creep::STEPS_ACROSS;
use crate::searcher::{Budget, Searcher, Stop};

/// The conflicts that a neighbourhood may take at first. The limit rises while nothing improves.
const FIRST_LIMIT: u64 = 40;
/// The share of steps that look for an equal solution, once improvements have stopped.
const DRIFT: f64 = 0.4;
/// The chance, out of 256, that a decision in such a step goes against the guide.
const DRIFT_NOISE: u8 = 40;
/// How often in a row closing up a schedule may fail, before it is given up.
const CLOSING_CREDIT: u32 = 50;
/// The factor by which a neighbourhood grows or shrinks.
const GROWTH: f64 = 1.1;

#[derive(Clone, Copy, Debug)]
struct Record {
    kind: Kind,
    /// The share of the solution that is freed.
    size: f64,
    /// Recent improvements, and the recent work for them.
    gain: f64,
    work: f64,
}

pub(super) struct Improver<'a> {
    pub(super) searcher: Searcher<'a>,
    brancher: Active,
    neighbourhoods: Neighbourhoods,
    records: Vec<Record>,
    /// Counts the neighbourhoods that have kept precedences.
    round: View,
    /// The cost of the guide.
    current: Option<i64>,
    /// How many neighbourhoods have been tried since the last improvement.
    stall: u64,
    /// How many more times closing up may fail than succeed.
    closing_credit: u32,
}

impl<'a> Improver<'a> {
    pub(super) fn new(mut searcher: Searcher<'a>) -> Self {
        let neighbourhoods = Neighbourhoods::new(&searcher);
        let record = |(kind, count): (Kind, usize)| Record {
            kind,
            size: (15.0 / count as f64).min(0.2),
            gain: 0.0,
            work: 1.0,
        };
        let records = neighbourhoods.kinds().map(record).collect();
        Self {
            brancher: Active::new(&mut searcher),
            round: searcher.engine.new_var(0, LIMIT),
            searcher,
            neighbourhoods,
            records,
            current: None,
            stall: 0,
            closing_credit: CLOSING_CREDIT,
        }
    }

    /// Searches for about this much work. Returns `false` if it never can.
    pub(super) fn run(&mut self, work: u64) -> bool {
        let board = self.searcher.board;
        let end = self.searcher.engine.work() + work;
        if let Some(best) =
            board.best().filter(|best| self.current.is_none_or(|current| best.cost < current))
        {
            self.searcher.limit_cost(best.cost);
            if self.records.is_empty() || !self.searcher.adopt(&best.values) {
                return false;
            }
            (self.current, self.stall) = (Some(best.cost), 0);
            self.close_up();
        }
        while self.searcher.engine.work() < end && !board.is_over() {
            let index = self.choose();
            self.step(index);
        }
        true
    }

    /// A kind, at random: half by gain for work, and half so that all get equal work.
    fn choose(&mut self) -> usize {
        let most_gain = self.records.iter().map(|record| record.gain).fold(1e-9, f64::max);
        let weight = |record: &Record| (0.3 + record.gain / most_gain) / record.work;
        let mut left = self.searcher.rng.f64() * self.records.iter().map(weight).sum::<f64>();
        let is_chosen = |record: &Record| {
            left -= weight(record);
            left <= 0.0
        };
        self.records.iter().position(is_chosen).unwrap_or(0)
    }

    /// What a step must gain: 1, or a share of the gap if the objective creeps.
    fn least_gain(&self) -> i64 {
        match (self.searcher.cost, self.searcher.board.gap()) {
            (Some(cost), (Some(best), Some(bound))) if self.searcher.is_creeping(cost.var) => {
                ((best - bound) / STEPS_ACROSS).max(1)
            }
            _ => 1,
        }
    }

    fn step(&mut self, index: usize) {
        let (started, Record { kind, size, .. }) =
            (self.searcher.engine.work(), self.records[index]);
        let kept = self.neighbourhoods.keep(&mut self.searcher, kind, size);
        // Some steps only drift to an equal solution, pushed off the guide by random decisions.
        let drifts = self.stall > 5 && self.searcher.rng.f64() < DRIFT;
        self.brancher.noise = if drifts { DRIFT_NOISE } else { 0 };
        let attempt = Attempt {
            kept,
            round: self.round,
            least_gain: if drifts { 0 } else { self.least_gain() },
            conflicts: FIRST_LIMIT + self.stall / 10,
            name: kind.name(),
        };
        let (stop, gain) = attempt.run(&mut self.searcher, &mut self.brancher, &mut self.current);
        self.stall = if gain > 0 { 0 } else { self.stall + 1 };

        let record = &mut self.records[index];
        record.gain = 0.98 * record.gain + gain as f64;
        record.work = 0.9 * record.work + 0.1 * (self.searcher.engine.work() - started) as f64;
        let growth = match stop {
            Stop::Paused => 1.0 / GROWTH,
            Stop::Exhausted => GROWTH,
            _ if drifts => 1.0,
            _ => GROWTH.sqrt(),
        };
        record.size = (size * growth).clamp(1e-5, 0.95);
        if gain > 0 {
            self.close_up();
        }
    }

    /// Starts every task as early as its order allows. A search that follows the guide leaves gaps,
    /// and would close them one unit of time for each solution.
    fn close_up(&mut self) {
        if let Some(kept) =
            self.neighbourhoods.keep_order(&mut self.searcher).filter(|_| self.closing_credit > 0)
        {
            let attempt = Attempt {
                kept,
                round: self.round,
                least_gain: self.least_gain(),
                conflicts: 10,
                name: "closing up",
            };
            let (_, gain) = attempt.run(&mut self.searcher, &mut (), &mut self.current);
            self.closing_credit = if gain > 0 { CLOSING_CREDIT } else { self.closing_credit - 1 };
        }
    }
}

/// The search of one neighbourhood.
struct Attempt {
    kept: Kept,
    round: View,
    least_gain: i64,
    conflicts: u64,
    name: &'static str,
}

impl Attempt {
    /// Makes any solution that it finds the guide. Returns how much less that costs than `current` did.
    fn run(
        self,
        searcher: &mut Searcher,
        brancher: &mut impl Brancher,
        current: &mut Option<i64>,
    ) -> (Stop, i64) {
        let (cost, before) = searcher.cost.zip(*current).expect("there is a solution to improve");
        let Kept { mut bounds, precedences } = self.kept;
        searcher.engine.spend(bounds.len() + 10 * precedences.len() + 100);
        let temporary = (!precedences.is_empty()).then(|| {
            searcher.precedences.add_temporary(&mut searcher.engine, self.round, &precedences)
        });
        bounds.extend(temporary.as_ref().map(|temporary| searcher.engine.meaning(temporary.guard)));
        bounds.push(cost.at_most(before - self.least_gain));
        searcher.assume(bounds);
        let stop = searcher.search(brancher, Budget::conflicts(self.conflicts));

        let found = if stop == Stop::Solution { searcher.engine.lb(cost) } else { before };
        if found < before {
            searcher.publish(self.name);
        } else if stop == Stop::Solution {
            searcher.follow_solution();
        }
        searcher.limit_cost(found);
        if let Some(temporary) = temporary {
            searcher.precedences.remove(&mut searcher.engine, temporary);
        }
        *current = Some(found);
        (stop, before - found)
    }
}
