//! Several ranks on this machine, under Open MPI's `mpirun`.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

fn start(ranks: usize, flags: &str, model: &str) -> Child {
    let mut command = Command::new("mpirun");
    command.args(["--oversubscribe", "--bind-to", "none", "--mca", "btl", "self,vader"]);
    command.args(["-n", &ranks.to_string(), env!("CARGO_BIN_EXE_fzn-lacuna")]);
    command.args(flags.split_whitespace()).arg("-");
    // Containers run their tests as root.
    command.env("OMPI_ALLOW_RUN_AS_ROOT", "1").env("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1");
    let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = child.expect("this test needs Open MPI's `mpirun`");
    child.stdin.take().unwrap().write_all(model.as_bytes()).unwrap();
    child
}

/// The exit status, the output and the log.
fn run(ranks: usize, flags: &str, model: &str) -> (Option<i32>, String, String) {
    let output = start(ranks, flags, model).wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code(), text(output.stdout), text(output.stderr))
}

/// The shortest ruler whose marks are all at different distances.
fn ruler(marks: usize) -> String {
    let mut text = String::from("var 0..0: m0;");
    let (mut constraints, mut distances) = (String::new(), Vec::new());
    for mark in 1..marks {
        let shown = if mark + 1 == marks { ":: output_var" } else { "" };
        text += &format!("var 0..2000: m{mark} {shown};");
        for other in 0..mark {
            let distance = format!("d{other}_{mark}");
            text += &format!("var 1..2000: {distance};");
            constraints += &format!("constraint int_plus(m{other},{distance},m{mark});");
            distances.push(distance);
        }
    }
    let (all, last) = (distances.join(","), marks - 1);
    format!("{text}{constraints}constraint fzn_all_different_int([{all}]); solve minimize m{last};")
}

#[test]
fn the_first_rank_prints_the_optimum_once() {
    for (ranks, flags) in [(2, "-v"), (4, "-v -p 2")] {
        let (status, out, log) = run(ranks, flags, &ruler(8));
        assert_eq!((status, &*out), (Some(0), "m7 = 34;\n----------\n==========\n"), "{log}");
        assert_eq!(log.matches("has sent and received").count(), ranks, "{log}");
        assert!(log.contains("Rank 0 has done"), "{log}");
    }
}

#[test]
fn a_listing_a_refutation_and_bad_input_end_all_ranks() {
    let listed = run(3, "-a", "var 1..2: x :: output_var; solve satisfy;");
    assert_eq!((listed.0, listed.1.matches("----------").count()), (Some(0), 2), "{listed:?}");
    let refuted = run(3, "", "var 1..2: x; constraint int_lt(x,x); solve satisfy;");
    assert_eq!((refuted.0, &*refuted.1), (Some(0), "=====UNSATISFIABLE=====\n"), "{refuted:?}");
    let refused = run(3, "", "var 1..2: x; constraint nonsense(x); solve satisfy;");
    assert_eq!((refused.0, refused.2.matches("`nonsense`").count()), (Some(1), 1), "{refused:?}");
}

#[test]
fn under_another_librarys_launcher_only_the_first_rank_prints() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/house.fzn");
    for rank in ["0", "1"] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fzn-lacuna"));
        command.arg(path).envs([("PMI_RANK", rank), ("PMI_SIZE", "2"), ("OMPI_MCA_btl", "self")]);
        let output = command.output().unwrap();
        let log = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{log}");
        assert_eq!(output.stdout.ends_with(b"==========\n"), rank == "0");
        assert_eq!(log.contains("only the first rank searches"), rank == "0", "{log}");
    }
}

#[test]
fn an_only_rank_does_not_start_mpi() {
    let (status, out, log) = run(1, "-v", &ruler(5));
    assert_eq!((status, &*out), (Some(0), "m4 = 11;\n----------\n==========\n"), "{log}");
    assert!(!log.contains("has sent and received"), "{log}");
}

#[test]
fn the_time_limit_claims_no_proof() {
    let (status, out, log) = run(3, "-t 3000", &ruler(16));
    assert!(status == Some(0) && out.ends_with(";\n----------\n"), "{out}{log}");
}

/// The best value in a line of the log.
fn logged_value(line: &str) -> Option<u32> {
    let words: Vec<_> = line.split_whitespace().collect();
    words.get(1)?.parse::<f64>().ok().filter(|_| words[1].contains('.'))?;
    words.get(2)?.parse().ok()
}

/// The processes that `mpirun` has started, in order of rank.
fn ranks_of(launcher: &Child) -> Vec<String> {
    let id = launcher.id();
    let children = std::fs::read_to_string(format!("/proc/{id}/task/{id}/children")).unwrap();
    children.split_whitespace().map(String::from).collect()
}

#[test]
fn a_signal_or_a_killed_rank_loses_no_solution() {
    let effort = std::env::var("LACUNA_EFFORT").map_or(1, |text| text.parse().unwrap());
    for round in 0..4 * effort {
        let mut launcher = start(3, "-v", &ruler(16));
        let mut log = BufReader::new(launcher.stderr.take().unwrap()).lines().map(Result::unwrap);
        let first = log.find_map(|line| logged_value(&line)).unwrap();
        // The first solution comes while MPI is still starting.
        std::thread::sleep(Duration::from_millis(fastrand::u64(..800)));
        let (signal, victim) = match round % 4 {
            0 => ("INT", launcher.id().to_string()),
            1 => ("TERM", ranks_of(&launcher)[0].clone()),
            rank => ("KILL", ranks_of(&launcher)[rank - 1].clone()),
        };
        Command::new("sh").args(["-c", &format!("kill -{signal} {victim}")]).status().unwrap();
        let best = log.filter_map(|line| logged_value(&line)).fold(first, u32::min);
        let mut out = String::new();
        launcher.stdout.take().unwrap().read_to_string(&mut out).unwrap();
        launcher.wait().unwrap();
        assert_eq!(out, format!("m15 = {best};\n----------\n"), "{signal} in round {round}");
    }
}
