//! The searches that need one brancher and no portfolio: the fixed search, and listings.

use lacuna_core::Bounds;
use lacuna_params as params;

use crate::branch::{Brancher, Fixed, Listing, Vsids, WarmStart};
use crate::{Budget, Searcher, Stop};

/// Lists all solutions if the options ask for that, and else follows the model's annotations.
pub fn search_plainly(mut searcher: Searcher) {
    let (model, options) = (searcher.model(), searcher.options());
    if !options.lists(model) {
        run(Fixed::new(&searcher), searcher);
    } else if options.follows(model) {
        run(Listing::new(Fixed::new(&searcher), &searcher), searcher);
    } else {
        let brancher = (WarmStart::new(&searcher), Vsids::new(&mut searcher));
        run(Listing::new(brancher, &searcher), searcher);
    }
}

/// Searches to the end, for every solution or for better and better ones.
fn run(mut brancher: impl Brancher, mut searcher: Searcher) {
    let (board, slice) = (searcher.board(), params::SLICE.get());
    let mut next_report = 0;
    while !board.is_over() {
        match searcher.search(&mut brancher, Budget::work(slice)) {
            Stop::Refuted => board.complete(),
            Stop::Exhausted => brancher.after_exhaustion(&mut searcher),
            Stop::Paused => brancher.after_pause(&mut searcher),
            Stop::Solution => {
                searcher.publish(None);
                if let Some(cost) = searcher.cost() {
                    searcher.limit_cost(searcher.engine().lb(cost) - 1);
                }
                brancher.after_solution(&mut searcher);
            }
        }
        if searcher.work() >= next_report || board.is_over() {
            next_report = searcher.work() + slice;
            if let Some(cost) = searcher.cost() {
                board.raise_bound(searcher.engine().root_lb(cost));
            }
            board.report(searcher.statistics());
        }
    }
}
