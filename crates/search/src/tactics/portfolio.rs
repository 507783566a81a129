//! Shares a worker's effort among the tactics.
//!
//! Each tactic has a basic weight, and earns more for a while when it improves the best solution.
//! The next slice goes to the tactic that is furthest behind its share. Everything is counted in
//! work, so that one thread and one seed always give the same search.

use super::SLICE;
use super::improver::Improver;
use super::probing::Probing;
use super::prover::Prover;
use crate::schedule::LocalSearch;
use crate::searcher::Searcher;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Tactic {
    /// Search on a schedule recovered from the model, outside the engine.
    Local,
    /// The model's own search.
    Model,
    Prove,
    Probe,
    /// Neighbourhood search.
    Improve,
}

/// The weight that a tactic earns if each of its recent slices has brought an improvement.
const FULL_REWARD: f64 = 20.0;
/// How much of its past a tactic's success keeps at each of its slices.
const MEMORY: f64 = 0.95;

#[derive(Debug)]
struct Arm {
    tactic: Tactic,
    basic_weight: f64,
    /// The share of its recent slices that improved the best solution.
    success: f64,
    /// Its work so far, each part divided by its weight at the time.
    clock: f64,
}

pub(super) struct Portfolio<'a> {
    worker: usize,
    arms: Vec<Arm>,
    prover: Prover<'a>,
    probing: Probing,
    local: Option<LocalSearch>,
    /// Built when it is first needed, as it takes an engine of its own.
    improver: Option<Improver<'a>>,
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
        let weights = [
            (
                Tactic::Local,
                local.as_ref().map_or(0.0, LocalSearch::promise)
                    * improving
                    * crate::tune("WLOCAL", 1.0),
            ),
            (
                Tactic::Model,
                f64::from(!model.strategies.is_empty())
                    * if local.is_some() { 0.01 } else { crate::tune("WMODEL", 0.15) },
            ),
            (Tactic::Prove, proving),
            (Tactic::Probe, optimises * crate::tune("WPROBE", 0.02)),
            (Tactic::Improve, optimises * improving * crate::tune("WLNS", 0.25)),
        ];
        let arm = |(tactic, basic_weight)| Arm { tactic, basic_weight, success: 0.0, clock: 0.0 };
        let arms = weights.into_iter().filter(|entry| entry.1 > 0.0).map(arm).collect();
        let prover = Prover::new(searcher, worker);
        Self { worker, arms, probing: Probing::new(&prover), prover, local, improver: None }
    }

    pub(super) fn run(&mut self) {
        let board = self.prover.searcher.board;
        while !board.is_over() {
            let before = board.best().map(|best| best.cost);
            let needs_solution = |arm: &Arm| matches!(arm.tactic, Tactic::Improve | Tactic::Probe);
            let ready = (0..self.arms.len())
                .filter(|&index| before.is_some() || !needs_solution(&self.arms[index]));
            let index = ready
                .min_by(|&a, &b| self.arms[a].clock.total_cmp(&self.arms[b].clock))
                .expect("the prover is ready");
            let (now, started) = (self.arms[index].clock, self.work());
            let is_useful = self.run_slice(self.arms[index].tactic);

            let work = (self.work() - started + 1) as f64;
            let has_improved =
                board.best().is_some_and(|best| before.is_none_or(|before| best.cost < before));
            let arm = &mut self.arms[index];
            arm.success = MEMORY * arm.success + (1.0 - MEMORY) * f64::from(has_improved);
            arm.clock += work / (arm.basic_weight * (1.0 + FULL_REWARD * arm.success));
            if !is_useful {
                self.arms.remove(index);
            }
            // A tactic that had to wait has nothing to catch up on.
            let waiting =
                self.arms.iter_mut().filter(|arm| before.is_none() && needs_solution(arm));
            waiting.for_each(|arm| arm.clock = now + SLICE as f64);

            let mut statistics = self.prover.searcher.statistics();
            self.improver
                .iter()
                .for_each(|improver| statistics.absorb(&improver.searcher.statistics()));
            board.report(self.worker, statistics);
        }
    }

    fn work(&self) -> u64 {
        self.prover.searcher.engine.work()
            + self.local.as_ref().map_or(0, LocalSearch::work)
            + self.improver.as_ref().map_or(0, |improver| improver.searcher.engine.work())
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
            Tactic::Prove => self.prover.prove(slice),
            Tactic::Model => {
                self.prover.follow_model(slice.max(self.prover.searcher.engine.work() / 100))
            }
            Tactic::Probe => self.probing.run(&mut self.prover, slice / 4),
            Tactic::Improve => {
                let improver = self.improver.get_or_insert_with(|| {
                    Improver::new(Searcher::new(board, searcher.rng.u64(..)))
                });
                return improver.run(slice);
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
