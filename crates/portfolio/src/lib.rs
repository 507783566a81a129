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
mod context;
mod duties;
mod earned_share;
mod exchange;
mod goals;
mod incumbent;
mod listener;
mod relay;
mod submodel;
mod subsolvers;
mod team;
mod worker;

pub use blame::blame;
use exchange::Exchange;
use incumbent::Incumbent;
use lacuna_model::{Goal, Index, Model};
use lacuna_presolve::{Keep, Presolved};
#[cfg(feature = "testing")]
pub use lacuna_search::Checks;
pub use lacuna_search::{Credit, Filtering, Options, Statistics, Tally};
use lacuna_structure::Parts;
pub use listener::{Collector, Fault, Finder, Listener, Outcome};
pub use relay::{Link, Message, Ranks};
pub use subsolvers::{FORMER_SUBSOLVERS, subsolver_names};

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
    let mut presolved = if options.checks().skips_presolve {
        Presolved::unchanged(model)
    } else {
        // A listing, a fixed search and a warm start each care which solutions there are.
        let is_choosy = options.is_plain(model) || options.is_warm(model);
        lacuna_presolve::presolve(model, if is_choosy { Keep::All } else { Keep::One })
    };
    listener.presolved(&presolved.model);
    presolved.model.redundant = lacuna_implied::counting_constraints(&presolved.model);
    if ranks.count == 1 && may_be_large_and_easy(&presolved.model, options) {
        let (exchange, mut mailboxes) = Exchange::new(1);
        let incumbent = Incumbent::new(model, &presolved, options, listener, 1, exchange);
        team::descend(&incumbent, mailboxes.remove(0));
        if incumbent.is_over() {
            return incumbent.into_outcome();
        }
    }
    let parts =
        (!options.is_plain(&presolved.model)).then(|| find_parts(&mut presolved.model, options));
    let threads = if options.is_plain(model) { 1 } else { options.threads.max(1) };
    let (exchange, mailboxes) = Exchange::new(threads + 1);
    let incumbent = Incumbent::new(model, &presolved, options, listener, threads, exchange);
    team::run(&incumbent, parts.as_ref(), ranks, mailboxes);
    incumbent.into_outcome()
}

/// Whether any solution will do, of a model so large that finding its parts may take longer than solving it.
fn may_be_large_and_easy(model: &Model, options: &Options) -> bool {
    /// The constraints of a model whose parts take about a second to find.
    const LARGE: usize = 100_000;
    let is_large = model.constraints.len() >= LARGE || options.checks().is_frugal;
    let is_unsteered =
        !options.is_plain(model) && !options.is_warm(model) && options.subsolvers.is_empty();
    is_large && is_unsteered && model.goal == Goal::Satisfy
}

/// Guesses a model's parts, logs them, and gives the model the constraints that can be proved from them.
fn find_parts(model: &mut Model, options: &Options) -> Parts {
    let index = Index::new(model);
    let mut parts = Parts::of(&index);
    if let Some(corrupt) = options.checks().corrupts_guesses {
        corrupt(&mut parts, options.seed);
    }
    if !options.is_quiet && parts.is_complete {
        log::info!("Its parts:");
        parts.describe(model).iter().for_each(|line| log::info!("{line}"));
    }
    if !options.checks().skips_implied {
        let proved = lacuna_implied::scheduling_constraints(&index, &parts.guesses);
        model.redundant.extend(proved);
    }
    parts
}
