//! Shares a worker's effort among the tactics.
//!
//! Each tactic has a basic weight, and earns more for a while when it narrows the gap between the
//! best solution and the bound. The next slice goes to the tactic that is furthest behind its share.
//! Everything is counted in work, so that one thread and one seed always give the same search.

use super::SLICE;
use super::cores::{Cores, Objective};
use super::improver::Improver;
use super::lookahead::Lookahead;
use super::probing::Probing;
use super::prover::Prover;
use crate::Statistics;
use crate::schedule::LocalSearch;
use crate::searcher::Searcher;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Tactic {
    /// Search on a schedule recovered from the model, outside the engine.
    Local,
    /// A construction through the propagators, if there is no solution yet.
    Greedy,
    /// The model's own search.
    Model,
    Prove,
    Probe,
    /// One pass of probing over the Booleans.
    LookAhead,
    /// Neighbourhood search.
    Improve,
    Cores,
}

/// The factor that a tactic earns if all its recent slices gain, and gain faster than any other's.
const FULL_REWARD: f64 = 20.0;
/// Where a conflict takes more work than this, a proof is unlikely, and gets a smaller share.
const SLOW_CONFLICT: f64 = 15_000.0;
/// How much of its past a tactic's record keeps at each of its slices.
const MEMORY: f64 = 0.9;

#[derive(Debug)]
struct Arm {
    tactic: Tactic,
    basic_weight: f64,
    /// The share of its recent slices that narrowed the gap.
    success: f64,
    /// By how much they did, for each unit of work.
    rate: f64,
    /// Its work so far, each part divided by its weight at the time.
    clock: f64,
}

pub(super) struct Portfolio<'a> {
    worker: usize,
    arms: Vec<Arm>,
    prover: Prover<'a>,
    probing: Probing,
    /// How many slices the last greedy construction was given. Each attempt gets twice as many.
    greedy_slices: u64,
    lookahead: Lookahead,
    local: Option<LocalSearch>,
    objective: Option<Objective>,
    /// These two are built when they are first needed, as each takes an engine of its own.
    improver: Option<Improver<'a>>,
    cores: Option<Cores<'a>>,
}

impl<'a> Portfolio<'a> {
    pub(super) fn new(mut searcher: Searcher<'a>, worker: usize) -> Self {
        let (board, model) = (searcher.board, searcher.board.model());
        let local = LocalSearch::new(model, searcher.rng.fork());
        // Among several workers, the even ones prove and the odd ones improve.
        let (proving, improving) = match (board.workers, worker % 2) {
            (1, _) => (1.0, 1.0),
            (_, 0) => (1.0, 0.02),
            _ => (0.3, 1.0),
        };
        let optimises = f64::from(searcher.cost.is_some());
        let objective = Objective::of(model);
        let weights = [
            (Tactic::Local, local.as_ref().map_or(0.0, LocalSearch::promise) * improving),
            (Tactic::Greedy, f64::from(!searcher.resources.is_empty())),
            (
                Tactic::Model,
                f64::from(!model.search.strategies.is_empty())
                    * if local.is_some() { 0.01 } else { 0.15 },
            ),
            (Tactic::Prove, proving),
            (Tactic::Probe, optimises * 0.02),
            (Tactic::LookAhead, proving * 0.1),
            (Tactic::Improve, optimises * improving * 0.25),
            (Tactic::Cores, f64::from(objective.is_some()) * proving * 0.2),
        ];
        let arm = |(tactic, basic_weight)| Arm {
            tactic,
            basic_weight,
            success: 0.0,
            rate: 0.0,
            clock: 0.0,
        };
        let arms = weights.into_iter().filter(|entry| entry.1 > 0.0).map(arm).collect();
        let prover = Prover::new(searcher, worker);
        Self {
            worker,
            arms,
            greedy_slices: 4,
            probing: Probing::new(&prover),
            lookahead: Lookahead::new(&prover.searcher),
            prover,
            local,
            objective,
            improver: None,
            cores: None,
        }
    }

    pub(super) fn run(&mut self) {
        let board = self.prover.searcher.board;
        if !board.model().search.warm_start.is_empty() {
            self.run_slice(Tactic::Model);
        }
        while !board.is_over() {
            let (best, bound) = board.gap();
            let waits =
                |arm: &Arm| best.is_none() && matches!(arm.tactic, Tactic::Improve | Tactic::Probe);
            let ready = (0..self.arms.len()).filter(|&index| !waits(&self.arms[index]));
            let index = ready
                .min_by(|&a, &b| self.arms[a].clock.total_cmp(&self.arms[b].clock))
                .expect("the prover is ready");
            let (now, started) = (self.arms[index].clock, self.work());
            let is_useful = self.run_slice(self.arms[index].tactic);

            // A better bound counts only for the tactic that can close the gap that way.
            let (new_best, new_bound) = board.gap();
            let step = |from: Option<i64>, to: Option<i64>| {
                from.zip(to).map_or(0.0, |(from, to)| from.abs_diff(to) as f64)
            };
            let gain = step(best, new_best)
                + f64::from(self.arms[index].tactic == Tactic::Cores) * step(bound, new_bound);
            self.record(index, gain, (self.work() - started + 1) as f64);
            if !is_useful {
                self.arms.remove(index);
            }
            // A tactic that had to wait has nothing to catch up on.
            self.arms
                .iter_mut()
                .filter(|arm| waits(arm))
                .for_each(|arm| arm.clock = now + SLICE as f64);

            let mut statistics = Statistics::default();
            self.searchers().for_each(|searcher| statistics.absorb(&searcher.statistics()));
            board.report(self.worker, statistics);
        }
    }

    fn record(&mut self, index: usize, gain: f64, work: f64) {
        let arm = &mut self.arms[index];
        arm.success += (1.0 - MEMORY) * (f64::from(gain > 0.0) - arm.success);
        arm.rate += (1.0 - MEMORY) * (gain / work - arm.rate);
        let fastest = self.arms.iter().map(|arm| arm.rate).fold(f64::MIN_POSITIVE, f64::max);
        let engine = &self.prover.searcher.engine;
        let pace = (SLOW_CONFLICT * (engine.counters().conflicts + 100) as f64
            / engine.work() as f64)
            .clamp(0.1, 1.0);
        let arm = &mut self.arms[index];
        let pace = if matches!(arm.tactic, Tactic::Prove | Tactic::Probe) { pace } else { 1.0 };
        let reward = FULL_REWARD * arm.success * (arm.rate / fastest).sqrt();
        arm.clock += work / (arm.basic_weight * pace * (1.0 + reward));
    }

    fn searchers(&self) -> impl Iterator<Item = &Searcher<'a>> {
        let improver = self.improver.iter().map(|improver| &improver.searcher);
        improver
            .chain(self.cores.iter().map(|cores| &cores.searcher))
            .chain([&self.prover.searcher])
    }

    fn work(&self) -> u64 {
        self.searchers().map(|searcher| searcher.engine.work()).sum::<u64>()
            + self.local.as_ref().map_or(0, LocalSearch::work)
    }

    /// Returns `false` if the tactic has nothing more to give.
    fn run_slice(&mut self, tactic: Tactic) -> bool {
        let searcher = &mut self.prover.searcher;
        let board = searcher.board;
        // A slice is long enough for a few descents, however large the model is.
        let slice = if board.options.checks.is_restless {
            300
        } else {
            SLICE.max(20 * searcher.engine.slots() as u64)
        };
        match tactic {
            Tactic::Greedy => {
                self.greedy_slices *= 2;
                return board.best().is_none() && self.prover.construct(self.greedy_slices * slice);
            }
            Tactic::Prove => self.prover.prove(slice),
            Tactic::Model => {
                self.prover.follow_model(slice.max(self.prover.searcher.engine.work() / 100));
            }
            Tactic::Probe => self.probing.run(&mut self.prover, slice / 4),
            Tactic::LookAhead => {
                return self.prover.settle()
                    && self.lookahead.run(&mut self.prover.searcher, slice / 4);
            }
            Tactic::Improve => {
                let improver = self.improver.get_or_insert_with(|| {
                    Improver::new(Searcher::new(board, searcher.rng.u64(..)))
                });
                return improver.run(slice);
            }
            Tactic::Cores => {
                let objective = self.objective.as_ref().expect("the tactic has a weight");
                let cores = self.cores.get_or_insert_with(|| {
                    Cores::new(Searcher::new(board, searcher.rng.u64(..)), objective)
                });
                return cores.run(slice);
            }
            Tactic::Local => {
                let local = self.local.as_mut().expect("the tactic has a weight");
                let best = board.best();
                if let Some((values, finder)) = local.run(slice, best.as_deref()) {
                    local.hear(self.prover.verify(values, finder));
                }
                return local.is_useful();
            }
        }
        true
    }
}
