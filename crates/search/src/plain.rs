//! The searches that need one brancher and no portfolio: the fixed search, listings and `on_restart`.
//!
//! A fixed search for an optimum also runs on a second engine, with the linear relaxation. Both follow
//! the annotations, and each looks only for solutions that are better than the other's too.

use lacuna_core::Filtering;
use lacuna_params as params;

use crate::branch::{Brancher, Fixed, Greedy, Listing, OnRestart, Vsids, WarmStart};
use crate::{Budget, Searcher, Stop, twin};

/// Lists all solutions if the options ask for that, and else follows the model's annotations.
pub fn search_plainly(mut searcher: Searcher) {
    let (model, options) = (searcher.model(), searcher.options());
    if model.search.on_restart.is_used() {
        run(Lane::new(OnRestart::new(&mut searcher), searcher), false);
    } else if !options.lists(model) {
        let may_relax = searcher.cost().is_some()
            && options.filtering != Filtering::Basic
            && model.search.relaxation.is_none();
        run(Lane::new(Fixed::new(&searcher), searcher), may_relax);
    } else if options.follows(model) {
        run(Lane::new(Listing::new(Fixed::new(&searcher), &searcher), searcher), false);
    } else {
        let brancher = (WarmStart::new(&searcher), Vsids::new(&mut searcher));
        run(Lane::new(Listing::new(brancher, &searcher), searcher), false);
    }
}

/// Tries for a solution of a model with no objective, and gives up at the first signs of difficulty.
pub fn try_one_descent(mut searcher: Searcher) {
    /// A few conflicts are no such sign.
    const CONFLICTS: u64 = 20;
    /// About what it costs to find a model's parts.
    const WORK_PER_CONSTRAINT: u64 = 100;
    let (control, mut brancher) = (searcher.control(), Greedy::new(searcher.lowered()));
    let budget = Budget {
        work: WORK_PER_CONSTRAINT * searcher.model().constraints.len() as u64,
        conflicts: CONFLICTS,
    };
    match searcher.search(&mut brancher, budget) {
        Stop::Solution => searcher.publish(None),
        Stop::Refuted => control.complete(),
        Stop::Exhausted | Stop::Paused => return,
    }
    control.report(searcher.statistics());
}

/// One search, on one engine.
struct Lane<'a, B> {
    brancher: B,
    searcher: Searcher<'a>,
    /// The cost of the best solution that it has excluded.
    known: Option<i64>,
}

impl<'a, B: Brancher> Lane<'a, B> {
    fn new(brancher: B, searcher: Searcher<'a>) -> Self {
        Self { brancher, searcher, known: None }
    }

    /// Searches for a slice, or up to a solution.
    fn step(&mut self, slice: u64) {
        let Self { brancher, searcher, known } = self;
        let (solutions, control) = (searcher.solutions(), searcher.control());
        if let Some(best) = solutions.best().filter(|_| searcher.cost().is_some())
            && known.replace(best.cost) != Some(best.cost)
        {
            searcher.limit_cost(best.cost - 1);
            brancher.after_solution(searcher);
        }
        match searcher.search(brancher, Budget::work(slice)) {
            Stop::Refuted => control.complete(),
            Stop::Exhausted => brancher.after_exhaustion(searcher),
            Stop::Paused => brancher.after_pause(searcher),
            Stop::Solution if searcher.cost().is_some() => searcher.publish(None),
            Stop::Solution => {
                searcher.publish(None);
                brancher.after_solution(searcher);
            }
        }
    }
}

/// Searches to the end, for every solution or for better and better ones.
fn run(mut first: Lane<impl Brancher>, mut may_relax: bool) {
    let (control, is_restless) =
        (first.searcher.control(), first.searcher.options().checks().is_restless);
    let slice = if is_restless && may_relax { 100 } else { params::SLICE.get() };
    let delay = if is_restless { slice } else { twin::delay(&first.searcher) };
    let (mut second, mut next_report): (Option<Lane<Fixed>>, _) = (None, 0);
    while !control.is_over() {
        if may_relax && first.searcher.work() >= delay {
            let searcher = first.searcher.relaxed_sibling();
            may_relax = false;
            if searcher.lowered().relaxation().is_some() {
                second = Some(Lane::new(Fixed::new(&searcher), searcher));
            }
        }
        let is_behind = |lane: &&mut Lane<Fixed>| {
            let weight = twin::weight(&lane.searcher, params::LP_FIXED_WEIGHT.get());
            (lane.searcher.work() as f64) < weight * first.searcher.work() as f64
        };
        match second.as_mut().filter(is_behind) {
            Some(lane)
                if twin::is_settled(&lane.searcher) || lane.searcher.engine().level() > 0 =>
            {
                lane.step(slice);
            }
            Some(lane) => {
                lane.searcher.lowered_mut().wake_relaxation(slice);
                if lane.searcher.search(&mut (), Budget::work(0)) == Stop::Refuted {
                    control.complete();
                }
            }
            None => first.step(slice),
        }
        let work = first.searcher.work() + second.as_ref().map_or(0, |lane| lane.searcher.work());
        if work >= next_report || control.is_over() {
            next_report = work + slice;
            first.searcher.share_bound();
            let mut statistics = first.searcher.statistics();
            if let Some(lane) = &second {
                lane.searcher.share_bound();
                statistics.absorb(&lane.searcher.statistics());
            }
            control.report(statistics);
        }
    }
}
