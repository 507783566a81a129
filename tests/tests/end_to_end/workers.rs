//! Many workers give right answers, share what they learn, and give way when memory is short.

use std::ops::ControlFlow;
use std::sync::Mutex;

use lacuna_model::Assignment;
use lacuna_portfolio::{Checks, Finder, Listener, Options, Outcome, Statistics, solve};
use lacuna_tests::differential::search_briefly;
use lacuna_tests::programs::lacuna;
use lacuna_tests::{effort, packings, plants, random, selections, teams};

use crate::stopping::pigeons;

#[test]
fn threads_and_ranks_find_the_optimum_of_one_worker() {
    let (count, mut sharing, mut splitting) = (200 * effort(), 0, 0);
    for seed in 0..count {
        let statistics = teams::check(seed).unwrap_or_else(|model| panic!("seed {seed}:\n{model}"));
        sharing += u64::from(statistics.imports > 0);
        splitting += u64::from(
            statistics.subsolvers.get("splitting").is_some_and(|subsolver| subsolver.work > 0),
        );
    }
    assert!(8 * sharing.min(splitting) > count, "{sharing} and {splitting} of {count}");
}

/// Workers exchange bounds and clauses by the numbers of their engines' variables.
#[test]
fn a_model_is_lowered_and_searched_alike_each_time() {
    for seed in 0..150 * effort() {
        for text in [
            plants::model(seed),
            packings::model(seed),
            selections::model(seed),
            random::model(seed),
        ] {
            let Ok(instance) = lacuna_flatzinc::read(text.as_bytes()) else { continue };
            let checks = Checks { is_restless: true, ..Checks::default() };
            let options = Options { is_free: true, checks, ..Options::default() };
            let [first, second] =
                [(); 2].map(|()| search_briefly(&instance.model, &options, 50, 100_000).statistics);
            assert_eq!(first, second, "seed {seed}:\n{text}");
        }
    }
}

#[test]
fn the_log_lists_each_worker_with_its_duties() {
    let ran = lacuna("-v -p 4", pigeons(9, "minimize out"));
    let listed: Vec<_> = ran.errors.lines().filter(|line| line.contains(" worker ")).collect();
    assert!(ran.out.contains("==========\n") && listed.len() == 4, "{ran:?}");
    assert!(listed[0].ends_with("proof, annotations") && listed[2].ends_with("LNS"), "{listed:?}");
}

/// Says that memory is short, and ends the search once the first worker has all duties.
struct Pressed(Mutex<String>);

impl Listener for Pressed {
    fn solution(&self, _: &Assignment, _: Finder) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn progress(&self, statistics: &Statistics) -> ControlFlow<()> {
        let Some((duties, credit)) = statistics.workers.get(&0) else {
            return ControlFlow::Continue(());
        };
        self.0.lock().unwrap().clone_from(duties);
        let has_enough = duties.contains("local search") || credit.work > 1_000_000_000;
        if has_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn is_short_of_memory(&self) -> bool {
        true
    }
}

#[test]
fn when_memory_is_short_the_first_worker_takes_over_from_the_others() {
    let model = lacuna_flatzinc::read(pigeons(14, "minimize out").as_bytes()).unwrap().model;
    let (options, listener) =
        (Options { threads: 3, ..Options::default() }, Pressed(Mutex::default()));
    assert_eq!(solve(&model, &options, &listener), Ok(Outcome::Stopped));
    let duties = listener.0.into_inner().unwrap();
    assert!(duties.contains("local search"), "{duties}");
}
