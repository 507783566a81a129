//! The linear relaxation gives right answers, and proves what needs rows added up.

use lacuna_portfolio::{Filtering, Options};
use lacuna_tests::differential::search;
use lacuna_tests::programs::CURRENT;
use lacuna_tests::{effort, relaxed};

#[test]
fn random_models_have_their_optimum_with_the_relaxation_forced_on() {
    let (count, mut ended, mut helped) = (3000 * effort(), 0, 0);
    for seed in 0..count {
        let findings = relaxed::check(seed).unwrap_or_else(|model| panic!("seed {seed}:\n{model}"));
        ended += u64::from(findings.is_some());
        helped += u64::from(findings > Some(0));
    }
    assert!(100 * ended >= 99 * count && 6 * helped > count, "{ended} and {helped} of {count}");
}

/// Solves a model, which must end in this proved optimum with few conflicts.
fn assert_proves(model: &str, optimum: i64) {
    let ran = CURRENT.solve("--solver lacuna -f -s", &format!("include \"globals.mzn\"; {model}"));
    assert!(ran.out.contains("==========\n"), "{ran:?}");
    assert_eq!(ran.statistic("objective"), Some(&*optimum.to_string()));
    assert!(ran.statistic("failures").unwrap().parse::<u64>().unwrap() < 100_000, "{ran:?}");
}

#[test]
fn a_shift_is_filled_with_the_best_jobs() {
    let lengths: Vec<_> = (1..=36).map(|job: usize| 11 + job * job * 7 % 53).collect();
    let values: Vec<_> = (0..36).map(|job| lengths[job] + job * 5 % 19).collect();
    let mut best = [0; 501];
    for (&length, value) in lengths.iter().zip(&values) {
        (length..=500)
            .rev()
            .for_each(|room| best[room] = best[room].max(best[room - length] + value));
    }
    let model = format!(
        "array [1..36] of int: d = {lengths:?}; array [1..36] of int: v = {values:?};
         array [1..36] of var opt 0..500: s;
         constraint disjunctive(s, d) /\\ forall (i in 1..36) (occurs(s[i]) -> deopt(s[i]) + d[i] <= 500);
         solve maximize sum (i in 1..36) (v[i] * occurs(s[i]));"
    );
    assert_proves(&model, best[500] as i64);
}

#[test]
fn cities_on_a_line_are_toured_there_and_back() {
    let model = "array [1..30] of int: at = [i * 37 mod 31 + 100 * (i mod 3) | i in 1..30];
        array [1..30] of var 1..30: next; constraint circuit(next);
        solve minimize sum (i in 1..30) ([abs(at[i] - at[j]) | j in 1..30][next[i]]);";
    let places = || (1..=30).map(|city| city * 37 % 31 + 100 * (city % 3));
    assert_proves(model, 2 * (places().max().unwrap() - places().min().unwrap()));
}

#[test]
fn a_fixed_search_is_proved_by_the_relaxation_and_keeps_its_order() {
    // Any three neighbours on a ring must cover a demand. Bounds alone would try almost every value.
    let (size, names) = (18, (0..18).map(|number| format!("x{number}")).collect::<Vec<_>>());
    let mut model: String = names.iter().map(|name| format!("var 0..30: {name};")).collect();
    model += "var 0..999: cost :: output_var;";
    for first in 0..size {
        let [a, b, c] = [0, 1, 2].map(|next| &names[(first + next) % size]);
        model += &format!("constraint int_lin_le([-3,-2,-4],[{a},{b},{c}],-90);");
    }
    let all = names.join(",");
    model += &format!(
        "constraint int_lin_eq([{}-1],[{all},cost],0);
         solve :: int_search([{all}],input_order,indomain_min) minimize cost;",
        "1,".repeat(size)
    );
    let model = lacuna_flatzinc::read(model.as_bytes()).unwrap().model;
    let [relaxed, plain] = [Filtering::Adaptive, Filtering::Basic]
        .map(|filtering| search(&model, &Options { filtering, ..Options::default() }, 300_000));
    let cost = model.goal.cost().unwrap();
    assert_eq!(relaxed.solutions.last().map(|last| last.value(cost)), Some(180));
    assert!(relaxed.is_complete && !plain.is_complete);
    assert!(relaxed.solutions.starts_with(&plain.solutions));
}
