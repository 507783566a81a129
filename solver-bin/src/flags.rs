//! The command line.

use std::path::PathBuf;

use clap::{Parser, Subcommand, ValueEnum};
use lacuna_search::{Filtering, Options};

const EXAMPLES: &str = "\
Examples:
  fzn-lacuna -f -i -t 10000 plan.fzn     Improve a schedule for ten seconds
  fzn-lacuna -a puzzle.fzn               List all solutions
  fzn-lacuna install                     Then: minizinc --solver lacuna -f plan.mzn";

/// Lacuna, a constraint solver for scheduling. It solves FlatZinc, as text or JSON.
#[derive(Debug, Parser)]
#[command(version, after_help = EXAMPLES, args_override_self = true)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
pub(crate) struct Flags {
    #[command(subcommand)]
    pub(crate) command: Option<Command>,
    /// The FlatZinc file, or - for standard input
    #[arg(required = true)]
    pub(crate) file: Option<PathBuf>,
    /// Print all solutions or, when optimising, each better one
    #[arg(short, long)]
    pub(crate) all_solutions: bool,
    /// When optimising, print each better solution
    #[arg(short, long)]
    pub(crate) intermediate: bool,
    /// When not optimising, print up to N solutions (0 for all)
    #[arg(short, long, value_name = "N")]
    pub(crate) num_solutions: Option<u64>,
    /// Take the model's search annotations as advice only; usually much faster
    #[arg(short, long)]
    free_search: bool,
    /// Print statistics at the end
    #[arg(short, long)]
    pub(crate) statistics: bool,
    /// Log progress to standard error
    #[arg(short, long)]
    pub(crate) verbose: bool,
    /// Search on N threads; more than one implies -f
    #[arg(short, long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1024))]
    parallel: u16,
    /// The seed for random choices
    #[arg(short, long, value_name = "SEED", default_value_t = 0, allow_negative_numbers = true)]
    random_seed: i128,
    /// Stop after this many milliseconds (0 for no limit)
    #[arg(short, long, value_name = "MS")]
    pub(crate) time_limit: Option<u64>,
    /// When the costly scheduling rules, such as edge-finding, run
    #[arg(long, value_enum, value_name = "LEVEL", default_value_t = Level::Adaptive)]
    filtering: Level,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Register Lacuna with MiniZinc, for the current user
    Install {
        /// Write under DIR/share/minizinc instead
        #[arg(long, value_name = "DIR")]
        prefix: Option<PathBuf>,
    },
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Level {
    /// Never
    Basic,
    /// At the root, and elsewhere as often as they pay
    Adaptive,
    /// After every change
    Full,
}

/// A number that the MiniZinc Challenge gives in the environment.
fn environment(name: &str) -> Option<u64> {
    let text = std::env::var(name).ok().filter(|text| !text.is_empty())?;
    text.trim()
        .parse()
        .inspect_err(|_| log::warn!("ignoring {name}, which is not a whole number"))
        .ok()
}

impl Flags {
    pub(crate) fn options(&self) -> Options {
        Options {
            is_free: self.free_search || self.parallel > 1,
            all_solutions: self.all_solutions || self.num_solutions.is_some(),
            threads: environment("NUM_CPUS")
                .filter(|&cpus| cpus > 0)
                .unwrap_or(u64::MAX)
                .min(self.parallel.into()) as usize,
            seed: self.random_seed as u64,
            filtering: match self.filtering {
                Level::Basic => Filtering::Basic,
                Level::Adaptive => Filtering::Adaptive,
                Level::Full => Filtering::Full,
            },
            ..Options::default()
        }
    }
}
