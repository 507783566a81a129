//! The search: presolves a model, lowers it onto engines, and runs tactics on those.
//!
//! Internal to Lacuna: any item may change in any release.
//!
//! ```
//! use lacuna_model::{Goal, IntSet, Model};
//! use lacuna_search::{Collector, Options, Outcome, solve};
//!
//! let mut model = Model::default();
//! let x = model.new_var(IntSet::from_values([3, 8]));
//! model.goal = Goal::Maximise(x.into());
//!
//! let found = Collector::default();
//! assert_eq!(solve(&model, &Options::default(), &found), Ok(Outcome::Complete));
//! assert_eq!(found.into_solutions().last().unwrap().value(x), 8);
//! ```

mod blame;
mod board;
mod branch;
mod creep;
mod forgetting;
mod lower;
mod options;
mod report;
mod restarts;
mod schedule;
mod searcher;
mod tactics;

pub use blame::blame;
use board::Board;
pub use lacuna_core::{Filtering, Tally};
use lacuna_model::Model;
use lacuna_presolve::Presolved;
pub use options::{Checks, Options};
pub use report::{Collector, Fault, Listener, Outcome, Statistics};

/// Searches until the search is complete or the listener has had enough.
///
/// Every solution that reaches the listener has passed the original model's own check.
pub fn solve(model: &Model, options: &Options, listener: &dyn Listener) -> Result<Outcome, Fault> {
    let presolved = if options.checks.skips_presolve {
        Presolved::unchanged(model)
    } else {
        lacuna_presolve::presolve(model)
    };
    listener.presolved(&presolved.model);
    // A listing is one walk through the solutions.
    let workers = if options.lists(model) { 1 } else { options.threads.max(1) };
    let board = Board::new(model, &presolved, options, listener, workers);
    std::thread::scope(|scope| {
        for worker in 1..workers {
            let board = &board;
            // Where there is no room for another thread, the first worker can do it all.
            _ = std::thread::Builder::new()
                .spawn_scoped(scope, move || tactics::work(board, worker));
        }
        tactics::work(&board, 0);
    });
    board.into_outcome()
}
