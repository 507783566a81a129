//! What the scheduling constraints mean on known cases, and what they deduce without search.

use lacuna_tests::programs::{CURRENT, Ran};

fn solve(model: &str) -> Ran {
    let ran = CURRENT.solve(
        "--solver lacuna -s",
        &format!("include \"globals.mzn\"; include \"lacuna.mzn\"; {model}"),
    );
    assert_eq!(ran.status, Some(0), "{ran:?}");
    ran
}

/// Whether a call on constants holds. They are hidden in variables, so that it reaches the solver.
fn holds(call: &str) -> bool {
    let ran = solve(&format!(
        "var 0..1: z; constraint z * z = 0; function array [int] of var int: v(array [int] of int: a) = [x + z | x in a]; constraint {call};"
    ));
    !ran.out.contains("UNSATISFIABLE")
}

#[test]
fn the_catalogues_examples_hold() {
    assert!(holds(
        "calendar(v([1, 1, 2, 2, 3, 3, 4, 4]), v([2, 5, 4, 6, 2, 5, 2, 7]), v([3, 6, 5, 9, 2, 5, 2, 9]),
                  [false, true, false, true, false, true, false, true], [{2, 6, 7}, {2, 6, 7}, {}, {3, 4}])"
    ));
    assert!(holds("track(2, [1, 2, 1, 2, 2], v([1, 1, 2, 2, 3]), v([2, 2, 4, 3, 4]))"));
    assert!(holds("sliding_time_window(9, 6, v([10, 5, 6, 14, 2]), [3, 1, 2, 2, 2])"));
    assert!(holds("interval_and_sum(5, v([1, 10, 10, 4]), [2, 2, 3, 1], 5)"));
    assert!(!holds("sliding_time_window(9, 5, v([10, 5, 6, 14, 2]), [3, 1, 2, 2, 2])"));
    assert!(!holds("interval_and_sum(5, v([1, 10, 10, 4]), [2, 2, 3, 1], 4)"));
}

#[test]
fn a_moment_between_origins_and_ends_counts() {
    assert!(!holds("track(2, [1, 2, 2], v([0, 0, 6]), v([10, 3, 10]))"));
    assert!(!holds("sliding_time_window(3, 4, v([0, 8]), [10, 2])"));
}

#[test]
fn an_overload_by_one_is_refuted_without_search() {
    // The 30 durations add up to 90 units of time, and `u` is one unit.
    let overloads = [
        ("90 * u - 1", "disjunctive(s, d)"),
        ("90 * u - 1", "disjunctive_strict(s, d)"),
        ("90 * u - 1", "cumulative(s, d, [2 | i in d], 3)"),
        ("45 * u", "cumulative(s ++ [0], d ++ [1], [1 | i in 1..31], 2)"),
        (
            "45 * u",
            "cumulatives(s ++ [0], d ++ [1], [1 | i in 1..31], [1 | i in 1..31], upper_bound: [2])",
        ),
        (
            "90 * u - 1",
            "let { array [1..30] of var opt 0..90 * u: t } in disjunctive(t, d) /\\ forall (i in 1..30) (alternative(s[i], d[i], [t[i]], [d[i]]))",
        ),
        ("45 * u - 1", "track(2, 1..30, s, [s[i] + d[i] | i in 1..30])"),
        (
            "45 * u - 1",
            "let { array [1..30] of var 0..45 * u - 1: e } in
             track(2, 1..30, s, e) /\\ forall (i in 1..30) (s[i] + d[i] <= e[i])",
        ),
        ("140 * u", "sliding_time_window(10 * u, 6 * u, s, d)"),
        ("100 * u", "interval_and_sum(10 * u, s, d, 9 * u - 1)"),
    ];
    // With the larger unit, the horizon is a year or so in seconds.
    for (unit, (horizon, constraint)) in
        [1, 400_000].into_iter().flat_map(|unit| overloads.map(|case| (unit, case)))
    {
        let ran = solve(&format!(
            "int: u = {unit}; array [1..30] of int: d = [u * (2 + i mod 3) | i in 1..30]; array [1..30] of var 0..{horizon}: s;
             constraint forall (i in 1..30) (s[i] + d[i] <= {horizon}); constraint {constraint};"
        ));
        assert!(
            ran.out.contains("UNSATISFIABLE") && ran.statistic("nodes") == Some("0"),
            "{constraint}: {ran:?}"
        );
    }
}

#[test]
fn a_task_that_must_follow_a_full_window_is_moved_at_the_root() {
    for (length, resource) in
        [(3, "disjunctive(all, d)"), (6, "cumulative(all, d, [1 | i in d], 2)")]
    {
        let ran = solve(&format!(
            "array [1..20] of var 0..60 - {length}: s; var 0..500: last;
             array [1..21] of var int: all = s ++ [last]; array [1..21] of int: d = [{length} | i in 1..21]; constraint {resource};
             solve :: seq_search([int_search([last], input_order, indomain_min), int_search(s, smallest, indomain_min)]) satisfy;"
        ));
        assert!(
            ran.out.contains("last = 60;") && ran.statistic("failures") == Some("0"),
            "{ran:?}"
        );
    }
}

#[test]
fn flatzinc_grows_linearly_with_the_tasks() {
    let size = |count: usize| {
        let model = format!(
            "include \"globals.mzn\"; include \"lacuna.mzn\"; int: n = {count}; array [1..n] of var opt 0..1000000: t; array [1..n] of var 0..1000000: s;
             array [1..n] of int: d = [2 + i mod 5 | i in 1..n]; var 0..1000000: p; var 0..1000000: l;
             constraint disjunctive(s, d) /\\ disjunctive(t, d) /\\ cumulative(t, d, d, 9) /\\ span(p, l, t, d) /\\ alternative(p, l, t, d);
             constraint cumulatives(s, d, d, d, upper_bound: [9 | m in 1..6]) /\\ track(2, d, s, [x + 1 | x in s]);
             constraint sliding_time_window(9, 5, s, d) /\\ interval_and_sum(9, s, d, 9) /\\ calendar(d, s, s, [false | x in s], [{{5}} | m in 1..6]);"
        );
        CURRENT.solve("--solver lacuna -c --output-fzn-to-stdout --no-output-ozn", &model).out.len()
    };
    let (small, large) = (size(100), size(1000));
    assert!(small > 5000 && large < 12 * small, "{small} {large}");
}
