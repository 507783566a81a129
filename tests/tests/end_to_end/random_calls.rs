//! The fourth net, briefly: random calls of the library give the solutions of their definitions.

use std::collections::BTreeSet;
use std::path::Path;

use lacuna_tests::effort;
use lacuna_tests::library::{Verdict, check, round, subject, subjects};
use lacuna_tests::programs::project_path;

/// How often each subject is tried in each version of MiniZinc.
const ROUNDS: u64 = 12;

/// Checks the even seeds, which use a current MiniZinc, or the odd ones, which use the oldest.
fn check_half(half: u64) {
    let seeds = (half..ROUNDS * effort() * round()).step_by(2);
    let (mut crashes, mut with_solutions) = (0, BTreeSet::new());
    for seed in seeds.clone() {
        match check(seed).unwrap_or_else(|model| panic!("seed {seed}:\n{model}")) {
            Verdict::Crashed => crashes += 1,
            Verdict::Right(0) => {}
            Verdict::Right(_) => _ = with_solutions.insert(subject(seed).name),
        }
    }
    assert!(50 * crashes < seeds.count(), "MiniZinc has crashed {crashes} times");
    assert_eq!(with_solutions.len(), subjects().len());
}

#[test]
fn in_a_current_minizinc() {
    check_half(0);
}

#[test]
fn in_the_oldest_minizinc() {
    check_half(1);
}

/// Adds the path of each file under a folder, without its extension.
fn list(root: &Path, folder: &Path, names: &mut BTreeSet<String>) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            list(root, &path, names);
        } else {
            names.insert(path.strip_prefix(root).unwrap().with_extension("").display().to_string());
        }
    }
}

#[test]
fn each_file_of_the_library_has_a_subject() {
    let mut files = BTreeSet::new();
    for root in ["minizinc-lib/lacuna", "minizinc-lib/portable"].map(project_path) {
        list(&root, &root, &mut files);
    }
    // Annotations and `on_restart` have no set of solutions.
    let others = ["chuffed", "gecode", "experimental/on_restart/"];
    files.retain(|file| !others.iter().any(|start| file.starts_with(start)));
    // The random models with floats reach these.
    let on_floats = [
        "fzn_if_then_else_",
        "fzn_piecewise_linear",
        "lacuna_branch",
        "lacuna_segments",
        "redefinitions-2.3.3",
    ];
    files.retain(|file| !on_floats.iter().any(|start| file.starts_with(start)));
    let subjects = subjects();
    let reached = subjects.iter().flat_map(|subject| subject.files.split_whitespace());
    assert_eq!(files, reached.map(str::to_owned).collect());
}
