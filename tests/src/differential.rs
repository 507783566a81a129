//! Compares the search with brute force, under every mode, and shrinks a model on which they differ.

use std::ops::ControlFlow;
use std::panic;

use lacuna_flatzinc::Instance;
use lacuna_model::{Assignment, Model};
use lacuna_search::{Checks, Collector, Filtering, Listener, Options, Outcome, Statistics, solve};

/// Fixed, free and parallel search, with and without presolve, each calm and restless.
pub fn modes(seed: u64) -> impl Iterator<Item = Options> {
    let filterings = [Filtering::Full, Filtering::Adaptive, Filtering::Basic];
    let modes =
        [(false, 1, false), (false, 1, true), (true, 1, false), (true, 1, true), (true, 2, false)];
    (seed..).zip(modes).map(move |(turn, (is_free, threads, skips_presolve))| Options {
        is_free,
        all_solutions: true,
        threads,
        seed,
        filtering: filterings[turn as usize % 3],
        checks: Checks {
            skips_presolve,
            is_restless: turn % 4 != 0,
            is_frugal: turn % 7 < 2,
            planted: None,
        },
    })
}

/// Collects solutions, and stops a search that has gone on far longer than any test should.
#[derive(Default)]
struct Impatient(Collector);

impl Listener for Impatient {
    fn solution(&self, values: &Assignment, finder: &'static str) -> ControlFlow<()> {
        self.0.solution(values, finder)
    }

    fn progress(&self, statistics: &Statistics) -> ControlFlow<()> {
        let is_lost = statistics.nodes + statistics.failures > 400_000;
        if is_lost { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// All that a complete search reports.
pub fn solutions(model: &Model, options: &Options) -> Vec<Assignment> {
    let found = Impatient::default();
    assert_eq!(solve(model, options, &found), Ok(Outcome::Complete), "{options:?}");
    found.0.into_solutions()
}

/// Panics unless every mode finds the optimum of brute force, or else its solutions, each once.
fn compare(Instance { model, output }: &Instance, seed: u64) {
    let all = model.brute_force();
    let texts = |solutions: &[Assignment]| {
        let mut texts: Vec<_> =
            solutions.iter().map(|solution| output.solution(solution)).collect();
        texts.sort();
        texts
    };
    let mut expected = texts(&all);
    expected.dedup();
    for options in modes(seed) {
        let found = solutions(model, &options);
        match model.goal.cost() {
            None => assert_eq!(texts(&found), expected, "{options:?}"),
            Some(cost) => {
                let least = all.iter().map(|solution| solution.value(cost)).min();
                assert_eq!(found.last().map(|last| last.value(cost)), least, "{options:?}");
                assert!(found.is_sorted_by(|a, b| a.value(cost) > b.value(cost)), "{options:?}");
            }
        }
    }
}

/// Whether the model is read, and the search then panics or differs from brute force.
fn fails(flatzinc: &str, seed: u64) -> bool {
    let instance = lacuna_flatzinc::read(flatzinc.as_bytes());
    instance.is_ok_and(|instance| panic::catch_unwind(|| compare(&instance, seed)).is_err())
}

/// Checks one model. On a difference, drops every line that it can, and panics with the rest.
pub fn check(flatzinc: &str, seed: u64) {
    if let Err(error) = lacuna_flatzinc::read(flatzinc.as_bytes()) {
        return assert!(error.cause.contains("overflow"), "{error}:\n{flatzinc}");
    }
    if !fails(flatzinc, seed) {
        return;
    }
    let mut lines: Vec<_> = flatzinc.lines().collect();
    for index in (0..lines.len()).rev() {
        let line = lines.remove(index);
        if !fails(&lines.join("\n"), seed) {
            lines.insert(index, line);
        }
    }
    fails(&lines.join("\n"), seed);
    panic!("with seed {seed}, the search and brute force differ on:\n{}", lines.join("\n"));
}
