//! The steps of the Dockerfile, and then the organisers' command.

use std::path::Path;
use std::process::Command;

use lacuna_tests::programs::{CURRENT, profile, project_path, run};

#[test]
fn the_entry_makes_lacuna_the_default_solver() {
    let home = tempfile::tempdir().unwrap();
    let mut install = Command::new(project_path("challenge/install"));
    // Cargo stays where it is, though the home folder moves.
    for (variable, folder) in [("CARGO_HOME", ".cargo"), ("RUSTUP_HOME", ".rustup")] {
        let usual = Path::new(&std::env::var_os("HOME").unwrap()).join(folder);
        install.env(variable, std::env::var_os(variable).unwrap_or(usual.into()));
    }
    install.arg(home.path().join("entry")).env("HOME", home.path()).env("PROFILE", profile());
    let installed = run(&mut install, b"");
    assert_eq!(installed.status, Some(0), "{installed:?}");
    assert!(
        std::fs::read_to_string(project_path("Dockerfile"))
            .unwrap()
            .contains("challenge/install /entry")
    );

    for class in ["", r#", "free-search": true"#, r#", "parallel": 4"#] {
        let (file, common) = (
            home.path().join("class.mpc"),
            r#""output-mode": "dzn", "output-objective": true, "intermediate": true"#,
        );
        std::fs::write(&file, format!("{{{common}{class}}}")).unwrap();
        let mut minizinc = CURRENT.command();
        minizinc.env("HOME", home.path()).env_remove("MZN_SOLVER_PATH");
        minizinc.envs([("NUM_CPUS", "2"), ("MEMORY_LIMIT", "4096")]);
        minizinc.arg("-s").arg(file);
        let ran = run(minizinc.arg(project_path("examples/house.mzn")), b"");
        let (_, rest) = ran.out.split_once("_objective = 32;\n----------\n").unwrap_or_default();
        assert!(rest.contains("==========\n"), "{ran:?}");
        assert!(ran.statistic("differencesCalls").is_some(), "another solver has run: {ran:?}");
    }
}
