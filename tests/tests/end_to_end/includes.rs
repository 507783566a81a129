//! Whatever a model can include from MiniZinc's standard library, it can include with Lacuna's.

use std::path::Path;

use lacuna_tests::programs::{CURRENT, MiniZinc, OLDEST, Ran};

/// Some clashes between definitions show only where they are called.
const MODEL: &str =
    "var set of 1..3: a; var set of 2..4: b; var 1..4: x; constraint a = b /\\ x in a union b;";

/// The paths of the MiniZinc files under a folder, as a model names them.
fn files_under(root: &Path, folder: &Path) -> Vec<String> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(files_under(root, &path));
        } else if path.extension().is_some_and(|extension| extension == "mzn") {
            files.push(path.strip_prefix(root).unwrap().display().to_string());
        }
    }
    files.sort();
    files
}

fn compile(minizinc: &MiniZinc, flags: &str, files: &[String]) -> Ran {
    let includes: String = files.iter().map(|file| format!("include \"{file}\";\n")).collect();
    let flags = format!("--solver lacuna {flags} -c --output-fzn-to-stdout --no-output-ozn");
    minizinc.solve(&flags, &(includes + MODEL))
}

/// Those of the files that compile without Lacuna's library. MiniZinc ships a few that do not.
fn usable(minizinc: &MiniZinc, files: &[String]) -> Vec<String> {
    if compile(minizinc, "-G std", files).status == Some(0) {
        return files.to_vec();
    } else if files.len() == 1 {
        return Vec::new();
    }
    let (first, second) = files.split_at(files.len() / 2);
    [usable(minizinc, first), usable(minizinc, second)].concat()
}

/// All files together show any clash with Lacuna's definitions. A file that Lacuna replaces may lack
/// a definition or an include that another then makes up for, so the files that use one also go alone.
fn check_standard_library(minizinc: &MiniZinc) {
    let (standard, lacuna) = (minizinc.standard_library(), minizinc.installed("lacuna"));
    let (all, replaced) = (files_under(&standard, &standard), files_under(&lacuna, &lacuna));
    let files = usable(minizinc, &all);
    assert!(files.len() + 10 > all.len() && files.contains(&"nosets.mzn".into()), "{files:?}");
    let together = compile(minizinc, "", &files);
    assert_eq!(together.status, Some(0), "{}", together.errors);

    let mut checked_alone = 0;
    for file in &files {
        let text = std::fs::read_to_string(standard.join(file)).unwrap();
        if replaced.iter().any(|name| name == file || text.contains(&format!("\"{name}\""))) {
            let alone = std::slice::from_ref(file);
            let ran = compile(minizinc, "", alone);
            assert!(ran.status == Some(0) || usable(minizinc, alone).is_empty(), "{file}: {ran:?}");
            checked_alone += 1;
        }
    }
    assert!(checked_alone > 30, "{checked_alone}");
}

#[test]
fn each_standard_file_compiles_in_a_current_minizinc() {
    check_standard_library(&CURRENT);
}

#[test]
fn each_standard_file_compiles_in_the_oldest_minizinc() {
    check_standard_library(&OLDEST);
}

#[test]
fn a_model_that_includes_nosets_has_its_solutions_and_the_booleans_of_its_sets() {
    let model = r#"include "nosets.mzn"; var set of {2, 4, 5}: open; constraint card(open) = 2;"#;
    for (constraint, expected) in [
        ("not (4 in open)", "2 5"),
        ("not set2bools(open)[5]", "2 4"),
        ("not set2bools(open, 0..9)[2]", "4 5"),
        ("not set2bools_bit(open, 4)", "2 5"),
        ("not setarray2bools([open, open])[5]", "4 5"),
    ] {
        let output = r#"output [join(" ", [show(day) | day in fix(open)])];"#;
        for minizinc in [&CURRENT, &OLDEST] {
            let model = format!("{model} constraint {constraint}; {output}");
            let ran = minizinc.solve("--solver lacuna -a", &model);
            assert_eq!(ran.out, format!("{expected}\n----------\n==========\n"), "{ran:?}");
        }
    }
}
