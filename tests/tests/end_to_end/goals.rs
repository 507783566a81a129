//! Goals in order.

use fastrand::Rng;
use lacuna_model::{Assignment, Goal, Linear, Model, Relation, Term, Var};
use lacuna_tests::differential::{modes, solutions};
use lacuna_tests::programs::{CURRENT, OLDEST, lacuna};
use lacuna_tests::{effort, plants, random};

use crate::stopping::pigeons;

/// The model of a text, with random goals after its own.
fn with_goals(text: &str, seed: u64) -> Option<Model> {
    let (mut model, mut rng) =
        (lacuna_flatzinc::read(text.as_bytes()).ok()?.model, Rng::with_seed(seed));
    let mut goals = model.goals();
    for _ in 0..rng.usize(2..4) {
        let term = Term::from(Var::from_index(rng.usize(..model.domains.len())));
        goals.push(if rng.bool() { Goal::Minimise(term) } else { Goal::Maximise(term) });
    }
    (model.goal, model.later_goals) = (goals.remove(0), goals);
    Some(model)
}

fn costs(model: &Model, values: &Assignment) -> Vec<i64> {
    model.goals().iter().map(|goal| values.value(goal.cost().unwrap())).collect()
}

#[test]
fn small_models_end_in_the_best_of_brute_force_and_only_get_better() {
    let mut with_ties = 0;
    for seed in 0..1000 * effort() {
        let Some(model) = with_goals(&random::model(seed), seed) else { continue };
        let all: Vec<_> = model.brute_force().iter().map(|values| costs(&model, values)).collect();
        let best = all.iter().min();
        with_ties += usize::from(
            best.is_some_and(|best| all.iter().any(|other| other != best && other[0] == best[0])),
        );
        for options in modes(seed) {
            let found: Vec<_> =
                solutions(&model, &options).iter().map(|values| costs(&model, values)).collect();
            assert_eq!(found.last(), best, "seed {seed}: {options:?}");
            assert!(found.is_sorted_by(|a, b| a > b), "seed {seed}: {found:?}");
        }
    }
    assert!(with_ties > 50, "{with_ties}");
}

#[test]
fn plants_have_the_values_of_solving_level_by_level() {
    for seed in 0..40 * effort() {
        let model = with_goals(&plants::model(seed), seed).unwrap();
        let (mut single, mut expected) =
            (Model { later_goals: Vec::new(), ..model.clone() }, Vec::new());
        for goal in model.goals() {
            single.goal = goal;
            let (Some(best), Some(cost)) = (plants::reference(&single).pop(), goal.cost()) else {
                break;
            };
            expected.push(best.value(cost));
            single.constraints.push(
                Linear::new([(1, cost)], Relation::Eq, best.value(cost).into()).unwrap().into(),
            );
        }
        for options in modes(seed).filter(|options| options.is_free) {
            let found = solutions(&model, &options).last().map(|values| costs(&model, values));
            assert_eq!(found.unwrap_or_default(), expected, "seed {seed}: {options:?}");
        }
    }
}

#[test]
fn minizincs_annotation_is_followed_and_each_level_is_shown() {
    let model = r#"include "experimental.mzn"; var 0..9: x; var 0..9: y; constraint x + y <= 12;
        solve :: goal_hierarchy([sat_goal(y >= 5), max_goal(0.5 * x), int_min_goal(y)]) satisfy;"#;
    for minizinc in [&CURRENT, &OLDEST] {
        assert_eq!(
            minizinc.solve("--solver lacuna", model).out,
            "x = 7;\ny = 5;\n----------\n==========\n"
        );
        let ran = minizinc.solve("--solver lacuna -s --verbose-solving", model);
        let shown = ["goal1", "goal2", "goal2Bound", "goal3"].map(|name| ran.statistic(name));
        assert_eq!(shown, ["1", "3.5", "3.5", "5"].map(Some), "{ran:?}");
        assert!(ran.errors.contains("of [1, 3.5, 5]"), "{ran:?}");
    }
}

#[test]
fn minizinc_shows_each_better_solution_of_a_hierarchy_only_if_asked() {
    for goals in [
        "goal_hierarchy([max_goal(x), min_goal(y)]) satisfy",
        "goal_hierarchy([min_goal(y)]) maximize x",
    ] {
        let model = format!(
            r#"include "experimental.mzn"; var 1..3: x; var 0..1: y; output ["\(x) \(y)"];
            solve :: int_search([x, y], input_order, indomain_min) :: {goals};"#
        );
        for minizinc in [&CURRENT, &OLDEST] {
            let solve = |flags| minizinc.solve(&format!("--solver lacuna {flags}"), &model);
            for flags in ["-i", "--intermediate-solutions", "-a"] {
                assert_eq!(
                    solve(flags).solutions(),
                    ["1 0\n", "2 0\n", "3 0\n"],
                    "{flags} {goals}"
                );
            }
            assert_eq!(solve("").solutions(), ["3 0\n"], "{goals}");
        }
    }
}

#[test]
fn a_later_goal_has_its_turn_though_the_first_is_never_proved() {
    let goals = ":: goal_hierarchy([max_goal(extra)]) minimize out";
    let model = format!("var 0..99: extra :: output_var; {}", pigeons(16, goals));
    let ran = lacuna("-f -t 5000 --param goal_trial=100000", model);
    assert_eq!(ran.out, "extra = 99;\nout = 1;\n----------\n");
}
