//! Flags, output and exit statuses.

use std::process::Command;

use lacuna_tests::programs::{BINARY, CURRENT, lacuna, project_path, run};

use crate::stopping::pigeons;

const CHOICE: &str =
    "var 1..3: x :: output_var; solve :: int_search([x],input_order,indomain_min) satisfy;";
const CLIMB: &str =
    "var 1..3: x :: output_var; solve :: int_search([x],input_order,indomain_min) maximize x;";

#[test]
fn how_many_solutions_are_printed() {
    assert_eq!(lacuna("", CHOICE).out, "x = 1;\n----------\n");
    assert_eq!(lacuna("-n 2", CHOICE).out, "x = 1;\n----------\nx = 2;\n----------\n");
    for flags in ["-a", "-n 5", "-a -p 2"] {
        let ran = lacuna(flags, CHOICE);
        assert!(
            ran.solutions().len() == 3 && ran.out.ends_with("----------\n==========\n"),
            "{flags}"
        );
    }
    assert_eq!(lacuna("", CLIMB).out, "x = 3;\n----------\n==========\n");
    assert_eq!(lacuna("-i", CLIMB).solutions(), ["x = 1;\n", "x = 2;\n", "x = 3;\n"]);
    assert_eq!(lacuna("-a", CLIMB).out, lacuna("-i", CLIMB).out);
}

#[test]
fn arrays_keep_their_index_sets() {
    let model = "var bool: b; array [1..2] of var bool: a :: output_array([0..0,3..4]) = [b,true];
        array [1..0] of var int: e :: output_array([1..0]) = []; constraint bool_eq(b,false); solve satisfy;";
    assert_eq!(
        lacuna("", model).solutions(),
        ["a = array2d(0..0, 3..4, [false, true]);\ne = array1d(1..0, []);\n"]
    );
}

#[test]
fn json_gives_the_same_as_text() {
    let json = r#"{"variables": {"x": {"type": "int", "domain": [[1, 3]]}}, "arrays": {}, "output": ["x"],
        "constraints": [{"id": "int_ne", "args": ["x", 3]}], "solve": {"method": "maximize", "objective": "x"}}"#;
    assert_eq!(lacuna("", json).out, "x = 2;\n----------\n==========\n");
}

#[test]
fn statistics_have_the_standard_names() {
    let ran = lacuna("-s", CLIMB);
    for name in [
        "nodes",
        "failures",
        "restarts",
        "variables",
        "propagations",
        "peakDepth",
        "nogoods",
        "initTime",
        "solveTime",
    ] {
        assert!(ran.statistic(name).is_some_and(|value| value.parse::<f64>().is_ok()), "{name}");
    }
    assert_eq!([ran.statistic("objective"), ran.statistic("objectiveBound")], [Some("3"); 2]);
    assert!(ran.out.ends_with("%%%mzn-stat-end\n"));
}

#[test]
fn bad_usage_exits_with_2() {
    for flags in [
        "--no-such-flag",
        "-t soon",
        "-p 1025",
        "--relative-gap nan",
        "--absolute-gap=-1",
        "--absolute-gap inf",
        "--memory-limit much",
    ] {
        assert_eq!(lacuna(flags, CHOICE).status, Some(2), "{flags}");
    }
    assert_eq!(run(&mut Command::new(&*BINARY), b"").status, Some(2));
}

#[test]
fn zero_threads_means_one_for_each_core() {
    let cores = std::thread::available_parallelism().unwrap().get();
    for (allowed, expected) in [("4", cores.min(4)), ("1", 1)] {
        let mut child = Command::new(&*BINARY);
        child.args(["-v", "-p", "0", "-"]).env("NUM_CPUS", allowed);
        let ran = run(&mut child, pigeons(9, "minimize out").as_bytes());
        assert!(ran.out.ends_with("==========\n"), "{ran:?}");
        // The log lists the workers only if there are several.
        assert_eq!(ran.errors.matches(" worker ").count().max(1), expected, "{ran:?}");
    }
}

#[test]
fn one_thread_and_one_seed_give_the_same_search() {
    let model = std::fs::read_to_string(project_path("examples/roster.mzn")).unwrap();
    let roster =
        CURRENT.solve("--solver lacuna -c --output-fzn-to-stdout --no-output-ozn", &model).out;
    // The chart's message comes first.
    let roster = roster.split_once('\n').unwrap().1.to_owned();
    let house = std::fs::read_to_string(project_path("examples/house.fzn")).unwrap();
    for flatzinc in [house, roster, pigeons(9, "minimize out")] {
        let [first, second] = [(); 2].map(|()| lacuna("-f -i -r 7", &flatzinc));
        assert!(first.out.ends_with("==========\n") && first.out == second.out);
        let [first, second] = [(); 2].map(|()| {
            let out = lacuna("-f -s -r 7", &flatzinc).out;
            out.lines()
                .filter(|line| !line.contains("Time=") && !line.contains("Mem="))
                .collect::<String>()
        });
        assert_eq!(first, second);
    }
}

#[test]
fn a_warm_start_gives_the_first_solution_of_a_listing() {
    let model = "var 1..5: x :: output_var; var 1..5: y :: output_var; constraint int_ne(x, y);
        solve :: warm_start([x, y], [4, 2]) satisfy;";
    for (flags, count) in [("", 1), ("-n 2", 2), ("-a", 20), ("-a -f", 20)] {
        let ran = lacuna(flags, model);
        assert_eq!((ran.solutions()[0], ran.solutions().len()), ("x = 4;\ny = 2;\n", count));
    }
}

#[test]
fn a_solutions_statistics_come_before_its_separator() {
    let ran = lacuna("-i -s", CLIMB);
    assert_eq!(ran.solutions().len(), 3);
    for (solution, value) in ran.solutions().into_iter().zip(1..) {
        assert!(solution.starts_with(&format!("x = {value};\n%%%mzn-stat: ")), "{solution}");
        assert!(solution.contains(&format!(" objective={value}\n")), "{solution}");
        assert!(solution.ends_with("%%%mzn-stat-end\n"), "{solution}");
    }
}
