//! The ways to stop keep the best solution, and claim no proof.

use std::io::{BufRead, BufReader, Read, Write};
use std::ops::ControlFlow;
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;

use lacuna_model::Assignment;
use lacuna_portfolio::{Finder, Listener, Options, Outcome, Statistics, solve};
use lacuna_tests::programs::{BINARY, CURRENT, lacuna, run};

/// Pigeons that may stay out, as few as possible: easy to improve, and hopeless to prove. Each clash
/// is stated for rain and for sun, or the relaxation would find its clique and count the holes.
pub(crate) fn pigeons(count: usize, goal: &str) -> String {
    let cell = |pigeon, hole| format!("p{pigeon}_{hole}");
    let mut text = String::from(
        "var 0..1: out :: output_var; var bool: spare; var bool: rain; constraint bool2int(spare,out);\n",
    );
    (0..count * count)
        .for_each(|index| text += &format!("var bool: {};\n", cell(index / count, index % count)));
    for a in 0..count {
        text += &format!(
            "constraint bool_clause([spare,{}],[]);\n",
            (1..count).map(|hole| cell(a, hole)).collect::<Vec<_>>().join(",")
        );
        for (b, hole) in (0..a).flat_map(|b| (1..count).map(move |hole| (b, hole))) {
            let both = format!("{},{}", cell(a, hole), cell(b, hole));
            text += &format!("constraint bool_clause([rain],[{both}]);\n");
            text += &format!("constraint bool_clause([],[rain,{both}]);\n");
        }
    }
    text + "solve :: bool_search([spare],input_order,indomain_max) " + goal + ";"
}

pub(crate) fn start(flags: &[&str], model: &str) -> Child {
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
fn the_time_limit_keeps_the_best_solution_and_claims_no_proof() {
    let ran = lacuna("-t 2000", pigeons(20, "minimize out"));
    assert_eq!((ran.status, &*ran.out), (Some(0), "out = 1;\n----------\n"));
    let ran = lacuna("-t 100", pigeons(20, "satisfy").replace("var 0..1: out", "var 0..0: out"));
    assert_eq!((ran.status, &*ran.out), (Some(0), "=====UNKNOWN=====\n"));
}

#[test]
fn a_negative_time_limit_has_expired() {
    let ran = lacuna("-t -40", pigeons(20, "satisfy").replace("var 0..1: out", "var 0..0: out"));
    assert_eq!((ran.status, &*ran.out, &*ran.errors), (Some(0), "=====UNKNOWN=====\n", ""));
}

#[test]
fn a_hangup_stops_the_run_unless_it_was_ignored_at_the_start() {
    for (treatment, has_stopped) in [("--default-signal=HUP", true), ("--ignore-signal=HUP", false)]
    {
        let mut command = Command::new("env");
        command.arg(treatment).arg(&*BINARY).arg("-");
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        // No pipe holds this much, so the program has set its signals up and is reading.
        input.write_all(&vec![b' '; 4 << 20]).unwrap();
        run(Command::new("sh").args(["-c", &format!("kill -HUP {}", child.id())]), b"");
        if !has_stopped {
            input.write_all(&vec![b' '; 4 << 20]).unwrap();
            input.write_all(b"var 7..7: x :: output_var; solve satisfy;").unwrap();
            drop(input);
        }
        let output = child.wait_with_output().unwrap();
        let expected = if has_stopped { "=====UNKNOWN=====\n" } else { "x = 7;\n----------\n" };
        assert!(output.status.success() && output.stdout == expected.as_bytes(), "{output:?}");
    }
}

#[test]
fn a_signal_keeps_the_best_solution() {
    for (signal, threads) in [("INT", "1"), ("TERM", "2")] {
        let mut child = start(&["-v", "-s", "-p", threads], &pigeons(20, "minimize out"));
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(log.any(|line| line.unwrap().contains("found by")));
        assert!(log.any(|line| line.unwrap().split_whitespace().nth(2) == Some("1")));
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

/// A cycle of sums that push each other up by one, for as good as ever, if the guard holds. It is too
/// long for Fourier-Motzkin elimination.
fn endless_cycle(length: usize, guard: &str) -> String {
    let variables: String = (0..length).map(|i| format!("var int: x{i};")).collect();
    let link = |i: usize| {
        let factors = if i.is_multiple_of(2) { "[2,-3]" } else { "[3,-2]" };
        format!("constraint int_lin_le_imp({factors},[x{i},x{}],-1,{guard});", (i + 1) % length)
    };
    variables + &(0..length).map(link).collect::<String>()
}

#[test]
fn the_time_limit_holds_while_bounds_creep() {
    // Splitting domains refutes a cycle of a few hundred sums in about this time.
    for flags in ["-t 200 -s", "-t 200 -s -p 2"] {
        let ran = lacuna(flags, endless_cycle(4000, "true") + "solve satisfy;");
        assert!(ran.out.starts_with("=====UNKNOWN=====\n%%%mzn-stat: "), "{ran:?}");
    }
}

#[test]
fn the_time_limit_holds_while_the_file_has_yet_to_end() {
    let mut command = Command::new(&*BINARY);
    let mut child = command
        .args(["-t", "100", "-s", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let _open = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    assert!(
        output.status.success() && output.stdout.starts_with(b"=====UNKNOWN=====\n%%%mzn-stat: ")
    );
}

/// After a first solution, the search falls into a propagation that takes more and more memory.
#[test]
fn the_memory_limit_stops_the_run_in_good_order() {
    let model = format!(
        "var 0..1: z :: output_var; var bool: b; {} constraint int_eq_reif(z,1,b);
         solve :: int_search([z],input_order,indomain_min) maximize z;",
        endless_cycle(3000, "b")
    );
    let binary = BINARY.display();
    for script in
        [format!("'{binary}' -s --memory-limit 60 -"), format!("MEMORY_LIMIT=60 '{binary}' -s -")]
    {
        let ran = run(Command::new("sh").args(["-c", &script]), model.as_bytes());
        assert!(ran.out.starts_with("z = 0;\n----------\n%%%mzn-stat: "), "{ran:?}");
        assert!(ran.status == Some(0) && ran.errors.contains("memory limit"), "{ran:?}");
    }
}

#[test]
fn the_memory_limit_of_the_environment_covers_minizinc_too() {
    // MiniZinc keeps the table, of some 80 MiB, and Lacuna never sees it.
    let model = r#"include "globals.mzn"; array [1..10000000] of int: data = [i | i in 1..10000000];
        array [1..21] of var 1..20: hole; var 0..1: out;
        constraint forall (a, b in 1..21 where a < b) (hole[a] != hole[b] \/ out = data[1]);
        solve :: int_search([out], input_order, indomain_max) minimize out;"#;
    let is_stopped = |flags: &str, environment: &str| {
        let mut minizinc = CURRENT.command();
        minizinc.args(["--solver", "lacuna", "--solver-time-limit", "300", "--input-from-stdin"]);
        minizinc.args(flags.split_whitespace()).env("MEMORY_LIMIT", environment);
        let ran = run(&mut minizinc, model.as_bytes());
        assert_eq!(ran.status, Some(0), "{ran:?}");
        ran.errors.contains("stopped at the memory limit")
    };
    assert!(is_stopped("", "70") && !is_stopped("--memory-limit 70", ""));
}

/// Says that memory is short from the start, or never.
struct Pressed(bool, Mutex<u64>);

impl Listener for Pressed {
    fn solution(&self, _: &Assignment, _: Finder) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn progress(&self, statistics: &Statistics) -> ControlFlow<()> {
        *self.1.lock().unwrap() = statistics.kept_nogoods;
        if statistics.failures > 21_000 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn is_short_of_memory(&self) -> bool {
        self.0
    }
}

#[test]
fn a_search_that_is_short_of_memory_keeps_fewer_clauses() {
    let model = lacuna_flatzinc::read(pigeons(14, "minimize out").as_bytes()).unwrap().model;
    let [usual, pressed] = [false, true].map(|is_short| {
        let listener = Pressed(is_short, Mutex::new(0));
        assert_eq!(solve(&model, &Options::default(), &listener), Ok(Outcome::Stopped));
        listener.1.into_inner().unwrap()
    });
    assert!(pressed < usual, "{pressed} against {usual}");
}
