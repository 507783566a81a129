//! Memory stays in proportion to the model, and running out of it ends the run cleanly.

use std::fmt::Write;
use std::process::Command;

use lacuna_tests::programs::{BINARY, Ran, lacuna, run};

fn mebibytes(ran: &Ran) -> f64 {
    ran.statistic("peakMem").unwrap_or_else(|| panic!("{}", ran.errors)).parse().unwrap()
}

/// Declares the array `x`, of variables with one domain.
fn array(count: usize, domain: &str) -> String {
    let mut text = String::new();
    (0..count).for_each(|index| writeln!(text, "var {domain}: x{index};").unwrap());
    let names: Vec<_> = (0..count).map(|index| format!("x{index}")).collect();
    let declaration = format!("array [1..{count}] of var int: x :: output_array([1..{count}])");
    format!("{text}{declaration} = [{}];\n", names.join(","))
}

#[test]
fn a_listing_leaves_no_clause_for_each_solution() {
    for annotation in ["", ":: int_search(x, first_fail, indomain_median)"] {
        let [few, many] = [3, 5].map(|digits| {
            let ran =
                lacuna("-a -s", format!("{} solve {annotation} satisfy;", array(digits, "0..9")));
            assert_eq!(ran.solutions().len(), 10usize.pow(digits as u32));
            assert_eq!(ran.statistic("nogoods"), Some("0"));
            mebibytes(&ran)
        });
        assert!(many < few + 2.0, "from {few} MiB to {many}");
    }
}

#[test]
fn a_fixed_search_on_one_machine_takes_memory_in_proportion_to_its_tasks() {
    let [small, large] = [300, 3000].map(|count| {
        let lengths: Vec<_> = (0..count).map(|index| 1 + index * 7 % 10).collect();
        let model = format!(
            "{} constraint fzn_disjunctive(x, {lengths:?});
             solve :: int_search(x, smallest, indomain_min) satisfy;",
            array(count, "0..100000")
        );
        let ran = lacuna("-s", model);
        assert_eq!(ran.solutions().len(), 1);
        mebibytes(&ran)
    });
    assert!(large < 15.0 * small, "from {small} MiB to {large}");
}

#[test]
fn a_large_circuit_gets_no_literal_for_each_arc() {
    let ran =
        lacuna("-s", array(1500, "1..1500") + "constraint lacuna_circuit(1, x); solve satisfy;");
    assert!(ran.solutions().len() == 1 && mebibytes(&ran) < 300.0, "{}", mebibytes(&ran));
}

#[test]
fn a_model_that_is_too_large_for_the_address_space_ends_with_a_message() {
    let sets: String = (0..9).map(|index| format!("var set of 1..1000000: s{index};\n")).collect();
    for megabytes in [100, 170, 300, 500] {
        let script = format!("ulimit -v {}; exec \"$0\" -", megabytes * 1000);
        let model = format!("{sets} solve satisfy;");
        let ran = run(Command::new("sh").args(["-c", &script]).arg(&*BINARY), model.as_bytes());
        assert!(matches!(ran.status, Some(0 | 1)) && ran.errors.contains("memory"), "{ran:?}");
    }
}
