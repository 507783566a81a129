//! The log, streamed statistics, and the stop at a gap.

use std::io::{BufRead, BufReader};

use lacuna_tests::programs::{CURRENT, lacuna};

use crate::stopping::{pigeons, start};

/// Its best value is 101, and its bound stays at 100.
fn stuck() -> String {
    let model = pigeons(20, "minimize cost");
    model.replace(
        "solve",
        "var 100..101: cost :: output_var; constraint int_plus(out,100,cost); solve",
    )
}

#[test]
fn the_log_has_the_model_and_an_aligned_line_for_each_improvement() {
    let model = "var 1..3: x :: output_var; var 0..9: y; var 0..9: z; constraint fzn_disjunctive([y,z],[x,2]);
        solve :: int_search([x],input_order,indomain_min) maximize x;";
    let log = lacuna("-v", model).errors;
    assert!(log.starts_with("% Model: 3 integer variables and 0 Booleans\n%         1 disjunctive, with 2 tasks\n% After presolve: "), "{log}");
    let table: Vec<_> = log.lines().skip_while(|line| !line.contains("found by")).collect();
    let column = |name: &str| table[0].find(name).unwrap() + name.len() - 1;
    let best: String = table[1..].iter().map(|row| &row[column("best")..=column("best")]).collect();
    assert_eq!(best, "1233", "{log}");
    assert!(
        table[1].ends_with("  search")
            && table[4].contains(" 0.00% ")
            && table[4].ends_with("(search complete)"),
        "{log}"
    );
}

#[test]
fn a_fixed_search_that_gets_nowhere_logs_on_and_suggests_free_search() {
    let mut child = start(&["-v", "-t", "60000"], &stuck());
    let lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    let before: Vec<_> = lines.take_while(|line| !line.contains("-f")).collect();
    child.kill().and_then(|()| child.wait()).unwrap();
    // The last line is one that no solution has caused.
    assert!(
        before.last().unwrap().ends_with(char::is_numeric)
            && before.last().unwrap().contains("0.99%"),
        "{before:?}"
    );
}

#[test]
fn a_gap_stops_the_search_and_claims_no_proof() {
    for flags in
        ["--absolute-gap 1", "--absolute-gap 1.5", "--relative-gap 0.01", "-f --relative-gap 1%"]
    {
        assert_eq!(lacuna(flags, stuck()).out, "out = 1;\ncost = 101;\n----------\n", "{flags}");
    }
    let seconds =
        |flags| lacuna(flags, stuck()).statistic("solveTime").unwrap().parse::<f64>().unwrap();
    assert!(seconds("-s -t 1500 --relative-gap 0.009") > 0.5, "a wider gap has stopped it");
}

#[test]
fn an_absolute_gap_is_in_the_units_of_a_float_objective() {
    let cost = "var 0.0..1.0: amount; var 0.0..1.0: cost; constraint int2float(out,amount);
        constraint float_lin_eq([0.29,-1.0],[amount,cost],0.0); solve";
    let model = pigeons(7, "minimize cost").replace("solve", cost);
    assert_eq!(lacuna("--absolute-gap 0.29", &model).out, "out = 1;\n----------\n");
    assert_eq!(lacuna("--absolute-gap 0.28", &model).out, "out = 1;\n----------\n==========\n");
    let model = "var 1..3: x; solve maximize x;";
    let ran = CURRENT.solve("--solver lacuna --absolute-gap 0.5", model);
    assert!(ran.out.starts_with("x = 3;"), "{ran:?}");
}

#[test]
fn a_relative_gap_is_a_share_or_a_percentage() {
    let warns = |gap: &str| {
        let ran = lacuna(&format!("--relative-gap {gap}"), stuck());
        assert_eq!(ran.solutions().len(), 1, "{ran:?}");
        ran.errors.contains("means 200%")
    };
    assert_eq!(["2", "2%", "0.02", "200%"].map(warns), [true, false, false, false]);
    let ran = CURRENT.solve("--solver lacuna --relative-gap 2%", "var 1..3: x; solve maximize x;");
    assert!(ran.out.starts_with("x = 3;"), "{ran:?}");
}

#[test]
fn statistics_stream_with_the_solutions() {
    let out = lacuna("-i -s -t 1500", stuck()).out;
    let blocks: Vec<_> = out.split("%%%mzn-stat-end\n").collect();
    assert!(
        blocks[0].starts_with("out = 1;\ncost = 101;\n") && blocks[0].contains("objective=101\n"),
        "{out}"
    );
    assert!(
        blocks[..blocks.len() - 2].iter().any(|block| block.contains("objectiveBound=100\n")),
        "{out}"
    );
}
