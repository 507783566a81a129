//! Through real MiniZinc: each constraint, plain and negated, has the solutions that Gecode finds on
//! the decompositions.

use lacuna_tests::programs::{CURRENT, MiniZinc, OLDEST, Ran};

const TASKS: &str =
    "array [0..2] of var -1..2: s; array [0..2] of var 0..2: d; constraint d[0] = 2;";
const OPTIONAL: &str = "array [0..2] of var opt 0..2: s; array [0..2] of var 0..2: d; constraint d[0] = 2 /\\ d[1] < 2;";
const PARENT: &str =
    "array [1..2] of var opt 1..3: s; array [1..2] of var 0..1: d; var opt 0..2: p; var 0..2: l;";

fn sorted(ran: &Ran) -> Vec<&str> {
    assert!(ran.out.ends_with("=====\n") && !ran.out.contains("ERROR"), "{ran:?}");
    let mut solutions = ran.solutions();
    solutions.sort_unstable();
    solutions
}

fn model(variables: &str, constraint: &str) -> String {
    format!("include \"globals.mzn\"; include \"lacuna.mzn\"; {variables} constraint {constraint};")
}

/// Also checks that the constraint reaches the solver whole.
fn compare_plain(minizinc: &MiniZinc, variables: &str, call: &str, native: &str) -> Ran {
    let model = model(variables, call);
    let plain = minizinc.solve("--solver lacuna -a", &model);
    assert!(!plain.solutions().is_empty(), "{plain:?}");
    assert_eq!(sorted(&plain), sorted(&minizinc.second_opinion("-a", &model)), "{call}");
    let flat = minizinc.solve("--solver lacuna -c --output-fzn-to-stdout --no-output-ozn", &model);
    assert!(flat.out.contains(native), "{call} does not become {native}");
    plain
}

/// Also checks that its negation has the rest.
fn compare(minizinc: &MiniZinc, variables: &str, call: &str, native: &str) {
    let plain = compare_plain(minizinc, variables, call, native);
    let [negated, free] = [&format!("not {call}"), "true"]
        .map(|constraint| minizinc.solve("--solver lacuna -a", &model(variables, constraint)));
    let mut both = [sorted(&plain), sorted(&negated)].concat();
    both.sort_unstable();
    assert!(both == sorted(&free), "not {call}");
}

fn scheduling_globals(minizinc: &MiniZinc) {
    for (variables, suffix) in [(TASKS, ""), (OPTIONAL, "_opt")] {
        compare(minizinc, variables, "disjunctive(s, d)", &format!("_disjunctive{suffix}"));
        compare(
            minizinc,
            variables,
            "disjunctive_strict(s, d)",
            &format!("_disjunctive_strict{suffix}"),
        );
        let variables = format!("{variables} var 0..3: r; var 1..2: c;");
        compare(
            minizinc,
            &variables,
            "cumulative(s, d, array1d(0..2, [1, r, 1]), c)",
            &format!("_cumulative{suffix}"),
        );
    }
    compare(minizinc, PARENT, "span(p, l, s, d)", "lacuna_span");
    compare(minizinc, PARENT, "alternative(p, l, s, d)", "lacuna_alternative");
}

fn catalogue(minizinc: &MiniZinc) {
    let instants = "var 1..3: m; array [1..2] of var 0..4: v; array [1..2] of var 1..6: r;";
    compare(
        minizinc,
        instants,
        "calendar([m, m], v, r, [false, true], [{2, 4, 5}, {}])",
        "lacuna_calendar",
    );
    compare(
        minizinc,
        instants,
        "calendar([m, 3], v, r, [true, false], [3, 1], [1..2, {3}])",
        "lacuna_calendar",
    );
    compare(minizinc, TASKS, "track(2, [7, 4, 4], s, [s[i] + d[i] | i in 0..2])", "lacuna_track");
    let limited = format!("{TASKS} var 2..3: l;");
    compare(minizinc, &limited, "sliding_time_window(3, l, s, d)", "lacuna_sliding_time_window");
    compare(minizinc, &limited, "interval_and_sum(2, s, d, l)", "lacuna_interval_and_sum");
}

fn other_globals(minizinc: &MiniZinc) {
    let nodes = "array [2..5] of var 2..5: x;";
    compare(minizinc, nodes, "all_different(x)", "fzn_all_different_int");
    compare(
        minizinc,
        "array [2..3] of var 0..2: x; array [0..1] of var 1..3: y;",
        "inverse(x, y)",
        "lacuna_inverse",
    );
    let boxes = "array [1..3] of var 0..1: x; array [1..3] of var 0..1: y; var 0..2: w;";
    compare(minizinc, boxes, "diffn(x, y, [1, w, 2], [1, 1, 1])", "fzn_diffn");
    compare(
        minizinc,
        "array [1..2] of var 0..3: x;",
        "table(x, [| 1, 2 | 3, 2 | 0, 0 | 9, 1 |])",
        "lacuna_table",
    );
    // MiniZinc cannot negate all of these in all versions.
    let automaton = "[| 1, 2, 0 | 0, 2, 1 |]";
    let plain = [
        (nodes, "circuit(x)".into(), "lacuna_circuit"),
        (nodes, "subcircuit(x)".into(), "lacuna_subcircuit"),
        (boxes, "diffn_nonstrict(x, y, [1, w, 2], [1, 2, 1])".into(), "fzn_diffn_nonstrict"),
        (
            "array [1..2] of var bool: x;",
            "table(x, [| true, false | true, true |])".into(),
            "lacuna_table",
        ),
        (
            nodes,
            format!("regular([i - 2 | i in x], 2, 3, {automaton}, 1, {{2}})"),
            "lacuna_regular",
        ),
        (
            nodes,
            format!("regular(x, 2, 3..5, array2d(1..2, 3..5, {automaton}), 1, {{2}})"),
            "lacuna_regular",
        ),
    ];
    for (variables, call, native) in plain {
        compare_plain(minizinc, variables, &call, native);
    }
}

#[test]
fn other_globals_in_a_current_minizinc() {
    other_globals(&CURRENT);
}

#[test]
fn other_globals_in_the_oldest_minizinc() {
    other_globals(&OLDEST);
}

#[test]
fn scheduling_globals_in_a_current_minizinc() {
    scheduling_globals(&CURRENT);
}

#[test]
fn scheduling_globals_in_the_oldest_minizinc() {
    scheduling_globals(&OLDEST);
}

#[test]
fn catalogue_in_a_current_minizinc() {
    catalogue(&CURRENT);
}

#[test]
fn catalogue_in_the_oldest_minizinc() {
    catalogue(&OLDEST);
}

#[test]
fn cumulatives() {
    for (variables, native) in [(TASKS, "fzn_cumulatives"), (OPTIONAL, "lacuna_cumulatives_opt")] {
        let variables = format!("{variables} var 3..4: m; constraint d[2] = 1;");
        let cases = [("2, 1, 2", "upper", "2, 1"), ("2, -1, 1", "lower", "1, 0")];
        for (demands, side, bounds) in cases {
            // MiniZinc's own decomposition of the optional form needs arrays that count from 1.
            let tasks = format!("array1d(s), array1d(d), [{demands}], [3, m, 3]");
            let call = format!("cumulatives({tasks}, {side}_bound: array1d(3..4, [{bounds}]))");
            compare(&CURRENT, &variables, &call, native);
        }
    }
}

#[test]
fn a_reified_cumulative_charges_nothing_to_an_empty_task_on_a_long_horizon() {
    let model =
        "include \"globals.mzn\"; var 0..9000: s; var opt 0..9000: t; var bool: a; var bool: b;
        constraint a <-> cumulative([s, 0, 0], [0, 5, 5], [9, 1, 1], 2);
        constraint b <-> cumulative([t, 0, 0], [0, 5, 5], [9, 1, 1], 2); constraint not (a /\\ b);";
    assert_eq!(CURRENT.solve("--solver lacuna", model).out, "=====UNSATISFIABLE=====\n");
}

#[test]
fn set_variables_and_a_model_that_sets_absent_zero_compile() {
    let model = "var set of 1..3: x; constraint card(x) = 2 /\\ 2 in x; var opt 1..1: y; mzn_absent_zero = true;";
    assert_eq!(CURRENT.solve("--solver lacuna -a", model).solutions().len(), 4);
}

#[test]
fn modelling_errors_name_the_constraint_and_the_argument() {
    let errors = [
        ("track(0, [1], [x], [x])", "track: n_trails"),
        ("track(1, [1], [x], [x, x])", "track: end"),
        ("setup_sequence([x], [1, 1], [1], [| 0 |])", "setup_sequence: duration"),
        ("setup_sequence([x], [1], [1, 1], [| 0 |])", "setup_sequence: family and"),
        ("setup_sequence([x], [1], [2], [| 0 |])", "setup_sequence: family has"),
        ("setup_sequence([x], [1], [1], [| -1 |])", "setup_sequence: setup"),
        ("setup_sequence([x], [1], [1], [| 0 |], [x, x])", "setup_sequence: next"),
        (
            "not setup_sequence([x, x], [0, 0], [1, 1], [| 0 |])",
            "setup_sequence: where it may be false",
        ),
        ("reservoir([x], [1, 1], 0, 0, 1)", "reservoir: change"),
        ("batches([x], [1, 1], [1], [1], 1)", "batches: duration"),
        ("batches([x], [1], [1, 1], [1], 1)", "batches: family"),
        ("batches([x], [1], [1], [1, 1], 1)", "batches: size and"),
        ("batches([x], [1], [1], [-1], 1)", "batches: size must"),
        ("batches([x], [1], [1], [1], -1)", "batches: capacity"),
        ("end_after_work(1, x, 1, [{m} | m in 1..0]) = x", "end_after_work: unavailable"),
        ("sliding_time_window(0, 1, [x], [1])", "sliding_time_window: window_size"),
        ("sliding_time_window(1, 1, [x], [1, 1])", "sliding_time_window: duration"),
        ("interval_and_sum(0, [x], [1], 1)", "interval_and_sum: interval_size"),
        ("interval_and_sum(1, [x], [1, 1], 1)", "interval_and_sum: height"),
        ("calendar([1], [x], [x, x], [true], [{1}])", "calendar: real"),
        ("calendar([1], [x], [x], [true], [1, 1], [{1}, {2}])", "calendar: id"),
    ];
    let files = ["lacuna", "setup_sequence", "reservoir", "batches", "end_after_work"];
    let includes = files.map(|file| format!("include \"{file}.mzn\";")).concat();
    for (call, message) in errors {
        let ran = CURRENT
            .solve("--solver lacuna", &format!("{includes} var 0..3: x; constraint {call};"));
        assert!(ran.status != Some(0) && ran.errors.contains(message), "{ran:?}");
    }
}

#[test]
fn install_asks_for_json_only_where_minizinc_takes_it() {
    let asks = |minizinc: &MiniZinc| {
        std::fs::read_to_string(minizinc.installed("solvers/lacuna.msc"))
            .unwrap()
            .contains("inputType")
    };
    assert!(asks(&CURRENT) && !asks(&OLDEST));
}

#[test]
fn flatzinc_from_the_standard_library_gives_the_same_solutions() {
    let model = model(
        TASKS,
        "cumulative(s, d, array1d(0..2, [1, 2, 1]), 2) /\\ all_different(s) /\\ card({s[1], 0}) = 2",
    )
    .replace("include \"lacuna.mzn\";", "");
    for minizinc in [&*CURRENT, &*OLDEST] {
        let [native, standard] = ["", "-G std"]
            .map(|flags| minizinc.solve(&format!("--solver lacuna -a {flags}"), &model));
        assert!(
            native.solutions().len() > 10 && sorted(&native) == sorted(&standard),
            "{standard:?}"
        );
    }
}
