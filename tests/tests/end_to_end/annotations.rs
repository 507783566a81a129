//! Other solvers' annotations, and `on_restart`.

use fastrand::Rng;
use lacuna_model::{Pick, Priority, Strategy, Term, ValueChoice, VariableChoice};
use lacuna_tests::differential::{modes, solutions};
use lacuna_tests::programs::{CURRENT, OLDEST, Ran, lacuna};
use lacuna_tests::{effort, random};

fn shown(ran: &Ran) -> String {
    ran.solutions().into_iter().map(str::trim).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_model_for_chuffed_has_its_optimum() {
    let model = r#"include "cumulative.mzn"; include "chuffed.mzn";
        array [1..5] of int: work = [4, 7, 2, 5, 3];
        array [1..5] of var 0..30: start;
        array [1..5] of var 1..2: crew;
        array [1..5] of var int: length = [work[t] * (3 - crew[t]) | t in 1..5];
        constraint cumulative(start, length, crew, 3);
        solve :: priority_search(start, [int_search([start[t], crew[t]], input_order, indomain_min) | t in 1..5],
                                 smallest, complete)
              minimize max (t in 1..5) (start[t] + length[t]);"#;
    for (minizinc, flags) in [(&CURRENT, ""), (&CURRENT, "-f"), (&OLDEST, "")] {
        let ran = minizinc
            .solve(&format!("--solver lacuna --output-mode dzn --output-objective {flags}"), model);
        assert!(
            ran.out.ends_with("_objective = 14;\n----------\n==========\n")
                && ran.errors.is_empty(),
            "{ran:?}"
        );
    }
}

#[test]
fn a_priority_search_runs_the_chosen_branch_to_its_end() {
    let order = |search: &str| {
        let model = format!(
            "var 1..4: a; var 1..4: b; var 1..4: c; var 1..4: d; var 2..5: p; var 3..4: q;
             array [1..4] of var int: x :: output_array([1..4]) = [a,b,c,d];
             constraint fzn_all_different_int(x); solve :: {search} satisfy;"
        );
        let model = model.replace('<', "int_search([").replace('>', "],input_order,indomain_min)");
        lacuna("", model).out.split(['[', ']']).nth(1).unwrap().to_owned()
    };
    for (search, values) in [
        ("priority_search([q,p],[<a,b>,<c,d>],input_order,complete)", "1, 2, 3, 4"),
        ("priority_search([q,p],[<a,b>,<c,d>],smallest,complete)", "3, 4, 1, 2"),
        ("priority_search([p,q],[<a,b>,<c,d>],smallest_largest,complete)", "3, 4, 1, 2"),
        ("priority_search([p,q],[<a,b>,<c,d>],largest_smallest,complete)", "3, 4, 1, 2"),
        ("priority_search([p,7],[<a,b>,<d,c>],first_fail,complete)", "3, 4, 2, 1"),
        ("priority_search([a,c],[seq_search([<a>,<b>]),<c,d>],largest,complete)", "1, 2, 3, 4"),
        (
            "seq_search([<b>,priority_search([q,p],[<a>,priority_search([q,p],[<c>,<d>],smallest,complete)],smallest,complete)])",
            "4, 1, 3, 2",
        ),
    ] {
        assert_eq!(order(search), values, "{search}");
    }
}

#[test]
fn random_priorities_lose_no_solution() {
    use VariableChoice::{DomWDeg, FirstFail, LargestSmallest, MaxRegret, Random, SmallestLargest};
    let choices = [DomWDeg, FirstFail, LargestSmallest, MaxRegret, Random, SmallestLargest];
    for seed in 0..600 * effort() {
        let Ok(instance) = lacuna_flatzinc::read(random::model(seed).as_bytes()) else { continue };
        let (mut model, mut rng) = (instance.model, Rng::with_seed(seed));
        let mut terms: Vec<Term> = model.vars().map(Term::from).collect();
        rng.shuffle(&mut terms);
        let mut choice = || choices[rng.usize(..choices.len())];
        let value = ValueChoice::Assign(Pick::Min);
        let strategy = |terms: &[Term]| Strategy {
            terms: terms.to_vec(),
            sets: None,
            variable: choice(),
            value,
        };
        model.search.strategies = terms.chunks(2).map(strategy).collect();
        let branches: Vec<_> =
            (0..model.search.strategies.len()).map(|place| place..place + 1).collect();
        let delegates = terms[..branches.len()].to_vec();
        model.search.priorities = vec![Priority { delegates, branches, variable: choice() }];

        let summary = |all: &[lacuna_model::Assignment]| match model.goal.cost() {
            Some(cost) => all
                .iter()
                .map(|values| values.value(cost))
                .min()
                .iter()
                .map(i64::to_string)
                .collect(),
            None => all
                .iter()
                .map(|values| instance.output.solution(values))
                .collect::<std::collections::BTreeSet<_>>(),
        };
        for options in modes(seed).take(3) {
            assert_eq!(
                summary(&solutions(&model, &options)),
                summary(&model.brute_force()),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn gecodes_annotations_are_followed_or_ignored_with_one_warning() {
    let model = r#"include "gecode.mzn"; array [1..2] of var 0..9: x; output [show(x)];
        solve :: seq_search([int_search([x[i]], action_max, indomain_max) | i in 1..2])
              :: int_search(x, random, indomain_min) :: relax_and_reconstruct(x, 50, [3, 4]) maximize sum(x);"#;
    for minizinc in [&CURRENT, &OLDEST] {
        let ran = minizinc.solve("--solver lacuna -a", model);
        assert!(shown(&ran).starts_with("[3, 4]") && shown(&ran).ends_with("[9, 9]"), "{ran:?}");
        assert_eq!(ran.errors, "warning: ignoring the unknown annotation `action_max`\n");
    }
}

#[test]
fn chuffeds_assumptions_hold() {
    let model =
        r#"include "chuffed.mzn"; var 0..9: x; solve :: assume([x != 9, x != 8]) maximize x;"#;
    assert_eq!(CURRENT.solve("--solver lacuna", model).solutions(), ["x = 7;\n"]);
}

fn on_restart(flags: &str, items: &str, rule: &str, goal: &str) -> Ran {
    let model = format!(
        r#"include "experimental/on_restart.mzn"; {items} predicate rule() = {rule};
           solve :: on_restart("rule") {goal}; output [show(x)];"#
    );
    CURRENT.solve(&format!("--solver lacuna -a --non-unique {flags}"), &model)
}

#[test]
fn each_function_of_on_restart_has_its_meaning() {
    // MiniZinc drops the declaration of such a variable unless the output reads it.
    let flag = r#"var 0..9: x; var bool: b; output [if fix(b) then " " else "" endif];"#;
    let cases = [
        ("var 0..9: x;", "x = if status() = START then 1 else sol(x) + 3 endif", "1 4 7"),
        ("var 0..9: x;", "x = if status() = START then 2 else 2 * last_val(x) endif", "2 4 8"),
        (
            flag,
            "(b <-> status() != START /\\ not sol(b)) /\\ x = if status() = START then 0 else sol(x) + 1 + 3 * b endif",
            "0 4 5 9",
        ),
        (
            flag,
            "(b <-> status() != START /\\ not last_val(b)) /\\ x = if status() = START then 0 else sol(x) + 1 + 3 * b endif",
            "0 4 5 9",
        ),
        (
            "var 0..9: x;",
            "if status() = START then x = 1 else x / 2 = sol(x / 2) + 2.0 endif",
            "1 5 9",
        ),
        (
            "var 0..9: x;",
            "if status() = START then x = 1 else x / 2 = last_val(x / 2) + 2.0 endif",
            "1 5 9",
        ),
        (
            r#"var 0..9: x; var set of 1..9: s; output [" " | i in fix(s)];"#,
            "s = 1..x /\\ x = if status() = START then 5 else card(sol(s)) + 2 endif",
            "5 7 9",
        ),
    ];
    for ((items, rule, values), flags) in
        cases.into_iter().flat_map(|case| [(case, ""), (case, "-p 2")])
    {
        let ran = on_restart(&format!("{flags} -t 20000"), items, rule, "maximize x");
        assert_eq!(shown(&ran), values, "{rule} {ran:?}");
    }
}

#[test]
fn complete_ends_the_search_and_an_endless_repeat_claims_nothing() {
    let search = ":: int_search([x], input_order, indomain_min) maximize x";
    let ran = on_restart("", "var 0..9: x;", "x > 2 -> complete()", search);
    assert!(shown(&ran) == "0 1 2 3" && ran.out.ends_with("==========\n"), "{ran:?}");
    let ran = on_restart(
        "",
        "var 0..9: x;",
        "(status() = UNSAT -> complete()) /\\ (status() = SAT -> x <= 4)",
        search,
    );
    assert!(shown(&ran) == "0 1 2 3 4" && ran.out.ends_with("==========\n"), "{ran:?}");
    let ran = on_restart("", "var 0..9: x;", "basic_lns(x = sol(x))", search);
    assert!(ran.out == "0\n----------\n" && ran.errors.contains("for ever"), "{ran:?}");
}

#[test]
fn random_and_alternating_neighbourhoods_reach_the_optimum() {
    let search = ":: int_search(x, input_order, indomain_min) maximize sum(x)";
    for rule in [
        "basic_lns(forall (i in 1..4) (uniform_on_restart(1, 4) > 1 -> x[i] = sol(x[i])))",
        "basic_lns(forall (i in 1..4) (uniform_on_restart(0.0, 1.0) > 0.25 -> x[i] = sol(x[i])))",
        "let { var 0..4: turn } in turn = (if status() = START then 0 else last_val(turn) mod 4 + 1 endif) /\\
         forall (i in 1..4) (turn > 0 /\\ turn != i -> x[i] = sol(x[i]))",
    ] {
        let ran = on_restart("-t 20000", "array [1..4] of var 0..5: x;", rule, search);
        assert!(ran.out.ends_with("[5, 5, 5, 5]\n----------\n==========\n"), "{rule} {ran:?}");
    }
}
