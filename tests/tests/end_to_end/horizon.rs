//! No search takes work in proportion to the horizon.

use lacuna_tests::programs::CURRENT;
use lacuna_tests::{effort, wide};

#[test]
fn random_models_on_a_wide_horizon_stay_within_their_budget() {
    let seeds = 0..1500 * effort();
    let efforts = seeds
        .clone()
        .map(|seed| wide::check(seed).unwrap_or_else(|model| panic!("seed {seed}:\n{model}")));
    let crept = efforts.filter(|effort| effort.has_crept).count();
    assert!(50 * crept > seeds.count(), "only {crept} models reach the code for creeping bounds");
}

/// The best value of a model, or `None` if it has no solution. Fixed and free search must agree,
/// within the budget.
fn optimum(model: &str) -> Option<i64> {
    let model =
        format!("include \"globals.mzn\"; include \"lacuna.mzn\"; int: H = 1000000000; {model}");
    let flat = CURRENT.solve("--solver lacuna -c --output-fzn-to-stdout --no-output-ozn", &model);
    let instance =
        lacuna_flatzinc::read(flat.out.as_bytes()).unwrap_or_else(|_| panic!("{flat:?}"));
    wide::measure(&instance.model, 1).best
}

#[test]
fn a_task_leaps_over_a_long_one() {
    for model in [
        "var 0..2 * H: s; var 0..2 * H: e; constraint s < e /\\ track(1, [1, 2], [0, s], [H, e]);",
        "var 0..2 * H: s; var 1..5: d;
         constraint cumulatives([0, s, 3 * H div 2], [H, d, 1], [2, 1, -1], [1, 1, 1], [2], true);",
        "var 0..2 * H: s; var 1..5: d; constraint cumulative([0, s, 0], [H, d, H], [1, 1, 1], 2);",
    ] {
        assert_eq!(optimum(&format!("{model} solve minimize s;")), Some(1_000_000_000), "{model}");
    }
}

/// Three times that lie within 2 of each other.
const CLOSE: &str =
    "array [1..3] of var 0..H: s; constraint forall (i, j in 1..3) (s[i] - s[j] <= 2);";

#[test]
fn a_conflict_that_rests_on_a_distance_is_met_once() {
    for constraint in [
        "cumulative(s, [5, 5, 5], [1, 1, 1], 2)",
        "sliding_time_window(20, 10, s, [5, 5, 5])",
        "interval_and_sum(10, s, [1, 1, 1], 1)",
        "track(2, [1, 2, 3], s, [s[i] + 5 | i in 1..3])",
        "all_different(s) /\\ forall (i, j in 1..3) (s[i] - s[j] <= 1)",
    ] {
        let model = format!("{CLOSE} constraint {constraint}; solve minimize s[1];");
        assert_eq!(optimum(&model), None, "{constraint}");
    }
}

#[test]
fn a_cycle_is_refuted_as_such() {
    for constraint in [
        "let { var 1..3: k } in x * k = y /\\ y < x",
        "2 * x - 3 * y <= -1 /\\ 3 * y - 2 * x <= 0",
        "y = max(many) /\\ forall (i in 1..20) (many[i] < y)",
        "y = many[x] /\\ forall (i in 1..20) (many[i] < y)",
        "span(x, y, many, [1 | i in 1..20]) /\\ forall (i in 1..20) (many[i] > x)",
        "diffn([x, y] ++ [10 * i | i in 1..200], [0, z] ++ [5 | i in 1..200],
               [3 | i in 1..202], [2 | i in 1..202]) /\\ x - y <= 1 /\\ y - x <= 1",
    ] {
        let model = format!(
            "var 0..H: x; var 0..H: y; var 0..1: z; array [1..20] of var 0..H: many;
             constraint {constraint}; solve minimize x;"
        );
        assert_eq!(optimum(&model), None, "{constraint}");
    }
}
