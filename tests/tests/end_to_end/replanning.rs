//! A warm start that is partial or no longer feasible.

use lacuna_model::Term;
use lacuna_tests::differential::{check, modes, solutions};
use lacuna_tests::programs::{CURRENT, lacuna, project_path, run};
use lacuna_tests::{effort, plants};

#[test]
fn one_wrong_value_costs_no_other_and_the_log_says_so() {
    let mut model: String =
        (0..10).map(|number| format!("var 0..100: x{number} :: output_var;")).collect();
    model.extend((1..10).map(|number| format!("constraint int_lt(x{},x{number});", number - 1)));
    model +=
        "solve :: warm_start([x0,x1,x2,x3,x4,x5,x6,x7,x8],[80,11,12,13,14,15,16,17,18]) satisfy;";
    let ran = lacuna("-v", model);
    assert!(
        ran.errors.contains("keeps 8 of the warm start's 9 values") && ran.out.contains("x8 = 18;"),
        "{ran:?}"
    );
}

#[test]
fn a_plan_is_shifted_past_a_breakdown_where_that_costs_less() {
    let model = "var 0..99: a :: output_var; var 0..99: b :: output_var; var 0..99: c :: output_var; var 0..999: cost;
        constraint fzn_disjunctive([a,b,c,0],[5,5,5,2]); constraint int_lin_eq([9,2,1,-1],[a,b,c,cost],0);
        solve :: warm_start([a,b,c],[0,5,10]) minimize cost;";
    let ran = lacuna("-i --subsolvers repair", model);
    assert_eq!(ran.solutions(), ["a = 15;\nb = 5;\nc = 10;\n", "a = 2;\nb = 7;\nc = 12;\n"]);
}

#[test]
fn random_plants_reach_their_optimum_from_a_spoilt_plan() {
    for seed in 0..100 * effort() {
        let mut model = lacuna_flatzinc::read(plants::model(seed).as_bytes()).unwrap().model;
        let (known, mut rng) = (plants::reference(&model), fastrand::Rng::with_seed(seed));
        let (Some(old), Some(best), Some(cost)) = (known.first(), known.last(), model.goal.cost())
        else {
            continue;
        };
        for var in model.vars() {
            let shift = [0, 0, 0, 1, -2][rng.usize(..5)];
            if rng.u8(..4) > 0 {
                model.search.warm_start.push((Term::from(var), old.value(var) + shift));
            }
        }
        for options in modes(seed).filter(|options| options.is_free) {
            let found = solutions(&model, &options).last().map(|values| values.value(cost));
            assert_eq!(found, Some(best.value(cost)), "seed {seed}: {options:?}");
        }
    }
}

#[test]
fn a_task_that_has_begun_is_a_closed_period_and_leaves_nothing_over() {
    let model = r#"include "globals.mzn";
        array [1..4] of var 0..50: start;
        array [1..4] of var 2..3: length;
        array [1..4, 1..2] of var opt 0..50: on;
        constraint forall (t in 1..4) (alternative(start[t], length[t], on[t, ..], [2, 3]));
        constraint forall (m in 1..2) (disjunctive(on[.., m], [m + 1 | t in 1..4]));
        constraint cumulative(start, length, [1, 2, 1, 2], 3);
        constraint start[1] = 1 /\ occurs(on[1, 2]) /\ absent(on[1, 1]);
        solve minimize sum (t in 1..4) (t * start[t]);"#;
    let ran = CURRENT.solve("--solver lacuna -f --verbose-solving", model);
    assert!(ran.errors.contains("3 activities") && !ran.errors.contains("left over"), "{ran:?}");
    assert!(ran.out.starts_with("start = [1, 4, 2, 0];"), "{ran:?}");

    // With room before it, it does more than delay the others.
    let later = model.replace("start[1] = 1 ", "start[1] = 4 ");
    let ran = CURRENT.solve("--solver lacuna -f --verbose-solving", &later);
    assert!(ran.errors.contains("closed periods") && !ran.errors.contains("left over"), "{ran:?}");
}

#[test]
fn an_alternative_that_has_begun_keeps_its_solutions() {
    for (seed, presences) in (0..).zip(["[true,p]", "[p,true]", "[true,true]", "[true,false]"]) {
        let model = format!(
            "var bool: p :: output_var; var bool: q :: output_var; var 0..3: a :: output_var;
             var 0..3: b :: output_var; var 0..2: d :: output_var; var 1..3: e :: output_var;
             constraint lacuna_alternative(q,2,d,{presences},[a,b],[e,1]); solve satisfy;"
        );
        check(&model, seed);
    }
}

#[test]
fn the_example_gives_what_the_manual_shows() {
    let mut minizinc = CURRENT.command();
    minizinc.args(["--solver", "lacuna", "-f"]).arg(project_path("examples/replan.mzn"));
    let (ran, page) = (
        run(&mut minizinc, b""),
        std::fs::read_to_string(project_path("docs/replanning.md")).unwrap(),
    );
    let values = ran.out.lines().find(|line| line.starts_with("lateness"));
    assert!(
        values.is_some_and(|line| page.contains(line)) && ran.out.ends_with("==========\n"),
        "{ran:?}"
    );
}
