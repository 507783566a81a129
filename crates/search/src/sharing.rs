//! What a prover tells the other workers, and takes from them, once a *round*.
//!
//! Bounds at the root go through one array, so none is lost. Of the clauses, only the best of each round
//! go out. Those that come in age like learned ones.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use lacuna_core::{Bound, Engine, SignedVar};
use lacuna_params as params;

use crate::{Nogood, Searcher};

/// Rounds of nogoods that wait for a prover. One that seldom runs gets only the latest.
#[derive(Debug, Default)]
pub(crate) struct Backlog(Vec<Arc<[Nogood]>>);

impl Backlog {
    pub(crate) fn add(&mut self, rounds: Vec<Arc<[Nogood]>>) {
        self.0.extend(rounds);
        self.0.drain(..self.0.len().saturating_sub(params::SHARED_BACKLOG.get()));
    }

    pub(crate) fn take(&mut self) -> Vec<Arc<[Nogood]>> {
        std::mem::take(&mut self.0)
    }
}

#[derive(Debug)]
pub(crate) struct Sharing {
    /// The variables below this number are the same in every engine.
    common: usize,
    /// By signed variable: its bound as lowered, which every worker knows.
    lowered: Arc<[i64]>,
    outbox: Vec<Nogood>,
    /// What it takes in at the next round.
    pub(crate) inbox: Backlog,
    /// The engine's work at which the next round is due.
    next_round: u64,
}

/// What the others have found. It may rest on any solution that has been found by now.
#[derive(Debug, Default)]
pub(crate) struct News {
    bounds: Vec<Bound>,
    pub(crate) nogoods: Vec<Arc<[Nogood]>>,
}

impl Sharing {
    /// For an engine that has just been built.
    pub(crate) fn new(engine: &Engine) -> Self {
        let vars = (0..2 * engine.slots()).map(SignedVar::from_index);
        let lowered = vars.map(|var| engine.root_lb(var.into())).collect();
        Self {
            common: engine.slots(),
            lowered,
            outbox: Vec::new(),
            inbox: Backlog::default(),
            next_round: 0,
        }
    }

    /// For another prover of the same worker.
    pub(crate) fn sibling(&self) -> Self {
        let lowered = Arc::clone(&self.lowered);
        Self {
            common: self.common,
            lowered,
            outbox: Vec::new(),
            inbox: Backlog::default(),
            next_round: 0,
        }
    }

    pub(crate) fn is_common(&self, bound: Bound) -> bool {
        bound.var.variable() < self.common
    }

    /// Hears of the nogood that the engine has just learned. One of a single bound goes as a bound.
    pub(crate) fn after_conflict(&mut self, engine: &Engine, lbd: u32) {
        if lbd <= params::SHARED_LBD.get()
            && (2..=params::SHARED_LENGTH.get()).contains(&engine.latest_nogood().count())
            && engine.latest_nogood().all(|bound| self.is_common(bound))
        {
            self.outbox.push(Nogood { bounds: engine.latest_nogood().collect(), lbd });
        }
    }

    /// Has a round, if one is due. Only one of a worker's provers `receives` from the other workers.
    pub(crate) fn trade(&mut self, searcher: &mut Searcher, receives: bool) -> News {
        let peers = searcher.peers();
        if receives {
            self.inbox.add(peers.receive());
        }
        if searcher.work() < self.next_round {
            return News::default();
        }
        let mut news = News { bounds: Vec::new(), nogoods: self.inbox.take() };
        let is_restless = searcher.options().checks().is_restless;
        let round = params::SHARED_ROUND.get().max(10 * self.common as u64);
        self.next_round = searcher.work() + if is_restless { 1 } else { round };

        // What each worker receives should grow much more slowly than their number.
        let budget = params::SHARED_LITERALS.get() / peers.worker_id().workers.isqrt();
        Nogood::keep_best(&mut self.outbox, budget);
        if !self.outbox.is_empty() {
            peers.send(std::mem::take(&mut self.outbox));
        }
        for (index, shared) in peers.root_bounds(2 * self.common).iter().enumerate() {
            let var = SignedVar::from_index(index);
            let (ours, theirs) =
                (searcher.engine().root_lb(var.into()), shared.load(Ordering::Acquire));
            if theirs > ours {
                news.bounds.push(var.at_least(theirs));
            } else if ours > theirs.max(self.lowered[index]) {
                shared.fetch_max(ours, Ordering::Release);
            }
        }
        searcher.engine_mut().spend(self.common / 4);
        news
    }
}

impl News {
    /// Adds it all at the engine's root. Returns how many bounds and nogoods that is.
    pub(crate) fn tell(&self, engine: &mut Engine) -> u64 {
        let nogoods = || self.nogoods.iter().flat_map(|round| round.iter());
        let count = self.bounds.len() + nogoods().count();
        if count > 0 {
            engine.backtrack(0);
        }
        self.bounds.iter().for_each(|&bound| engine.add_fact(bound));
        for Nogood { bounds, lbd } in nogoods() {
            engine.spend(4 * bounds.len());
            match *lbd {
                0 => forbid(engine, bounds),
                // In the second tier, it outlives the next reduction.
                lbd => engine.add_nogood(bounds, lbd.min(params::TIER2_LBD.get()).max(1)),
            }
        }
        count as u64
    }
}

/// Forbids for good that all these bounds hold. Root only.
pub(crate) fn forbid(engine: &mut Engine, bounds: &[Bound]) {
    let clause: Vec<_> = bounds.iter().map(|&bound| !engine.literal(bound)).collect();
    engine.add_clause(&clause);
}
