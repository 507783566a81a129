//! Each set builtin has the meaning that the specification gives it, restated here in Rust.

use std::collections::BTreeSet;

use lacuna_tests::programs::{CURRENT, OLDEST, lacuna};

/// Its order is that of sorted lists, as FlatZinc's is.
type Set = BTreeSet<i64>;
/// The values of `a`, `b`, `c` and `x`.
type Meaning = fn(&Set, &Set, &Set, i64) -> bool;

fn subsets(elements: [i64; 3]) -> impl Iterator<Item = Set> + Clone {
    (0..8).map(move |mask| {
        (0..3).filter(|bit| mask >> bit & 1 == 1).map(|bit| elements[bit]).collect()
    })
}

fn show(set: &Set) -> String {
    match (set.first(), set.last()) {
        (Some(a), Some(b)) if a < b && b - a + 1 == set.len() as i64 => format!("{a}..{b}"),
        _ => format!("{set:?}").replace(' ', ""),
    }
}

/// Checks a call. `tie` says whether the meaning and the Boolean `r` go together.
fn check(call: &str, meaning: Meaning, tie: fn(bool, bool) -> bool) {
    let mut expected = Vec::new();
    for (a, b) in subsets([1, 2, 3]).flat_map(|a| subsets([0, 2, 3]).map(move |b| (a.clone(), b))) {
        for (c, x) in subsets([1, 2, 4]).flat_map(|c| (0..=3).map(move |x| (c.clone(), x))) {
            let holds = meaning(&a, &b, &c, x);
            let [a, b, c] = [&a, &b, &c].map(show);
            let results = [false, true].into_iter().filter(|&r| tie(holds, r));
            expected.extend(
                results.map(|r| format!("a = {a};\nb = {b};\nc = {c};\nx = {x};\nr = {r};\n")),
            );
        }
    }
    let variables =
        ["set of 1..3: a", "set of {0,2,3}: b", "set of {1,2,4}: c", "0..3: x", "bool: r"];
    let variables = variables.map(|variable| format!("var {variable} :: output_var;")).concat();
    let ran = lacuna("-a", format!("{variables} constraint {call}; solve satisfy;"));
    let mut found = ran.solutions();
    found.sort_unstable();
    expected.sort_unstable();
    assert!(found == expected && !found.is_empty(), "{call}: {}", ran.errors);
}

#[test]
fn tests_and_their_reifications() {
    let tests: [(&str, &str, Meaning); 10] = [
        ("set_in", "x,a", |a, _, _, x| a.contains(&x)),
        ("set_in", "2,b", |_, b, _, _| b.contains(&2)),
        ("set_eq", "a,b", |a, b, _, _| a == b),
        ("set_ne", "a,b", |a, b, _, _| a != b),
        ("set_subset", "a,b", |a, b, _, _| a.is_subset(b)),
        ("set_superset", "a,b", |a, b, _, _| a.is_superset(b)),
        ("set_le", "a,b", |a, b, _, _| a <= b),
        ("set_lt", "a,c", |a, _, c, _| a < c),
        ("set_lt", "{1,3},c", |_, _, c, _| Set::from([1, 3]) < *c),
        ("set_subset", "c,1..2", |_, _, c, _| !c.contains(&4)),
    ];
    for (name, arguments, meaning) in tests {
        check(&format!("{name}({arguments})"), meaning, |holds, _| holds);
        check(&format!("{name}_reif({arguments},r)"), meaning, |holds, r| holds == r);
        check(&format!("{name}_imp({arguments},r)"), meaning, |holds, r| holds || !r);
    }
}

#[test]
fn functions() {
    let functions: [(&str, Meaning); 7] = [
        ("set_card(a,x)", |a, _, _, x| a.len() as i64 == x),
        ("set_union(a,b,c)", |a, b, c, _| a | b == *c),
        ("set_intersect(a,b,c)", |a, b, c, _| a & b == *c),
        ("set_diff(a,b,c)", |a, b, c, _| a - b == *c),
        ("set_symdiff(a,b,c)", |a, b, c, _| a ^ b == *c),
        ("array_set_element(x,[{},1..2,{3}],c)", |_, _, c, x| {
            (x == 1 && c.is_empty()) || (x == 2 && *c == [1, 2].into())
        }),
        ("array_var_set_element(x,[a,b],c)", |a, b, c, x| (x == 1 && a == c) || (x == 2 && b == c)),
    ];
    functions.into_iter().for_each(|(call, meaning)| check(call, meaning, |holds, _| holds));
}

#[test]
fn arrays_aliases_and_json() {
    let text = "var set of 1..3: s; var set of 2..3: t = s; constraint set_card(t,2);
        array [1..2] of var set of int: both :: output_array([1..2]) = [s,{5,7}]; solve satisfy;";
    assert_eq!(lacuna("-a", text).solutions(), ["both = array1d(1..2, [2..3, {5,7}]);\n"]);
    let json = r#"{"variables": {"s": {"type": "set of int", "domain": [[1, 2]]}}, "output": ["s"], "arrays": {},
        "constraints": [{"id": "set_eq", "args": ["s", {"set": [[2, 2]]}]}], "solve": {"method": "satisfy"}}"#;
    assert_eq!(lacuna("-a", json).solutions(), ["s = {2};\n"]);
}

#[test]
fn set_search_is_followed() {
    let first = |choices: &str| {
        let model = format!(
            "var set of 1..3: s :: output_var; var set of 2..3: t :: output_var; var set of 1..3: u;
             constraint set_symdiff(s,t,u); constraint set_eq(u,2..3); constraint set_card(t,1);
             solve :: set_search([s,t],{choices},complete) satisfy;"
        );
        lacuna("", model).solutions().concat().replace('\n', "")
    };
    assert_eq!(first("input_order,indomain_min"), "s = {2};t = {3};");
    assert_eq!(first("input_order,indomain_max"), "s = {3};t = {2};");
    assert_eq!(first("input_order,outdomain_min"), "s = {3};t = {2};");
    assert_eq!(first("input_order,outdomain_max"), "s = {2};t = {3};");

    let model = "var set of 1..3: s :: output_var; var set of 3..4: t :: output_var;
        constraint set_intersect(s,t,{}); solve :: set_search([s,t],first_fail,indomain_min,complete) satisfy;";
    assert_eq!(lacuna("", model).solutions(), ["s = 1..2;\nt = 3..4;\n"]);
}

#[test]
fn sets_reach_the_solver_as_sets() {
    for minizinc in [&CURRENT, &OLDEST] {
        let solve = |model| minizinc.solve("--solver lacuna", model).out;
        let order = "var set of 1..2: t; var 0..1: c; constraint c = bool2int({} <= t);
            solve minimize c; output [show(c)];";
        assert_eq!(solve(order), "1\n----------\n==========\n");
        let search = "var set of 1..3: s;
            solve :: set_search([s], input_order, indomain_max, complete) satisfy;";
        assert_eq!(solve(search), "s = 1..3;\n----------\n");

        let sparse = "var set of {1, 1000, 1000000}: s; constraint card(s) = 2;";
        let ran = minizinc.solve("--solver lacuna -a -s", sparse);
        assert_eq!(ran.solutions().len(), 3);
        assert!(ran.statistic("variables").unwrap().parse::<u32>().unwrap() <= 4, "{ran:?}");
        let flat =
            minizinc.solve("--solver lacuna -c --output-fzn-to-stdout --no-output-ozn", sparse);
        assert!(flat.out.contains("set_card") && flat.out.len() < 1000, "{flat:?}");
    }
}
