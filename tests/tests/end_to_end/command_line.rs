//! Flags, output, exit statuses and ways to stop.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};

use lacuna_tests::programs::{BINARY, lacuna, project_path, run};

const CHOICE: &str =
    "var 1..3: x :: output_var; solve :: int_search([x],input_order,indomain_min) satisfy;";
const CLIMB: &str =
    "var 1..3: x :: output_var; solve :: int_search([x],input_order,indomain_min) maximize x;";

/// Pigeons that may stay out, as few as possible: easy to improve, and hopeless to prove.
fn pigeons(count: usize, goal: &str) -> String {
    let cell = |pigeon, hole| format!("p{pigeon}_{hole}");
    let mut text = String::from(
        "var 0..1: out :: output_var; var bool: spare; constraint bool2int(spare,out);\n",
    );
    (0..count * count)
        .for_each(|index| text += &format!("var bool: {};\n", cell(index / count, index % count)));
    for a in 0..count {
        text += &format!(
            "constraint bool_clause([spare,{}],[]);\n",
            (1..count).map(|hole| cell(a, hole)).collect::<Vec<_>>().join(",")
        );
        for (b, hole) in (0..a).flat_map(|b| (1..count).map(move |hole| (b, hole))) {
            text += &format!("constraint bool_clause([],[{},{}]);\n", cell(a, hole), cell(b, hole));
        }
    }
    text + "solve :: bool_search([spare],input_order,indomain_max) " + goal + ";"
}

fn start(flags: &[&str], model: &str) -> Child {
    let mut command = Command::new(&*BINARY);
    let mut child = command
        .args(flags)
        .arg("-")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(model.as_bytes()).unwrap();
    child
}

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
    for flags in ["--no-such-flag", "-t soon", "-p 0"] {
        assert_eq!(lacuna(flags, CHOICE).status, Some(2), "{flags}");
    }
    assert_eq!(run(&mut Command::new(&*BINARY), b"").status, Some(2));
}

#[test]
fn the_time_limit_keeps_the_best_solution_and_claims_no_proof() {
    let ran = lacuna("-t 2000", pigeons(20, "minimize out"));
    assert_eq!((ran.status, &*ran.out), (Some(0), "out = 1;\n----------\n"));
    let ran = lacuna("-t 100", pigeons(20, "satisfy").replace("var 0..1: out", "var 0..0: out"));
    assert_eq!((ran.status, &*ran.out), (Some(0), "=====UNKNOWN=====\n"));
}

#[test]
fn a_signal_keeps_the_best_solution() {
    for (signal, threads) in [("INT", "1"), ("TERM", "2")] {
        let mut child = start(&["-v", "-s", "-p", threads], &pigeons(20, "minimize out"));
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(log.any(|line| line.unwrap().contains("best 1")));
        run(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]), b"");
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success());
        assert!(output.stdout.starts_with(b"out = 1;\n----------\n%%%mzn-stat: "));
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = start(&["-a"], "var 0..1000000000: x :: output_var; solve satisfy;");
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn the_bundled_example_is_solved_the_same_way_each_time() {
    let example = std::fs::read(project_path("examples/house.fzn")).unwrap();
    let [first, second] = [(); 2].map(|()| lacuna("-f -i -s -r 7", &example));
    assert!(first.out.contains("==========\n"));
    assert_eq!(
        (first.solutions(), first.statistic("nodes")),
        (second.solutions(), second.statistic("nodes"))
    );
}
