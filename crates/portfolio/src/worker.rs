//! What one thread does. In a free search, it gives slices of work to its subsolvers.

use std::collections::BTreeMap;

use lacuna_params as params;
use lacuna_search::{Board, Credit, Prover, Searcher, Statistics, Twin, search_plainly};
use lacuna_structure::Findings;

use crate::Incumbent;
use crate::bandit::Bandit;
use crate::desk::Desk;
use crate::subsolvers::{Role, SUBSOLVERS, Status, Subsolver};

/// Stops the other workers if this one panics.
struct Lifeline<'a>(&'a Incumbent<'a>);

impl Drop for Lifeline<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.abandon();
        }
    }
}

/// Runs one worker, until the search is over or it has no subsolver left.
pub(crate) fn work<'a>(incumbent: &'a Incumbent<'a>, number: usize) {
    let _lifeline = Lifeline(incumbent);
    let desk = Desk::new(incumbent, number);
    let problem = desk.problem();
    let searcher = Searcher::new(problem, problem.options.seed.wrapping_add(number as u64));
    let Some(findings) = problem.findings else { return search_plainly(searcher) };
    let prover = Prover::new(searcher, incumbent.workers > 1);
    Worker::new(&desk, prover, Role::of(number, incumbent.workers), findings).run();
}

/// A subsolver that is still running.
struct Member<'a> {
    name: &'static str,
    subsolver: Box<dyn Subsolver<'a> + 'a>,
}

struct Worker<'a> {
    desk: &'a Desk<'a>,
    prover: Prover<'a>,
    role: Role,
    /// In the order of the bandit's arms.
    members: Vec<Member<'a>>,
    bandit: Bandit,
    credits: BTreeMap<&'static str, Credit>,
    /// What the engines of finished subsolvers have done.
    finished: Statistics,
}

impl<'a> Worker<'a> {
    fn new(desk: &'a Desk<'a>, mut prover: Prover<'a>, role: Role, findings: &'a Findings) -> Self {
        let chosen = &prover.searcher().options().subsolvers;
        let mut members = Vec::new();
        for &(name, create) in SUBSOLVERS {
            if (chosen.is_empty() || chosen.iter().any(|choice| choice == name))
                && let Some(subsolver) = create(&mut prover, findings)
            {
                members.push(Member { name, subsolver });
            }
        }
        if members.is_empty() {
            log::warn!("none of the chosen subsolvers suits this model");
        }
        Self {
            desk,
            prover,
            role,
            bandit: Bandit::new(members.len()),
            credits: members.iter().map(|member| (member.name, Credit::default())).collect(),
            members,
            finished: Statistics::default(),
        }
    }

    fn run(&mut self) {
        while !self.desk.is_over()
            && let Some(arm) = self.choose()
        {
            if self.run_slice(arm) == Status::Finished {
                self.bandit.remove(arm);
                if let Some(searcher) = self.members.remove(arm).subsolver.own_searcher() {
                    self.finished.absorb(&searcher.statistics());
                }
            }
            self.report();
        }
    }

    /// The subsolver whose turn it is. Those that have nothing to do yet wait, if any other is left.
    fn choose(&mut self) -> Option<usize> {
        let (members, spent) =
            (&self.members, self.credits.values().map(|credit| credit.work).sum());
        let waits = |arm: usize| members[arm].subsolver.waits(&self.prover, spent);
        let Some(chosen) = self.bandit.choose(|arm| !waits(arm)) else {
            return self.bandit.choose(|_| true);
        };
        for waiting in (0..members.len()).filter(|&arm| waits(arm)) {
            self.bandit.excuse(waiting, chosen);
        }
        Some(members.iter().position(|member| member.subsolver.is_urgent()).unwrap_or(chosen))
    }

    /// A slice is long enough for a few descents, however large the model is.
    fn slice(&self) -> u64 {
        /// For tests, in which subsolvers should change all the time.
        const RESTLESS_SLICE: u64 = 300;
        let searcher = self.prover.searcher();
        if searcher.options().checks.is_restless {
            return RESTLESS_SLICE;
        }
        params::SLICE.get().max(params::SLICE_PER_VARIABLE.get() * searcher.engine().slots() as u64)
    }

    fn run_slice(&mut self, arm: usize) -> Status {
        let slice = self.slice();
        let Member { name, subsolver } = &mut self.members[arm];
        // Taking in what others have found is no work of this subsolver's.
        if subsolver.own_work() == 0 {
            self.prover.catch_up();
        }
        let started = self.prover.work() + subsolver.own_work();
        self.desk.begin_slice(name);
        let status = subsolver.run(&mut self.prover, slice);
        self.prover.share_bound();
        let work = self.prover.work() + subsolver.own_work() - started;

        let gains = self.desk.gains();
        let credit = self.credits.entry(name).or_default();
        credit.work += work;
        credit.solutions += gains.solutions;
        credit.bounds += gains.bounds;
        let gap =
            self.desk.best().zip(self.desk.bound()).map(|(best, bound)| best.cost.abs_diff(bound));
        let is_closing = gap.is_some_and(|gap| gains.bound >= gap / params::BOUND_HORIZON.get());
        let gain =
            gains.cost + if subsolver.works_on_the_bound() && is_closing { gains.bound } else { 0 };
        let weight = subsolver.weight(self.role, &self.prover);
        self.bandit.record(arm, weight, gain as f64, (work + 1) as f64);
        status
    }

    fn report(&self) {
        let mut statistics =
            Statistics { subsolvers: self.credits.clone(), ..self.finished.clone() };
        let own = self.members.iter().filter_map(|member| member.subsolver.own_searcher());
        let twin = self.prover.twin().map(Twin::searcher);
        for searcher in own.chain(twin).chain([self.prover.searcher()]) {
            statistics.absorb(&searcher.statistics());
        }
        self.desk.report(statistics);
    }
}
