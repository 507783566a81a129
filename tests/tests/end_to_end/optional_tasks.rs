//! A start that is `<>` when the model is compiled.

use lacuna_tests::programs::{CURRENT, OLDEST};

fn assert_optimum(model: &str, optimum: i64) {
    for minizinc in [&CURRENT, &OLDEST] {
        for flags in ["", "-f", "-p 4"] {
            let model = format!("include \"globals.mzn\"; {model} output [show(cost), \"\\n\"];");
            let ran = minizinc.solve(&format!("--solver lacuna {flags}"), &model);
            assert_eq!(ran.out, format!("{optimum}\n----------\n==========\n"), "{model}\n{ran:?}");
        }
    }
}

#[test]
fn a_task_that_cannot_use_a_machine_takes_no_time_on_it() {
    for call in [
        "disjunctive(STARTS, d)",
        "disjunctive_strict(STARTS, d)",
        "cumulative(STARTS, d, [2, 2, 2], 3)",
    ] {
        let call =
            call.replace("STARTS", "[if machine[i] = m then s[i] else <> endif | i in 1..3]");
        assert_optimum(
            &format!(
                "array [1..3] of int: d = [4, 2, 3]; array [1..3] of var 0..9: s;
                 array [1..3] of var 1..2: machine; var 0..20: cost;
                 constraint machine[3] = 2; constraint forall (m in 1..2) ({call});
                 constraint forall (i in 1..3) (s[i] + d[i] <= cost); solve minimize cost;"
            ),
            5,
        );
    }
}

#[test]
fn an_absent_task_breaks_no_reified_constraint() {
    for call in [
        "cumulative([a, b, <>], [1, 1, 1], [2, 2, 1], 3)",
        "cumulative([a, b, <>], [1, 1, 2], [2, 2, 4], 3)",
        "disjunctive([a, b, <>], [1, 1, 2])",
        "disjunctive_strict([a, b, <>], [1, 1, 2])",
    ] {
        assert_optimum(
            &format!(
                "var 0..1: a; var 0..1: b; var 0..10: cost = 10 * not {call}; solve minimize cost;"
            ),
            0,
        );
    }
}
