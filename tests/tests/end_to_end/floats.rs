//! Floats that follow from integers.

use std::collections::BTreeMap;

use lacuna_tests::effort;
use lacuna_tests::fractions::{self, KINDS, Verdict};
use lacuna_tests::programs::{CURRENT, MiniZinc, OLDEST, Ran, lacuna};

#[test]
fn random_models_have_the_solutions_and_the_optimum_of_exact_rationals() {
    let count = 60 * effort();
    for kind in KINDS {
        let mut tally = BTreeMap::new();
        for seed in 0..count {
            let (verdict, _) =
                fractions::check(seed, kind).unwrap_or_else(|model| panic!("{model}"));
            *tally.entry(verdict).or_insert(0) += 1;
        }
        println!("{kind:?}: {tally:?}");
        let of = |verdict| tally.get(&verdict).copied().unwrap_or(0);
        let doubtful = count - of(Verdict::Solved) - of(Verdict::Refuted);
        assert!(2 * of(Verdict::Solved) > count && 20 * doubtful <= count, "{kind:?}: {tally:?}");
    }
}

/// The objective that a run has proved optimal.
fn optimum(minizinc: &MiniZinc, flags: &str, model: &str) -> (f64, Ran) {
    let ran = minizinc.solve(&format!("--solver lacuna -s {flags}"), model);
    assert!(ran.out.contains("==========\n"), "{model} {ran:?}");
    (ran.statistic("objective").and_then(|value| value.parse().ok()).expect("it optimises"), ran)
}

/// Checks the optimum of each model in both versions, and whether its floats are rounded.
fn assert_optima(is_rounded: bool, models: &[(&str, f64)]) {
    for &(model, expected) in models {
        for (minizinc, flags) in [(&CURRENT, "-f"), (&OLDEST, "")] {
            let (found, ran) = optimum(minizinc, flags, model);
            let tolerance = if is_rounded { 1e-14 * expected.abs() } else { 0.0 };
            assert!((found - expected).abs() <= tolerance, "{model} {ran:?}");
            assert_eq!(
                ran.errors.matches("may be off by").count(),
                usize::from(is_rounded),
                "{model} {ran:?}"
            );
        }
    }
}

#[test]
fn long_and_tiny_constants_mean_what_they_say() {
    assert_optima(
        false,
        &[
            (
                "var 0..7: a; var 0..7: b; constraint 1e11 * a + b <= 400000000002.875; solve maximize 10 * a + b;",
                42.0,
            ),
            ("var 0..9: a; constraint 3e-19 * a > 0.0; solve minimize a;", 1.0),
            (
                "var 0..9: a; var 0..9: b; constraint 1e-30 * a + 2e-30 * b >= 7e-30; solve minimize a + 3 * b;",
                7.0,
            ),
            (
                "var 0..9: a; var 0..9: b; constraint 1e11 * a + 1e-11 * b > 0.0; solve minimize 9 * a + b;",
                1.0,
            ),
            (
                "var 0..9: a; var 0..9: b; constraint a + 0.999999999999999 * b < 3.0; solve maximize a + b;",
                3.0,
            ),
        ],
    );
}

#[test]
fn a_bound_that_minizinc_has_rounded_cuts_nothing_off() {
    let charge = |from: i64| {
        format!(
            "var {from}..{from} + 4: t; var float: fee = max(0.0, 19.99 * (t - {from})); solve maximize fee;"
        )
    };
    assert_optima(false, &[(&charge(1_000_000), 79.96), (&charge(1_700_000_000), 79.96)]);
    let capped =
        "var 1000001..1000004: t; var 0.0..79.95: fee = 19.99 * (t - 1000000); solve maximize fee;";
    assert_optima(false, &[(capped, 59.97)]);
    assert_eq!(optimum(&CURRENT, "-g", &charge(1_000_000)).0, 79.96);
}

#[test]
fn tariffs_optional_prices_wide_cases_and_powers_are_exact() {
    let tariff = r#"include "globals.mzn"; var 5..30: kwh; var float: bill;"#;
    assert_optima(false, &[
        (&format!("{tariff} constraint bill = piecewise_linear(kwh, [0.0, 3.0, 9.0, 30.0], [0.0, 6.0, 8.0, 1.0]);
                   solve maximize bill - 0.5 * kwh + 1 / 3;"), 4.5),
        (&format!("{tariff} constraint piecewise_linear(kwh, bill, [0.0, 12.0], [8.0, 20.0], [9.0, 2.0], [5.0, 4.0]);
                   solve minimize bill + 0.25 * kwh;"), 5.0),
        ("array [1..3] of var opt 1..3: berth; array [1..3] of float: fee = [2.25, 0.5, 1.75];
          constraint occurs(berth[1]) /\\ occurs(berth[3]) /\\ berth[1] != berth[3];
          solve minimize sum (ship in 1..3) (fee[berth[ship]]);", 2.25),
        ("var opt 1..2: lane; var 1..4: trips; array [1..2] of float: toll = [1.5, 2.5];
          solve maximize sum([toll[lane]]) * trips + 3 * bool2int(absent(lane));", 10.0),
        ("var 0..100000: a; var 0..100000: b; var float: y; constraint a + b = 70001;
          constraint a <= b -> y = 0.5 * a; constraint a > b -> y = 0.25 * b; solve maximize y;", 17500.0),
        ("var 0..100000: a; var float: y; constraint 0.1 * a <= 20.05 -> y = 1.5 * a;
          constraint 0.1 * a > 20.05 -> y = 9.5; solve maximize y;", 300.0),
        ("var 0..100000: a; solve maximize if a < 500 then 0.5 * a elseif a < 900 then 0.3 * a else 1.5 endif;", 269.7),
        ("var -9..9: a; solve minimize pow(0.5 * a, 3.0) - 12 * a;", -45.0),
        ("var 0..5000: a; constraint pow(0.1 * a, 3.0) <= 1000000.0 + a; solve maximize a;", 1000.0),
        ("var 1..9: a; solve minimize pow(a * 1.0, -2.0) + pow(1.5, a * 1.0);", 2.5),
    ]);
}

#[test]
fn what_fits_no_exact_grid_is_rounded_with_one_warning_and_printed_true() {
    assert_optima(true, &[
        ("var 90..300: hours; var 1..60: crew; solve minimize hours / crew + 0.01 * crew;", 2.1),
        ("var 1..900: crew; constraint 1000 / crew <= 8.0; solve minimize crew;", 125.0),
        ("var 1..900: crew; var 1000..2000: load; constraint load / crew < 8.0; solve minimize crew;", 126.0),
        ("var 1..1000000: crew; var 5..9: load; constraint crew <= 70 * load; solve minimize load / crew;", 1.0 / 70.0),
        // The least value of the `if` is rounded down by the whole of its error.
        ("var 0..3: a; solve minimize sum([if a > 1 then 4 / 3 elseif a < 0 then <> else sqrt(3) endif]);", 4.0 / 3.0),
        ("var 0..50: a; solve maximize 3 * sqrt(a) - 0.5 * a;", 4.5),
        ("var 0..50: a; solve minimize exp(-0.1 * a) + 0.02 * a;", (-1.6f64).exp() + 0.32),
        ("var 0..50: a; solve maximize ln(a) - a / 7;", 7f64.ln() - 1.0),
        ("var 0..9: a; var 0..9: b; constraint sqrt(3) * a + sqrt(27) * b <= sqrt(147); solve maximize a + 4 * b;", 9.0),
        ("var 0..4: a; solve minimize sum (i in 2..12) (ln(i) * max(a, 1));", 479_001_600f64.ln()),
        ("var 0..9: a; var float: y; constraint a > 4 -> y = sqrt(2) * a; constraint a <= 4 -> y = sqrt(3) * a + 1;
          solve minimize abs(y - 7.4);", 7.4 - 50f64.sqrt()),
    ]);
}

#[test]
fn a_round_with_unrounded_distances_has_its_optimum_however_it_is_written() {
    // The corners of a convex figure, whose shortest round is its outline.
    let data = r#"include "circuit.mzn"; set of int: STOP = 1..7;
        array [STOP] of int: x = [0, 9, 2, 7, 6, 1, 8]; array [STOP] of int: y = [1, 3, 0, 8, 0, 6, 1];
        array [STOP, STOP] of float: km = array2d(STOP, STOP,
          [sqrt((x[a] - x[b]) * (x[a] - x[b]) + (y[a] - y[b]) * (y[a] - y[b])) | a, b in STOP]);
        array [STOP] of var STOP: next; constraint circuit(next);"#;
    let outline: f64 = [5.0, 16.0, 5.0, 5.0, 29.0, 40.0, 26.0].map(f64::sqrt).iter().sum();
    assert_optima(
        true,
        &[
            (&format!("{data} solve minimize sum (a in STOP) (km[a, next[a]]);"), outline),
            (
                &format!(
                    "{data} solve minimize sum (a, b in STOP) (km[a, b] * bool2int(next[a] = b));"
                ),
                outline,
            ),
        ],
    );
}

#[test]
fn no_proof_is_claimed_where_rounding_could_hide_a_better_solution() {
    let ran = CURRENT.solve("--solver lacuna", "var 0..90: a; solve minimize exp(a) - 10 * a;");
    assert!(
        ran.out.ends_with("----------\n") && ran.errors.contains("no proof is claimed"),
        "{ran:?}"
    );
    let wide =
        "array [1..9] of var 3..1000000: t; solve minimize sum (i in 1..9) (sqrt(i + 1) * t[i]);";
    let expected: f64 = (2..=10).map(|square| 3.0 * f64::from(square).sqrt()).sum();
    assert_optima(true, &[(wide, expected)]);
}

#[test]
fn a_float_may_follow_from_its_own_earlier_value() {
    for (items, last) in [
        (
            "var -9.0..9.0: y; predicate turn() = if status() = START then y = 0.2 else y = last_val(y) + 0.75 endif;",
            "2.45",
        ),
        (
            "var float: y; predicate turn() = y = if status() = START then 8.0 else 0.5 * sol(y) endif;",
            "1.0",
        ),
        ("var float: y; predicate turn() = status() != START -> y = sol(0.5 * x);", "1.5"),
        (
            "var float: y; constraint y = 0.5 * x; predicate turn() = uniform_on_restart(0.0, 1.0) < 0.7 \\/ y > 1.0;",
            "2.0",
        ),
    ] {
        let model = format!(
            r#"include "experimental/on_restart.mzn"; var 1..4: x; {items} output [show(y)];
               solve :: on_restart("turn") :: int_search([x], input_order, indomain_min) maximize x;"#
        );
        let ran = CURRENT.solve("--solver lacuna", &model);
        assert_eq!(ran.out, format!("{last}\n----------\n==========\n"), "{items} {ran:?}");
    }
}

#[test]
fn json_takes_large_floats_and_refuses_large_integers() {
    let file = |integer: &str| {
        format!(
            r#"{{"variables": {{"n": {{"type": "int", "domain": [[2, {integer}]]}},
                "f": {{"type": "float", "domain": [[-1e30, 1e20]]}}}}, "arrays": {{}}, "output": ["f"],
                "version": "1.0", "constraints": [{{"id": "int2float", "args": ["n", "f"]}}],
                "solve": {{"method": "minimize", "objective": "f"}}}}"#
        )
    };
    assert_eq!(lacuna("", file("5")).out, "f = 2.0;\n----------\n==========\n");
    assert!(lacuna("", file("100000000000000000000")).errors.contains("out of range"));
}

#[test]
fn fractional_weights_on_lateness_have_their_optimum() {
    let model = r#"include "disjunctive.mzn";
        array [1..6] of int: hours = [4, 7, 2, 5, 3, 6];
        array [1..6] of int: due = [6, 9, 8, 20, 11, 15];
        array [1..6] of float: weight = [1.5, 0.25, 2.0, 0.75, 1.25, 0.5];
        array [1..6] of var 0..27: start;
        constraint disjunctive(start, hours);
        solve minimize sum (t in 1..6) (weight[t] * max(0, start[t] + hours[t] - due[t]));"#;
    for (minizinc, flags) in [(&CURRENT, ""), (&CURRENT, "-f"), (&OLDEST, "-f")] {
        let ran = minizinc.solve(
            &format!("--solver lacuna -s --output-mode dzn --output-objective {flags}"),
            model,
        );
        assert!(
            ran.out.contains("_objective = 4.5;\n") && ran.out.contains("==========\n"),
            "{ran:?}"
        );
        assert_eq!([ran.statistic("objective"), ran.statistic("objectiveBound")], [Some("4.5"); 2]);
    }
}

#[test]
fn a_division_of_integers_is_exact() {
    let model = "array [1..2] of var 0..5: x; constraint sum(x) / 2 <= 3; solve maximize x[1]; output [show(x[1])];";
    for minizinc in [&CURRENT, &OLDEST] {
        assert_eq!(minizinc.solve("--solver lacuna", model).out, "5\n----------\n==========\n");
    }
}

#[test]
fn an_integer_with_no_bounds_costs_a_decimal_objective_no_proof() {
    let declared = "var int: finish; var 0..9: start; constraint finish >= start + 4;";
    for (objective, verdict) in [
        ("minimize 1.5 * finish", "=========="),
        ("minimize 1.5 * finish - 0.25 * start", "=========="),
        ("minimize abs(finish - 6.5) + 0.5 * start", "=========="),
        ("minimize max(0.0, finish - 2.5)", "=========="),
        ("maximize 1.5 * finish", "=====UNBOUNDED====="),
    ] {
        let ran = CURRENT.solve("--solver lacuna -f", &format!("{declared} solve {objective};"));
        assert_eq!(ran.out.lines().last(), Some(verdict), "{objective} {ran:?}");
    }
}

#[test]
fn rounding_cases_and_listed_values_are_fractions_too() {
    for (items, values) in [
        ("constraint y = ceil(0.3 * x) + 0.5;", "0.5 1.5"),
        ("constraint y = floor(x / 2) + round(0.6 * x);", "0.0 1.0 2.0 3.0"),
        ("constraint y = pow(0.5 * x, 2);", "0.0 0.25 1.0 2.25"),
        ("var {0.25, 1.5}: z; constraint y = z * x /\\ x = 2;", "0.5 3.0"),
        ("constraint x <= 1 -> y = 0.1; constraint x > 1 -> y = x / 4;", "0.1 0.5 0.75"),
        ("constraint y = if x = 0 then 0.1 elseif x = 1 then 0.2 else 0.3 endif;", "0.1 0.2 0.3"),
        ("constraint y = max(0.5 * x, 0.25) /\\ y != 1.0;", "0.25 0.5 1.5"),
        ("constraint y = max(0.3, pow(0.5 * x, 3.0)) /\\ y != 1.0;", "0.3 3.375"),
        ("constraint y = 1e-20 * x /\\ y in 0.0..5e-21 union 2.5e-20..1.0;", "0.0 3e-20"),
        ("constraint y = 3 / [0.5, 1.5, 2.0, 4.0][x + 1];", "0.75 1.5 2.0 6.0"),
    ] {
        let model = format!("var 0..3: x; var float: y; {items} output [show(y)];");
        let ran = CURRENT.solve("--solver lacuna -a", &model);
        let mut found: Vec<_> = ran.solutions().into_iter().map(str::trim).collect();
        found.sort_unstable();
        assert_eq!(found.join(" "), values, "{items} {ran:?}");
    }
}

const TENTHS: &str = "var 0..9: x :: output_var; var float: f; var float: y :: output_var;
    constraint float_lin_eq([0.1,-1.0],[f,y],-0.2); constraint int2float(x,f);";

#[test]
fn a_comparison_is_exact_at_its_edge() {
    for (constraint, count) in [
        ("float_eq(y,0.3)", 1),
        ("float_eq(y,0.30000000000000004)", 1),
        ("float_eq(y,0.35)", 0),
        ("float_ne(y,0.3)", 9),
        ("float_le(y,0.3)", 2),
        ("float_lt(y,0.3)", 1),
        ("float_le(y,0.2999999999)", 1),
        ("float_lin_le([0.3333333333333333],[f],1.0)", 4),
        ("float_lin_lt_reif([0.3333333333333333],[f],1.0,false)", 7),
        ("float_le(y,1e300)", 10),
    ] {
        let ran = lacuna("-a", format!("{TENTHS} constraint {constraint}; solve satisfy;"));
        assert_eq!((ran.status, ran.solutions().len()), (Some(0), count), "{constraint} {ran:?}");
    }
    assert_eq!(
        lacuna("", format!("{TENTHS} solve maximize y;")).solutions(),
        ["x = 9;\ny = 1.1;\n"]
    );
}

#[test]
fn a_gap_is_in_the_objectives_own_unit() {
    let model = format!("{TENTHS} solve :: int_search([x],input_order,indomain_min) maximize y;");
    let ran = lacuna("-v -i", &model);
    assert!(ran.errors.contains(" 1.1 ") && ran.solutions().len() == 10, "{ran:?}");
    assert!(lacuna("-i --absolute-gap 1", &model).out.ends_with("----------\n"));
}

#[test]
fn what_cannot_be_counted_is_refused_by_its_name_with_advice() {
    for (items, words) in [
        ("var 0.0..9.0: rate; solve minimize 2 * rate + x;", "`rate` is a continuous float"),
        (
            "array [1..2] of var 0.0..9.0: late; constraint late[1] >= 0.5 * x; solve minimize sum(late);",
            "`late[",
        ),
        ("var 0.0..9.0: y; constraint x > 1 -> y = 0.5; solve satisfy;", "define it with `=`"),
        ("var 0..1000000: t; solve maximize sqrt(t) - x;", "more than 100000 values"),
        ("var 1..4: t; solve maximize pow(0.5 * t, 0.5 * x);", "must be a constant"),
        ("constraint exp(20 * x) <= 1000.0 \\/ x = 3; solve satisfy;", "known only to within"),
    ] {
        let ran = CURRENT.solve("--solver lacuna", &format!("var 0..4: x; {items}"));
        assert!(ran.errors.contains(words) && ran.solutions().is_empty(), "{items} {ran:?}");
    }
}
