//! What a worker does. In a fixed search it follows the model. In a free one it gives slices of work
//! to several tactics, by their recent success.

mod cores;
mod improver;
mod lookahead;
mod neighbourhoods;
mod partial_order;
mod portfolio;
mod probing;
mod prover;

use lacuna_core::Bounds;
use portfolio::Portfolio;

use crate::board::Board;
use crate::branch::{Active, Brancher, Fixed, Listing, WarmStart};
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
    match (options.follows(model), options.lists(model)) {
        (true, false) => plain_search(Fixed::new(&mut searcher), searcher),
        (true, true) => plain_search(Listing::new(Fixed::new(&mut searcher), &searcher), searcher),
        (false, true) => {
            let brancher = (WarmStart::new(&searcher), Active::new(&mut searcher));
            plain_search(Listing::new(brancher, &searcher), searcher);
        }
        (false, false) => Portfolio::new(searcher, worker).run(),
    }
}

/// Searches with one brancher to the end, for every solution or for better and better ones.
fn plain_search(mut brancher: impl Brancher, mut searcher: Searcher) {
    let board = searcher.board;
    let mut next_report = 0;
    while !board.is_over() {
        match searcher.search(&mut brancher, Budget::work(SLICE)) {
            Stop::Refuted => board.complete(),
            Stop::Exhausted => brancher.after_exhaustion(&mut searcher),
            Stop::Paused => brancher.after_pause(&mut searcher),
            Stop::Solution => {
                searcher.publish("search");
                if let Some(cost) = searcher.cost {
                    searcher.limit_cost(searcher.engine.lb(cost) - 1);
                }
                brancher.after_solution(&mut searcher);
            }
        }
        if searcher.engine.work() >= next_report || board.is_over() {
            next_report = searcher.engine.work() + SLICE;
            searcher.cost.map(|cost| board.raise_bound(searcher.engine.root_lb(cost)));
            board.report(0, searcher.statistics());
        }
    }
}
