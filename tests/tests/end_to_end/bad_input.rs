//! Bad input gets exit status 1 and one message with the place and the cause.

use std::fs::File;
use std::io::Write;
use std::process::Command;

use lacuna_tests::programs::{BINARY, lacuna, run};

#[test]
fn each_fault_is_named_with_its_line() {
    let deep = format!("constraint int_eq({}", "[".repeat(100_000));
    let faults = [
        ("var 1..3: x;", "declared twice"),
        ("var 0.0..1.0: f;", "float"),
        ("var 1..99999999999999999999: y;", "out of range"),
        ("constraint int_le(x, y);", "unknown name `y`"),
        ("constraint no_such(x);", "unknown constraint `no_such`"),
        ("constraint int_le(x);", "expected 2 arguments, found 1"),
        ("constraint int_le(x, true);", "argument 2: expected an integer"),
        ("constraint int_lin_le([1,2], [x], 0);", "differ in length"),
        ("constraint int_lin_le([x], [x], 0);", "expected a constant"),
        ("constraint lacuna_track(0, [1], [x], [x]);", "n_trails must be at least 1"),
        (
            "constraint lacuna_sliding_time_window(0, 1, [x], [x]);",
            "window_size must be at least 1",
        ),
        (
            "constraint lacuna_interval_and_sum(-1, [x], [x], 1);",
            "interval_size must be at least 1",
        ),
        ("constraint lacuna_interval_and_sum(1, [x], [], 1);", "differ in length"),
        ("constraint lacuna_calendar([], [], [], [], [4,4], [0,0], []);", "id 4 is repeated"),
        ("constraint lacuna_calendar([], [], [], [], [4], [1], [7]);", "do not fit"),
        ("var set of int: s;", "at most 1000000 possible elements"),
        ("constraint set_card(x, 1);", "argument 1: expected a set"),
        ("constraint lacuna_setup_sequence([true], [x], [1], [1], [0, 0], 1, []);", "square table"),
        (
            "constraint lacuna_setup_sequence([true], [x], [1], [2], [0], 1, []);",
            "family 2 has no set-ups",
        ),
        (
            "constraint lacuna_setup_sequence([true], [x], [1], [1], [-1], 1, []);",
            "set-up must be at least 0",
        ),
        (
            "constraint lacuna_setup_sequence([true], [x], [1], [1], [0], 1, [x, x]);",
            "differ in length",
        ),
        ("constraint lacuna_reservoir([true], [x], [], 0, 0, 0);", "differ in length"),
        ("constraint lacuna_batches([true], [x], [1], [1], [-1], 1);", "size must be at least 0"),
        (
            "constraint lacuna_batches([true], [x], [1], [1], [1], -1);",
            "capacity must be at least 0",
        ),
        ("constraint lacuna_end_after_work(1, x, 1, [1, 2, 3, 4], x);", "cut short"),
        ("constraint lacuna_table([x, x], [1, 2, 3]);", "3 cells do not make rows of 2"),
        ("constraint lacuna_regular([x], 1, 2, [1, 7], 1, {1});", "there is no state 7"),
        ("constraint fzn_diffn([x], [x], [1], []);", "differ in length"),
        ("constraint int_le(x,, 1);", "expected"),
        (&deep, "nest deeper"),
    ];
    for (item, cause) in faults {
        let ran = lacuna("", format!("var 1..3: x;\n{item}\nsolve satisfy;"));
        assert_eq!(
            (ran.status, &*ran.out, ran.errors.lines().count()),
            (Some(1), "", 1),
            "{ran:?}"
        );
        assert!(
            ran.errors.contains("standard input, line 2: ") && ran.errors.contains(cause),
            "{ran:?}"
        );
    }
}

#[test]
fn a_file_that_is_cut_off_anywhere_is_refused() {
    let text = "array [1..2] of int: c = [1,-0x1]; var {1,3}: x :: output_var; constraint int_lin_le(c,[x,2],0) :: name(\"é\"); solve satisfy;";
    let json = r#"{"variables": {"x": {"type": "int", "domain": [[1, 3]]}}, "constraints": [{"id": "int_ne", "args": ["x", 3]}], "output": [], "solve": {"method": "satisfy"}}"#;
    for whole in [text, json].map(str::as_bytes) {
        assert!(lacuna_flatzinc::read(whole).is_ok());
        (0..whole.len()).for_each(|length| {
            assert!(lacuna_flatzinc::read(&whole[..length]).is_err(), "{length}");
        });
    }
}

#[test]
fn a_missing_file_and_a_minizinc_file_are_explained() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plan.mzn");
    let ran = run(Command::new(&*BINARY).arg(&path), b"");
    assert!(
        ran.status == Some(1)
            && ran.errors.contains("cannot read")
            && ran.errors.contains("plan.mzn")
    );
    std::fs::write(&path, "var 1..3: x; constraint x > 1;").unwrap();
    let ran = run(Command::new(&*BINARY).arg(&path), b"");
    assert!(ran.status == Some(1) && ran.errors.contains("minizinc --solver lacuna"));
}

#[test]
fn files_as_people_save_them_give_the_same_result() {
    let clean = "% café\nvar 0x10..0o21: x :: output_var;\nsolve maximize x;\n";
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{clean}").encode_utf16().flat_map(order).collect()
    };
    let latin1 = clean.chars().map(|c| c as u8).collect();
    let texts = [
        clean.into(),
        format!("\u{feff}{clean}"),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.trim_end().into(),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        latin1,
    ]) {
        assert_eq!(lacuna("", &bytes).out, "x = 17;\n----------\n==========\n", "{bytes:?}");
    }
}

const JSON: &str = r#"{"variables": {"x": {"type": "int", "domain": [[1, 3]]}}, "output": ["x"],
    "arrays": {}, "constraints": [], "version": "1.0", "solve": {"method": "maximize", "objective": "x"}}"#;

#[test]
fn json_that_lacks_a_key_is_refused_and_an_unknown_key_gets_a_warning() {
    for key in ["variables", "constraints", "output", "solve"] {
        let ran = lacuna("", JSON.replace(key, "misspelt"));
        assert_eq!((ran.status, &*ran.out), (Some(1), ""), "{ran:?}");
        assert!(ran.errors.contains(&format!("`{key}` is missing")), "{ran:?}");
    }
    for (key, warning) in [("arrays", "`arrays` is missing"), ("version", "`version` is missing")] {
        let ran = lacuna("", JSON.replace(key, "misspelt"));
        assert!(ran.status == Some(0) && ran.errors.contains(warning), "{ran:?}");
        assert!(ran.errors.contains("misspelt`"), "{ran:?}");
    }
    let ran = lacuna("", JSON.replace("\"type\"", "\"colour\": 1, \"type\""));
    assert!(ran.status == Some(0) && ran.errors.contains("colour`"), "{ran:?}");
    assert_eq!(lacuna("", JSON).errors, "");
}

#[test]
fn line_numbers_are_right_with_any_line_ends() {
    let text = "% a comment\nvar 1..3: x;\nconstraint int_le(x, z);\nsolve satisfy;";
    let json = JSON.replace("[],", "\n[{\"id\": \"int_le\", \"args\": [\"x\", \"z\"]}],");
    let malformed = JSON.replace("[],", "\n[,");
    for file in [text, &json, &malformed] {
        for line_end in ["\n", "\r\n", "\r"] {
            let ran = lacuna("", file.replace('\n', line_end));
            assert!(ran.status == Some(1) && ran.errors.contains("line 3: "), "{ran:?}");
        }
    }
}

#[test]
fn a_stray_character_changes_no_name_and_drops_no_annotation() {
    let clean = "var 1..3: x :: output_var; constraint int_le(2, x); solve satisfy;";
    for stray in ['\u{a0}', '\u{200b}', '\u{feff}', '\u{3000}', '\u{201c}', '\u{0}'] {
        for place in 1..clean.len() {
            let ran = lacuna("", format!("{}{stray}{}", &clean[..place], &clean[place..]));
            let is_harmless = ran.out == "x = 2;\n----------\n";
            assert!(is_harmless || ran.status == Some(1), "{stray:?} at {place}: {ran:?}");
        }
    }
    let ran = lacuna("", clean.replace("output_var", "output_var\u{a0}"));
    assert!(ran.errors.contains("U+00A0"), "{ran:?}");
}

#[test]
fn minizinc_is_named_as_such_whatever_the_file_is_called() {
    for model in [
        "include \"globals.mzn\";\nvar 1..3: x;\nsolve satisfy;",
        "var 1..3: x;\nconstraint x > 1;\nsolve satisfy;",
        "int: n = 3; var 1..n: x;",
        "array [1..3] of var 0..1: x; constraint forall (i in 1..3) (x[i] = 1);",
        "n = 3;",
    ] {
        let ran = lacuna("", model);
        assert!(ran.status == Some(1) && ran.errors.contains("is MiniZinc"), "{model}: {ran:?}");
    }
    assert!(!lacuna("", "var 1..3: x; constraint int_le(x, z);").errors.contains("MiniZinc"));
}

#[test]
fn json_is_read_under_either_extension_and_in_any_encoding() {
    let folder = tempfile::Builder::new().prefix("é and spaces").tempdir().unwrap();
    let utf16: Vec<_> = JSON.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (name, bytes) in
        [("a.fzn", JSON.as_bytes()), ("b.json", JSON.as_bytes()), ("c.fzn.json", &utf16)]
    {
        let path = folder.path().join(name);
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(
            run(Command::new(&*BINARY).arg(path), b"").out,
            "x = 3;\n----------\n==========\n"
        );
    }
}

#[test]
fn a_name_that_could_pass_for_other_output_is_refused() {
    for name in [r"x\n==========\nx", "%%%mzn-stat: x", r"\u001b[2J"] {
        let ran = lacuna("", JSON.replace("\"x\"", &format!("\"{name}\"")));
        assert!(
            ran.status == Some(1) && ran.out.is_empty() && ran.errors.contains("can be printed"),
            "{ran:?}"
        );
        assert!(!ran.errors.trim_end().contains(char::is_control), "{ran:?}");
    }
}

#[test]
fn a_name_in_a_message_is_cut_short_and_cannot_steer_a_terminal() {
    let name = "b".repeat(1000);
    for item in [
        "int: NAME;",
        "array [1..1] of var int: NAME;",
        "int: NAME = true;",
        "var float: NAME;",
        "var bool: NAME; var bool: NAME;",
        "var bool: x :: NAME;",
        "var bool: x NAME;",
        "constraint NAME(1);",
        "constraint int_le(1, NAME);",
        "constraint int_le(1, NAME(1));",
        "array [1..1] of int: NAME = [1]; constraint int_le(1, NAME[2]);",
    ] {
        let errors = |name: &str| lacuna("", item.replace("NAME", name) + " solve satisfy;").errors;
        let (long, steering) = (errors(&name), errors("a\u{9b}2J\u{2028}b"));
        assert!(long.contains("`bbb") && long.len() < 300, "{item} {long:?}");
        assert!(
            steering.starts_with("error") && !steering.contains('\u{9b}'),
            "{item} {steering:?}"
        );
    }
}

#[test]
fn what_passes_a_limit_is_refused_under_a_cap_of_two_gibibytes() {
    let folder = tempfile::tempdir().unwrap();
    let refusal = |make: &dyn Fn(&File)| {
        let path = folder.path().join("large.fzn");
        make(&File::create(&path).unwrap());
        let ran = run(
            Command::new("sh")
                .args(["-c", "ulimit -v 2097152; exec \"$0\" \"$1\""])
                .arg(&*BINARY)
                .arg(path),
            b"",
        );
        assert_eq!(
            (ran.status, &*ran.out, ran.errors.lines().count()),
            (Some(1), "", 1),
            "{ran:?}"
        );
        ran.errors
    };
    let of_text = |text: String| refusal(&|mut file| file.write_all(text.as_bytes()).unwrap());
    assert!(refusal(&|file| file.set_len(5 << 30).unwrap()).contains("limit of 4 GiB"));
    assert!(
        of_text(
            JSON.replace("[[1, 3]]", &format!("{}{}", "[".repeat(100_000), "]".repeat(100_000)))
        )
        .contains("nest")
    );
    let array =
        format!("var 0..9: x; array [1..100000] of var int: a = [{}];\n", "x,".repeat(100_000));
    assert!(
        of_text(array + &"constraint fzn_all_different_int(a);\n".repeat(100_000))
            .contains("too large")
    );
    let sets: String = (0..12).map(|index| format!("var set of 1..900000: s{index};\n")).collect();
    let refused = of_text(sets + "solve satisfy;");
    assert!(refused.contains("`s11`") && refused.contains("limit of 10000000"), "{refused}");
    let repeated = format!("array [1..12] of var set of int: a = [{}];", "s,".repeat(12));
    let refused = of_text(format!("var set of 1..900000: s; {repeated} solve satisfy;"));
    assert!(refused.contains("an array of sets may have at most 10000000"), "{refused}");
}
