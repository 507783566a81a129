//! The workers of one process: starting them, and stopping some when memory runs short.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use lacuna_search::{Control, Prover, Searcher, WorkerId, search_plainly, try_one_descent};
use lacuna_structure::Parts;

use crate::Incumbent;
use crate::context::Context;
use crate::exchange::Mailbox;
use crate::relay::{Ranks, relay};
use crate::subsolvers::{ANNEAL, Given, open};
use crate::worker::Worker;

/// The work, for each variable and constraint, between the starts of workers from the third to the
/// eighth.
const START_DELAY: u64 = 300;

pub(crate) struct Team<'a> {
    pub(crate) incumbent: &'a Incumbent<'a>,
    /// `None` if the search is one plain walk.
    parts: Option<&'a Parts>,
    rank: usize,
    ranks: usize,
    /// The workers below this number may run.
    size: AtomicUsize,
    /// How many have yet to end.
    running: AtomicUsize,
    /// Under a limit on memory, a worker holds this while it builds its engine.
    building: Mutex<()>,
}

/// Notes the end of a worker, and stops the others if it has panicked.
struct Lifeline<'a>(&'a Team<'a>);

impl Drop for Lifeline<'_> {
    fn drop(&mut self) {
        self.0.running.fetch_sub(1, Ordering::Relaxed);
        if std::thread::panicking() {
            self.0.incumbent.abandon();
        }
    }
}

/// Runs the workers, and the relay if there are other ranks. Each has its mailbox, and the relay the last.
pub(crate) fn run<'a>(
    incumbent: &'a Incumbent<'a>,
    parts: Option<&'a Parts>,
    ranks: Ranks,
    mut mailboxes: Vec<Mailbox>,
) {
    let team = &Team {
        incumbent,
        parts,
        rank: ranks.rank,
        ranks: ranks.count,
        size: incumbent.threads.into(),
        running: incumbent.threads.into(),
        building: Mutex::default(),
    };
    std::thread::scope(|scope| {
        if let Some(mailbox) = mailboxes.pop().filter(|_| ranks.count > 1) {
            // The other ranks stay until the first ends the run, since messages pass through them.
            let is_idle = || team.rank == 0 && team.running.load(Ordering::Relaxed) == 0;
            scope.spawn(move || relay(incumbent, ranks, &mailbox, is_idle));
        }
        let mut members = mailboxes.into_iter().enumerate();
        let (_, first) = members.next().expect("there is a worker");
        for (number, mailbox) in members {
            let thread =
                std::thread::Builder::new().spawn_scoped(scope, move || team.work(number, mailbox));
            // Where there is no room for another thread, the others take its duties.
            if thread.is_err() {
                team.size.fetch_min(number, Ordering::Relaxed);
                team.running.fetch_sub(1, Ordering::Relaxed);
            }
        }
        team.work(0, first);
    });
}

/// Has one worker try for a solution in one descent.
pub(crate) fn descend<'a>(incumbent: &'a Incumbent<'a>, mailbox: Mailbox) {
    let context = Context::new(incumbent, 0, WorkerId { number: 0, workers: 1 }, mailbox);
    context.begin_slice("greedy");
    try_one_descent(Searcher::new(context.problem(None), incumbent.options.seed));
}

impl<'a> Team<'a> {
    /// Where a worker stands among those that may run, unless it is not one of them.
    pub(crate) fn worker_id(&self, number: usize) -> Option<WorkerId> {
        let size = self.size.load(Ordering::Relaxed);
        (number < size).then(|| self.id_among(size, number))
    }

    /// Where a worker stands if each rank has this many.
    fn id_among(&self, size: usize, number: usize) -> WorkerId {
        WorkerId { number: self.rank * size + number, workers: self.ranks * size }
    }

    /// Has the last worker stop, unless it is the only one.
    pub(crate) fn shrink(&self) {
        let fewer = |size: usize| (size > 1).then(|| size - 1);
        if let Ok(size) = self.size.fetch_update(Ordering::Relaxed, Ordering::Relaxed, fewer) {
            log::info!("Memory is short: going on with {} of the workers.", size - 1);
        }
    }

    /// Holds back each worker from the third on, until the search has lasted long enough to be worth
    /// another engine. That is at once on a small model.
    fn wait_for_start(&self, number: usize) {
        let (model, options) = (self.incumbent.model(), self.incumbent.options);
        // Chosen subsolvers may all stop, and then the work would never come.
        if options.checks().is_restless || !options.subsolvers.is_empty() {
            return;
        }
        let size = (model.domains.len() + model.constraints.len()) as u64;
        let work = START_DELAY * size * number.saturating_sub(1).min(6) as u64;
        while self.incumbent.exchange.work() < work && !self.incumbent.is_over() {
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    /// Runs one worker, until the search is over or it has no subsolver left.
    fn work(&'a self, number: usize, mailbox: Mailbox) {
        let _lifeline = Lifeline(self);
        let id = self.id_among(self.incumbent.threads, number);
        let context = Context::new(self.incumbent, number, id, mailbox);
        let problem = context.problem(self.parts);
        self.wait_for_start(number);
        let opening = self.parts.and_then(|parts| {
            context.begin_slice(ANNEAL);
            open(problem, Given { parts, presolved: self.incumbent.presolved })
        });
        if opening.is_some() && context.is_over() {
            return;
        }
        let turn = (number > 0 && self.incumbent.limits_memory()).then(|| self.building.lock());
        if turn.is_some() && context.is_short_of_memory() {
            self.size.fetch_min(number, Ordering::Relaxed);
        }
        if self.worker_id(number).is_none() || context.is_over() && number > 0 {
            return;
        }
        let searcher = Searcher::new(problem, problem.options.seed.wrapping_add(id.number as u64));
        drop(turn);
        match problem.parts {
            Some(parts) => {
                let mut worker = Worker::new(self, number, &context, Prover::new(searcher), parts);
                opening.into_iter().for_each(|annealing| worker.take_over(annealing));
                worker.run();
            }
            None => search_plainly(searcher),
        }
    }
}
