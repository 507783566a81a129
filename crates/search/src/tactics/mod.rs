//! What a worker does. In a fixed search it follows the model. In a free one it gives slices of work
//! to several tactics, by their recent success.

mod cores;
mod improver;
mod neighbourhoods;
mod partial_order;
mod portfolio;
mod probing;
mod prover;

use lacuna_core::Bounds;
use portfolio::Portfolio;

use crate::board::Board;
use crate::branch::{Active, Annotated, Brancher};
use crate::searcher::{Budget, Searcher, Stop};

/// The work between two looks at the board: a few milliseconds.
const SLICE: u64 = 200_000;

/// Stops the other workers if this one panics.
struct Lifeline<'a>(&'a Board<'a>);

impl Drop for Lifeline<'_> {
    fn drop(&mut self) {
        self.0.abandon();
    }
}

/// Runs one worker until the search is over.
pub(crate) fn work<'a>(board: &'a Board<'a>, worker: usize) {
    let _lifeline = Lifeline(board);
    let mut searcher = Searcher::new(board, board.options.seed.wrapping_add(worker as u64));
    let (model, options) = (board.model(), board.options);
    let is_free = options.is_free || options.threads > 1 || model.strategies.is_empty();
    if !is_free {
        let brancher = Annotated::new(&searcher);
        plain_search(searcher, Then(brancher));
    } else if options.all_solutions && searcher.cost.is_none() {
        let brancher = Active::new(&mut searcher);
        plain_search(searcher, brancher);
    } else {
        Portfolio::new(searcher, worker).run();
    }
}

/// The model's search, and then whatever conflicts have made active. It never restarts.
struct Then<'a>(Annotated<'a>);

impl Brancher for Then<'_> {
    fn decide(&mut self, searcher: &mut Searcher) -> Option<lacuna_core::Bound> {
        self.0
            .decide(searcher)
            .or_else(|| searcher.engine.most_active().map(|lit| searcher.engine.meaning(lit)))
    }

    fn after_conflict(&mut self, searcher: &mut Searcher, glue: u32) {
        self.0.after_conflict(searcher, glue);
    }
}

/// Searches with one brancher to the end, for every solution or for better and better ones.
fn plain_search(mut searcher: Searcher, mut brancher: impl Brancher) {
    let board = searcher.board;
    let mut next_report = 0;
    while !board.is_over() {
        match searcher.search(&mut brancher, Budget::work(SLICE)) {
            Stop::Refuted | Stop::Exhausted => board.complete(),
            Stop::Paused => {}
            Stop::Solution => {
                let restored = searcher.publish("search");
                match searcher.cost {
                    Some(cost) => searcher.limit_cost(searcher.engine.lb(cost) - 1),
                    None => searcher.block(&restored),
                }
            }
        }
        if searcher.engine.work() >= next_report || board.is_over() {
            next_report = searcher.engine.work() + SLICE;
            searcher.cost.map(|cost| board.raise_bound(searcher.engine.root_lb(cost)));
            board.report(0, searcher.statistics());
        }
    }
}
