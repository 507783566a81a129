//! Solving: presolves a model, and has workers run subsolvers on it.
//!
//! Internal to Lacuna: any item may change in any release.
//!
//! ```
//! use lacuna_model::{Goal, IntSet, Model};
//! use lacuna_portfolio::{Collector, Options, Outcome, solve};
//!
//! let mut model = Model::default();
//! let x = model.new_var(IntSet::from_values([3, 8]));
//! model.goal = Goal::Maximise(x.into());
//!
//! let found = Collector::default();
//! assert_eq!(solve(&model, &Options::default(), &found), Ok(Outcome::Complete));
//! assert_eq!(found.into_solutions().last().unwrap().value(x), 8);
//! ```

mod bandit;
mod blame;
mod desk;
mod duties;
mod exchange;
mod goals;
mod incumbent;
mod listener;
mod relay;
mod submodel;
mod subsolvers;
mod team;
mod tenure;
mod trust;
mod worker;

pub use blame::blame;
use exchange::Exchange;
use incumbent::Incumbent;
use lacuna_model::Model;
use lacuna_presolve::{Keep, Presolved};
pub use lacuna_search::{Checks, Credit, Filtering, Options, Statistics, Tally};
pub use listener::{Collector, Fault, Finder, Listener, Outcome};
pub use relay::{Link, Message, Ranks};
pub use subsolvers::subsolver_names;

/// Searches until the search is complete, the listener has had enough, or no subsolver is left.
///
/// Every solution that reaches the listener has passed the original model's own check.
pub fn solve(model: &Model, options: &Options, listener: &dyn Listener) -> Result<Outcome, Fault> {
    solve_among(model, options, listener, Ranks::alone())
}

/// Whether other processes can help with a free search of this model.
pub fn suits_ranks(model: &Model, options: &Options) -> bool {
    !options.lists(model) && !model.search.on_restart.is_used() && model.later_goals.is_empty()
}

/// The same as [`solve`], together with other processes. If there are any, the search must [suit them](suits_ranks).
pub fn solve_among(
    model: &Model,
    options: &Options,
    listener: &dyn Listener,
    ranks: Ranks,
) -> Result<Outcome, Fault> {
    if !model.later_goals.is_empty() {
        return goals::solve_in_order(model, options, listener);
    }
    let presolved = if options.checks.skips_presolve {
        Presolved::unchanged(model)
    } else {
        // A listing, a fixed search and a warm start each care which solutions there are.
        let is_choosy = options.is_plain(model) || options.is_warm(model);
        lacuna_presolve::presolve(model, if is_choosy { Keep::All } else { Keep::One })
    };
    listener.presolved(&presolved.model);
    let threads = if options.is_plain(model) { 1 } else { options.threads.max(1) };
    let (exchange, mailboxes) = Exchange::new(threads + 1);
    let incumbent = Incumbent::new(model, &presolved, options, listener, threads, exchange);
    team::run(&incumbent, ranks, mailboxes);
    incumbent.into_outcome()
}
