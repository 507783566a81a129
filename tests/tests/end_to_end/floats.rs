//! Floats that are really fractions.

use lacuna_tests::programs::{CURRENT, OLDEST, lacuna};
use lacuna_tests::{effort, fractions};

#[test]
fn random_models_have_the_solutions_and_the_optimum_of_exact_rationals() {
    let count = 240 * effort();
    let check =
        |seed| fractions::check(seed).unwrap_or_else(|model| panic!("seed {seed}:\n{model}"));
    let solvable = (0..count).filter(|&seed| check(seed) > 0).count();
    assert!(2 * solvable as u64 > count, "{solvable}");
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
fn what_is_no_fraction_is_refused_by_its_name_with_advice() {
    for (items, words) in [
        ("var 0.0..9.0: rate; solve minimize 2 * rate + x;", "`rate` is a continuous float"),
        (
            "array [1..2] of var 0.0..9.0: late; constraint late[1] >= 0.5 * x; solve minimize sum(late);",
            "`late[",
        ),
        ("var 0.0..9.0: y; constraint x > 1 -> y = 0.5; solve satisfy;", "define it with `=`"),
        ("constraint sqrt(x) <= 1.5; solve satisfy;", "`float_sqrt` gives no exact fractions"),
        ("solve minimize sum (i in 2..12) (ln(i) * max(x, i - 9));", "round the constants"),
    ] {
        let ran = CURRENT.solve("--solver lacuna", &format!("var 0..4: x; {items}"));
        assert!(ran.errors.contains(words) && ran.solutions().is_empty(), "{items} {ran:?}");
    }
}
