//! `install` and `uninstall`, and the programs that use what they write.

use std::process::Command;

use lacuna_tests::programs::{BINARY, CURRENT, OLDEST, project_path, run};
use serde_json::Value;

#[test]
fn install_and_uninstall_say_what_they_do_and_are_safe_to_repeat() {
    let home = tempfile::Builder::new().prefix("é and spaces").tempdir().unwrap();
    let (folder, command) = (home.path().join(".minizinc"), |word| {
        let ran = run(Command::new(&*BINARY).arg(word).env("HOME", home.path()), b"");
        assert_eq!(ran.status, Some(0), "{ran:?}");
        ran.out
    });
    let (library, file) = (folder.join("lacuna"), folder.join("solvers/lacuna.msc"));
    for _ in 0..2 {
        assert_eq!(
            command("install"),
            format!("Wrote {}\nWrote {}\n", library.display(), file.display())
        );
    }
    let other = folder.join("solvers/other.msc");
    std::fs::write(&other, "{}").unwrap();
    assert_eq!(
        command("uninstall"),
        format!("Removed {}\nRemoved {}\n", file.display(), library.display())
    );
    assert!(!file.exists() && !library.exists() && other.exists());
    assert!(command("uninstall").starts_with("Nothing to remove"));
}

#[test]
fn minizinc_lists_lacunas_own_flags_and_passes_their_defaults_on() {
    for minizinc in [&*CURRENT, &*OLDEST] {
        let listed = run(minizinc.command().args(["--solver-json", "lacuna"]), b"");
        let configuration: Value = serde_json::from_str(&listed.out).unwrap();
        let flags = configuration["extraFlags"].as_array().unwrap();
        assert_eq!(flags.len(), 7);
        let mut words = String::from("--solver lacuna");
        for flag in flags {
            let [name, help, kind, default] =
                [0, 1, 2, 3].map(|index| flag[index].as_str().unwrap());
            assert!((10..25).contains(&help.len()), "{flag}");
            match (kind, default) {
                ("bool", _) => words += &format!(" {name}"),
                // The IDE leaves out an empty text.
                (_, "") => {}
                _ => words += &format!(" {name} {default}"),
            }
        }
        assert_eq!(
            minizinc.solve(&words, "var 1..3: x; solve maximize x;").out,
            "x = 3;\n----------\n==========\n"
        );
    }
}

#[test]
fn minizincs_python_package_drives_lacuna() {
    let packages = BINARY.with_file_name("python-packages");
    if !["minizinc", "pandas", "matplotlib"].iter().all(|name| packages.join(name).exists()) {
        let mut pip = Command::new("python3");
        let ran = run(
            pip.args([
                "-m",
                "pip",
                "install",
                "minizinc==0.10.0",
                "pandas",
                "matplotlib",
                "--target",
            ])
            .arg(&packages),
            b"",
        );
        assert_eq!(ran.status, Some(0), "this test needs Python 3 and pip: {ran:?}");
    }
    let mut python = Command::new("python3");
    python
        .arg(project_path("tests/python_package.py"))
        .arg(CURRENT.program())
        .arg(project_path("examples"));
    let ran = run(
        python.env("PYTHONPATH", packages).env("MZN_SOLVER_PATH", CURRENT.installed("solvers")),
        b"",
    );
    assert!(ran.status == Some(0) && ran.out.ends_with("solved\n"), "{ran:?}");
    assert!(ran.out.contains("cost 53.0 bound"), "{ran:?}");
}

#[test]
fn completions_and_the_man_page_name_the_flags() {
    let print = |words: &str| run(Command::new(&*BINARY).args(words.split(' ')), b"");
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = print(&format!("completions {shell}")).out;
        assert!(script.contains("fzn-lacuna") && script.contains("relative-gap"), "{shell}");
    }
    assert_eq!(
        run(Command::new("bash").arg("-n"), print("completions bash").out.as_bytes()).status,
        Some(0)
    );
    let page = print("man").out;
    assert!(page.contains(".TH fzn-lacuna 1") && page.contains("relative\\-gap"), "{page}");
}
