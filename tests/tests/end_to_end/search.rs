//! A fixed search follows the annotations exactly.

use lacuna_tests::programs::lacuna;

/// The values of `x` in the order in which they are found.
fn values(choice: &str) -> Vec<i64> {
    let model = format!(
        "var {{1,2,3,7,10}}: x :: output_var; solve :: int_search([x],input_order,{choice}) satisfy;"
    );
    lacuna("-a", model)
        .solutions()
        .iter()
        .map(|text| text[4..text.len() - 2].parse().unwrap())
        .collect()
}

#[test]
fn value_choices() {
    for choice in
        ["indomain", "indomain_min", "indomain_split", "indomain_interval", "outdomain_max"]
    {
        assert_eq!(values(choice), [1, 2, 3, 7, 10], "{choice}");
    }
    for choice in ["indomain_max", "indomain_reverse_split", "outdomain_min"] {
        assert_eq!(values(choice), [10, 7, 3, 2, 1], "{choice}");
    }
    assert_eq!(values("indomain_median"), [3, 2, 7, 1, 10]);
    assert_eq!(values("indomain_middle"), [7, 3, 2, 1, 10]);
}

#[test]
fn variable_choices() {
    // Whichever variable is chosen first takes its least value, and then no other can.
    let model = |choice: &str| {
        format!(
            "var 2..5: a :: output_var; var 2..3: b :: output_var; var 1..3: c :: output_var;
             var {{2,6,20}}: d :: output_var; var 2..9: e :: output_var;
             var bool: p; var bool: q; var bool: r; var bool: s; var bool: t;
             constraint int_le_reif(a,2,p); constraint int_le_reif(b,2,q); constraint int_le_reif(c,1,r);
             constraint int_le_reif(d,2,s); constraint int_le_reif(e,2,t);
             constraint bool_lin_eq([1,1,1,1,1],[p,q,r,s,t],1);
             constraint int_lin_ne([1,1],[e,a],12); constraint int_lin_ne([1,1],[e,c],12);
             solve :: int_search([a,b,c,d,e],{choice},indomain_min) satisfy;"
        )
    };
    let firsts = [
        ("input_order", "a = 2"),
        ("first_fail", "b = 2"),
        ("most_constrained", "b = 2"),
        ("smallest", "c = 1"),
        ("largest", "d = 2"),
        ("max_regret", "d = 2"),
        ("anti_first_fail", "e = 2"),
        ("occurrence", "e = 2"),
        ("dom_w_deg", "c = 1"),
    ];
    for (choice, first) in firsts {
        assert!(lacuna("", model(choice)).out.contains(first), "{choice}");
    }
}

#[test]
fn strategies_run_in_sequence() {
    let model = "var 1..2: x :: output_var; var bool: b :: output_var;
        solve :: seq_search([bool_search([b],input_order,indomain_max), int_search([x],input_order,indomain_min)]) satisfy;";
    let expected = [(1, true), (2, true), (1, false), (2, false)]
        .map(|(x, b)| format!("x = {x};\nb = {b};\n"));
    assert_eq!(lacuna("-a", model).solutions(), expected);
}

#[test]
fn a_cycle_of_precedences_is_refuted_whatever_the_domains() {
    for domain in ["0..1000000000000", "int"] {
        let ran = lacuna(
            "-s",
            format!(
                "var {domain}: x; var {domain}: y; constraint int_lt(x,y); constraint int_lt(y,x); solve satisfy;"
            ),
        );
        assert!(ran.out.starts_with("=====UNSATISFIABLE=====\n"));
        assert!(ran.statistic("differencesPrunings").unwrap().parse::<u64>().unwrap() < 100);
    }
}

#[test]
fn a_wide_objective_does_not_creep() {
    let model = "var 0..1000000000000: x; var 0..1000000000000: y; var int: z :: output_var;
        constraint int_lin_eq([2,3,-1],[x,y,z],0); solve maximize z;";
    assert_eq!(lacuna("-f", model).out, "z = 5000000000000;\n----------\n==========\n");
}

#[test]
fn cycles_through_lags_maxima_spans_and_large_resources_do_not_creep() {
    let others: Vec<_> = (0..130).map(|task| (-10 * task - 10).to_string()).collect();
    let large = format!(
        "constraint fzn_disjunctive([x,y,{}],[{}]); constraint int_lin_le([1,-1],[x,y],2); constraint int_lin_le([1,-1],[y,x],2);",
        others.join(","),
        ["5"; 132].join(",")
    );
    let cycles = [
        "constraint int_lin_le([1,1,2,-1],[x,d,e,y],0); constraint int_le(y,x);",
        "constraint int_max(x,y,z); constraint int_lt(x,z); constraint int_lt(y,z);",
        "constraint lacuna_span(true,z,4,[true,true],[x,y],[3,2]); constraint int_eq(x,y);",
        &large,
    ];
    for cycle in cycles {
        let times = ["x", "y", "z"].map(|name| format!("var 0..1000000000000: {name};")).concat();
        let ran =
            lacuna("-t 20000", format!("{times} var 1..3: d; var 1..3: e; {cycle} solve satisfy;"));
        assert_eq!(ran.out, "=====UNSATISFIABLE=====\n", "{cycle}");
    }
}
