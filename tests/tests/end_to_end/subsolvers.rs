//! Each subsolver runs alone, and the flags for experiments.

use std::process::Command;

use lacuna_flatzinc::Instance;
use lacuna_model::Assignment;
use lacuna_portfolio::{Checks, Options, subsolver_names};
use lacuna_tests::differential::{check_alone, check_briefly, shrinking};
use lacuna_tests::programs::{BINARY, CURRENT, lacuna, project_path, run};
use lacuna_tests::{effort, hard, plants, random, reducible};

#[test]
fn each_subsolver_is_right_when_it_runs_alone() {
    // `vivify` needs another to make clauses, and has tests of its own.
    for name in subsolver_names().filter(|&name| name != "vivify") {
        let mut runs = 0;
        for seed in 0..1200 * effort() {
            let is_plant = seed % 6 == 0;
            let model = if is_plant { plants::model(seed) } else { random::model(seed) };
            if lacuna_flatzinc::read(model.as_bytes()).is_err() {
                continue;
            }
            let check = |Instance { model, .. }: &Instance| {
                let known = if is_plant { plants::reference(model) } else { model.brute_force() };
                check_alone(model, &known, name, seed)
            };
            let statistics = shrinking(&model, check).unwrap_or_else(|model| {
                panic!("`{name}` is wrong, with seed {seed}, on:\n{model}")
            });
            assert!(statistics.subsolvers.keys().all(|&other| other == name));
            runs += statistics.subsolvers.values().filter(|credit| credit.work > 0).count();
        }
        assert!(runs >= 5, "only {runs} of the random models reach `{name}`");
    }
}

fn house() -> String {
    std::fs::read_to_string(project_path("examples/house.fzn")).unwrap()
}

#[test]
fn the_log_and_the_statistics_credit_each_subsolver() {
    let ran = lacuna("-v -s --subsolvers vsids,lns", house());
    assert!(ran.out.contains("==========\n"), "{ran:?}");
    let count = |name: &str| ran.statistic(name).map(|value| value.parse::<u64>().unwrap());
    assert!(count("vsidsWork") > Some(0) && count("scheduleWork").is_none(), "{ran:?}");
    assert_eq!(
        count("vsidsSolutions").unwrap() + count("lnsSolutions").unwrap(),
        count("solutions").unwrap()
    );
    let table: Vec<_> = ran.errors.lines().skip_while(|line| !line.contains("subsolver")).collect();
    assert!(
        table.len() == 3 && table[1].contains("lns") && table[2].contains("vsids"),
        "{table:?}"
    );
}

#[test]
fn a_search_with_no_subsolver_left_claims_nothing() {
    let ran = lacuna("--subsolvers cores", "var 1..3: x :: output_var; solve satisfy;");
    assert!(ran.out == "=====UNKNOWN=====\n" && ran.errors.contains("suits"), "{ran:?}");
    assert!(!lacuna("--subsolvers greedy", house()).out.contains("====="));
}

#[test]
fn a_bad_name_or_value_is_refused_with_the_right_ones() {
    let refusal = |flags| {
        let ran = lacuna(flags, house());
        assert_eq!(ran.status, Some(2), "{ran:?}");
        ran.errors
    };
    let errors = refusal("--subsolvers lns,tabu");
    assert!(subsolver_names().all(|name| errors.contains(name)), "{errors}");
    assert!(refusal("--param lns_grwoth=1.2").contains("`lns_growth`"));
    assert!(refusal("--param lns_growth=0.5").contains("the nearest is 1"));
}

#[test]
fn a_parameter_changes_the_search() {
    let model = crate::stopping::pigeons(8, "minimize out");
    let conflicts = |flags: &str| {
        lacuna(&format!("--subsolvers vsids -s {flags}"), &model)
            .statistic("failures")
            .unwrap()
            .to_owned()
    };
    assert_eq!(conflicts(""), conflicts("--param vsids_decay=0.95"));
    assert_ne!(conflicts(""), conflicts("--param vsids_decay=0.6 --param lns_growth=1.1"));

    let retired = ["--param", "tardiness_kick=0.1,lns_drift=0.2", "--list-params"];
    let warning = run(Command::new(&*BINARY).args(retired), b"").errors;
    assert_eq!(warning.lines().count(), 1, "{warning}");
    assert!(warning.contains("ignored: tardiness_kick, lns_drift"), "{warning}");

    let table = run(Command::new(&*BINARY).arg("--list-params"), b"").out;
    assert_eq!(table.lines().count(), 1 + lacuna_params::ALL.len());
}

#[test]
fn minizinc_passes_the_flags_on() {
    let flags = "--solver lacuna -s --subsolvers vsids --param vsids_decay=0.9,slice=1000";
    let ran = CURRENT.solve(flags, "var 1..3: x; solve maximize x;");
    assert!(ran.statistic("vsidsWork").is_some() && ran.statistic("lnsWork").is_none(), "{ran:?}");
}

#[test]
fn vivification_shortens_clauses_and_keeps_the_optimum() {
    let model = crate::stopping::pigeons(8, "minimize out");
    let run =
        |flags: &str| lacuna(&format!("-s --param vivify_rest=20 --subsolvers {flags}"), &model);
    let [with, without] = ["vsids,vivify", "vsids"].map(run);
    assert!(
        with.out.contains("==========\n") && with.statistic("vivifiedNogoods") != Some("0"),
        "{with:?}"
    );
    assert_eq!(with.statistic("objective"), without.statistic("objective"));
}

#[test]
fn the_search_on_violations_alone_finds_most_optima() {
    let (mut solvable, mut optimal) = (0, 0);
    for seed in 0..600 * effort() {
        let text = if seed % 2 == 0 { random::model(seed) } else { reducible::model(seed / 2) };
        let Ok(Instance { model, .. }) = lacuna_flatzinc::read(text.as_bytes()) else { continue };
        let cost = |solution: &Assignment| model.goal.cost().map(|cost| solution.value(cost));
        let known = model.brute_force();
        let checks = Checks { is_restless: true, ..Checks::default() };
        let options = Options {
            is_free: true,
            subsolvers: vec!["jump".into()],
            checks,
            ..Options::default()
        };
        let found = check_briefly(&model, &known, &options, 100, u64::MAX).solutions;
        solvable += u64::from(!known.is_empty());
        optimal += u64::from(
            found
                .last()
                .is_some_and(|last| known.iter().all(|solution| cost(solution) >= cost(last))),
        );
    }
    assert!(10 * optimal > 8 * solvable, "{optimal} of {solvable}");
}

#[test]
fn vivification_loses_no_optimum_of_random_models() {
    let mut vivified = 0;
    for seed in 0..60 * effort() {
        let check = |Instance { model, .. }: &Instance| {
            let options = Options {
                is_free: true,
                subsolvers: vec!["vsids".into(), "vivify".into()],
                checks: Checks { is_restless: true, ..Checks::default() },
                ..Options::default()
            };
            let known = hard::reference(model);
            check_briefly(model, &known, &options, u32::MAX, 20_000_000).statistics.vivified
        };
        vivified += shrinking(&hard::model(seed), check)
            .unwrap_or_else(|model| panic!("seed {seed}:\n{model}"));
    }
    assert!(vivified > 1000, "{vivified}");
}

#[test]
fn a_former_name_runs_the_subsolver_that_has_its_job() {
    let ran = lacuna("-s --subsolvers tardiness,vsids", house());
    assert!(ran.out.contains("==========\n") && ran.statistic("listsWork").is_some(), "{ran:?}");
}
