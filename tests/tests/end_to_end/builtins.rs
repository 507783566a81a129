//! Each builtin has the meaning that the specification gives it, restated here in Rust.

use std::collections::BTreeSet;

use lacuna_portfolio::Options;
use lacuna_tests::differential::solutions;
use lacuna_tests::programs::{CURRENT, project_path};

/// The values of `x`, `y`, `z` and of `a`, `b`, `c`.
type Meaning = fn([i64; 3], [bool; 3]) -> bool;

/// Checks a call. `tie` says whether the meaning and the Boolean `r` go together.
fn check(call: &str, meaning: Meaning, tie: fn(bool, bool) -> bool) {
    let ints = ["x", "y", "z"].map(|name| format!("var -3..4: {name} :: output_var;")).concat();
    let bools =
        ["a", "b", "c", "r"].map(|name| format!("var bool: {name} :: output_var;")).concat();
    let read = |constraint: &str| {
        lacuna_flatzinc::read(format!("{ints}{bools}{constraint} solve satisfy;").as_bytes())
            .unwrap()
            .model
    };
    let (free, model) = (read(""), read(&format!("constraint {call};")));
    let mut expected = free.brute_force();
    expected.retain(|solution| {
        let values: Vec<_> = free.vars().map(|var| solution.value(var)).collect();
        tie(
            meaning([0, 1, 2].map(|i| values[i]), [3, 4, 5].map(|i| values[i] == 1)),
            values[6] == 1,
        )
    });
    assert!(model.brute_force() == expected, "the direct check of {call}");
    let mut found = solutions(&model, &Options { all_solutions: true, ..Options::default() });
    found.sort();
    assert!(found == expected, "the search on {call}");
}

#[test]
fn tests_and_their_reifications() {
    let tests: [(&str, &str, Meaning); 21] = [
        ("int_eq", "x,y", |[x, y, _], _| x == y),
        ("int_ne", "x,y", |[x, y, _], _| x != y),
        ("int_le", "x,y", |[x, y, _], _| x <= y),
        ("int_lt", "x,2", |[x, ..], _| x < 2),
        ("int_lin_eq", "[2,-3,1],[x,y,z],1", |[x, y, z], _| 2 * x - 3 * y + z == 1),
        ("int_lin_ne", "[2,-3,1],[x,y,z],1", |[x, y, z], _| 2 * x - 3 * y + z != 1),
        ("int_lin_le", "[2,-3,1],[x,y,z],1", |[x, y, z], _| 2 * x - 3 * y + z <= 1),
        ("bool_lin_eq", "[2,-1],[a,b],x", |[x, ..], [a, b, _]| {
            2 * i64::from(a) - i64::from(b) == x
        }),
        ("bool_lin_le", "[2,-1],[a,b],1", |_, [a, b, _]| !a || b),
        ("set_in", "x,{-2,0,1}", |[x, ..], _| [-2, 0, 1].contains(&x)),
        ("bool_eq", "a,b", |_, [a, b, _]| a == b),
        ("bool_not", "a,b", |_, [a, b, _]| a != b),
        ("bool_le", "a,b", |_, [a, b, _]| !a || b),
        ("bool_lt", "a,b", |_, [a, b, _]| !a && b),
        ("bool_clause", "[a,b],[c]", |_, [a, b, c]| a || b || !c),
        ("bool_and", "a,b", |_, [a, b, _]| a && b),
        ("bool_or", "a,b", |_, [a, b, _]| a || b),
        ("bool_xor", "a,b", |_, [a, b, _]| a != b),
        ("array_bool_and", "[a,b,c]", |_, [a, b, c]| a && b && c),
        ("array_bool_or", "[a,b,c]", |_, [a, b, c]| a || b || c),
        ("array_bool_xor", "[a,b,c]", |_, [a, b, c]| a ^ b ^ c),
    ];
    for (name, arguments, meaning) in tests {
        check(&format!("{name}({arguments})"), meaning, |holds, _| holds);
        check(&format!("{name}_reif({arguments},r)"), meaning, |holds, r| holds == r);
        check(&format!("{name}_imp({arguments},r)"), meaning, |holds, r| holds || !r);
    }
}

#[test]
fn functions() {
    let functions: [(&str, Meaning); 20] = [
        ("int_plus(x,y,z)", |[x, y, z], _| x + y == z),
        ("int_times(x,y,z)", |[x, y, z], _| x * y == z),
        ("int_div(x,y,z)", |[x, y, z], _| y != 0 && x / y == z),
        ("int_mod(x,y,z)", |[x, y, z], _| y != 0 && x % y == z),
        ("int_pow(x,y,z)", |[x, y, z], _| {
            if y >= 0 { x.pow(y as u32) == z } else { x != 0 && 1 / x.pow(-y as u32) == z }
        }),
        ("int_pow_fixed(x,2,z)", |[x, _, z], _| x * x == z),
        ("int_abs(x,y)", |[x, y, _], _| x.abs() == y),
        ("int_max(x,y,z)", |[x, y, z], _| x.max(y) == z),
        ("int_min(x,y,z)", |[x, y, z], _| x.min(y) == z),
        ("array_int_maximum(x,[y,z,1])", |[x, y, z], _| y.max(z).max(1) == x),
        ("array_int_minimum(x,[y,z,1])", |[x, y, z], _| y.min(z).min(1) == x),
        ("bool2int(a,x)", |[x, ..], [a, ..]| i64::from(a) == x),
        ("array_int_element(x,[3,-1,3],y)", |[x, y, _], _| {
            [(1, 3), (2, -1), (3, 3)].contains(&(x, y))
        }),
        ("array_var_int_element(x,[z,2],y)", |[x, y, z], _| [(1, z), (2, 2)].contains(&(x, y))),
        ("array_bool_element(x,[true,false],a)", |[x, ..], [a, ..]| {
            [(1, true), (2, false)].contains(&(x, a))
        }),
        ("array_var_bool_element(x,[b,c],a)", |[x, ..], [a, b, c]| {
            [(1, b), (2, c)].contains(&(x, a))
        }),
        ("bool_and(a,b,c)", |_, [a, b, c]| (a && b) == c),
        ("bool_xor(a,b,c)", |_, [a, b, c]| (a != b) == c),
        ("array_bool_and([a,b],c)", |_, [a, b, c]| (a && b) == c),
        ("array_bool_or([a,b],c)", |_, [a, b, c]| (a || b) == c),
    ];
    functions.into_iter().for_each(|(call, meaning)| check(call, meaning, |holds, _| holds));
}

/// A value of a type, as a declaration in MiniZinc's library writes it.
fn sample(declared: &str) -> String {
    if let Some((_, entry)) = declared.split_once("] of ") {
        return format!("[{}]", sample(entry));
    }
    match declared.trim_start_matches("var ") {
        "int" => "1".into(),
        "bool" => "true".into(),
        "set of int" => "{1}".into(),
        other => panic!("no sample of `{other}`"),
    }
}

#[test]
fn every_builtin_that_minizinc_declares_is_read_or_named_in_the_manual() {
    let library = CURRENT.standard_library();
    let mut refused = BTreeSet::new();
    let mut count = 0;
    for entry in std::fs::read_dir(&library).unwrap().map(|entry| entry.unwrap().path()) {
        let name = entry.file_name().unwrap().to_string_lossy();
        if name != "flatzinc_builtins.mzn" && !name.starts_with("redefinitions") {
            continue;
        }
        let text = std::fs::read_to_string(&entry).unwrap();
        for declaration in text.split("\npredicate ").skip(1) {
            let (name, rest) = declaration.split_once('(').unwrap();
            let parameters = rest.split_once(')').unwrap().0;
            // The two that mark a constraint are unfolded by MiniZinc itself.
            if parameters.contains("float") || name.ends_with("_constraint") {
                continue;
            }
            let parameters = parameters.replace("int, int]", "int]").replace("int,int]", "int]");
            let types = parameters.split(',').filter_map(|parameter| parameter.split_once(':'));
            let arguments: Vec<_> = types.map(|(declared, _)| sample(declared.trim())).collect();
            let model = format!("constraint {name}({}); solve satisfy;", arguments.join(","));
            count += 1;
            if lacuna_flatzinc::read(model.as_bytes()).is_err() {
                refused.insert(name.to_owned());
            }
        }
    }
    assert!(count > 60, "{} declares only {count} builtins", library.display());
    let manual = std::fs::read_to_string(project_path("docs/flatzinc.md")).unwrap();
    refused.retain(|name| !manual.contains(&format!("`{name}`")));
    assert_eq!(refused, BTreeSet::new());
}
