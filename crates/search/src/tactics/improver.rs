//! Neighbourhood search: keeps part of the current solution as assumptions, and solves the rest.
//!
//! It has an engine of its own, whose root admits solutions as good as the best. So it can move
//! between equal solutions, and keeps its learned clauses from one neighbourhood to the next. Each
//! kind of neighbourhood grows while it is easily exhausted and shrinks while it is not, and is
//! chosen more often while it succeeds.

use lacuna_core::Bounds;

use super::neighbourhoods::{Kind, Neighbourhoods};
use crate::branch::Active;
use crate::searcher::{Budget, Searcher, Stop};

/// The conflicts that a neighbourhood may take at first. The limit rises while nothing improves.
const FIRST_LIMIT: f64 = 50.0;
/// The factor by which a neighbourhood grows or shrinks.
const GROWTH: f64 = 1.1;

#[derive(Debug)]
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
    /// The cost of the guide.
    current: Option<i64>,
    /// How many neighbourhoods have been tried since the last improvement.
    stall: u64,
    params: [f64; 4],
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
        let params = [
            crate::tune("LIMIT", FIRST_LIMIT),
            crate::tune("DRIFT", 0.4),
            crate::tune("NOISE", 40.0),
            crate::tune("STALL", 0.1),
        ];
        Self {
            brancher: Active::new(&mut searcher),
            searcher,
            neighbourhoods,
            records,
            current: None,
            stall: 0,
            params,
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

    fn step(&mut self, index: usize) {
        let (searcher, record) = (&mut self.searcher, &mut self.records[index]);
        let (Some(cost), Some(current)) = (searcher.cost, self.current) else { return };
        let started = searcher.engine.work();
        let mut kept = self.neighbourhoods.keep(searcher, record.kind, record.size);
        searcher.engine.spend(kept.bounds.len() + 10 * kept.precedences.len() + 100);

        // Some steps only drift to an equal solution, pushed off the guide by random decisions.
        let drifts = self.stall > 5 && searcher.rng.f64() < self.params[1];
        self.brancher.noise = if drifts { self.params[2] as u8 } else { 0 };
        kept.bounds.push(cost.at_most(current - i64::from(!drifts)));
        let temporary = (!kept.precedences.is_empty())
            .then(|| searcher.precedences.add_temporary(&mut searcher.engine, &kept.precedences));
        kept.bounds
            .extend(temporary.as_ref().map(|temporary| searcher.engine.meaning(temporary.guard)));
        searcher.assume(kept.bounds);
        let limit = self.params[0] + self.stall as f64 * self.params[3];
        let stop = searcher.search(&mut self.brancher, Budget::conflicts(limit as u64));

        let found = if stop == Stop::Solution { searcher.engine.lb(cost) } else { current };
        if found < current {
            searcher.publish(record.kind.name());
        } else if stop == Stop::Solution {
            searcher.follow_solution();
        }
        searcher.limit_cost(found);
        temporary
            .into_iter()
            .for_each(|temporary| searcher.precedences.remove(&mut searcher.engine, temporary));

        (self.current, self.stall) =
            (Some(found), if found < current { 0 } else { self.stall + 1 });
        record.gain = 0.98 * record.gain + (current - found) as f64;
        record.work = 0.9 * record.work + 0.1 * (searcher.engine.work() - started) as f64;
        record.size = match stop {
            Stop::Paused => record.size / GROWTH,
            Stop::Exhausted => record.size * GROWTH,
            _ if drifts => record.size,
            _ => record.size * GROWTH.sqrt(),
        }
        .clamp(1e-5, 0.95);
    }
}
