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

#[test]
fn a_choice_among_many_variables_stays_exact_through_backtracking() {
    // Listed with `smallest` and `indomain_min`, the solutions of a model with no constraints come
    // in the order of a plain depth-first search that makes the same choices.
    fn expected(domains: &mut [(i64, i64)], found: &mut Vec<String>) {
        let open = (0..domains.len()).filter(|&index| domains[index].0 < domains[index].1);
        let Some(chosen) = open.min_by_key(|&index| domains[index].0) else {
            let lines =
                domains.iter().enumerate().map(|(i, domain)| format!("x{i} = {};\n", domain.0));
            return found.push(lines.collect());
        };
        let (least, most) = domains[chosen];
        for part in [(least, least), (least + 1, most)] {
            domains[chosen] = part;
            expected(domains, found);
        }
        domains[chosen] = (least, most);
    }
    let mut domains = [(2, 4), (0, 3), (1, 2), (0, 4), (3, 4)];
    let declare = |(i, (least, most)): (usize, &(i64, i64))| {
        format!("var {least}..{most}: x{i} :: output_var;")
    };
    let variables: String = domains.iter().enumerate().map(declare).collect();
    let ran = lacuna(
        "-a",
        variables + "solve :: int_search([x0,x1,x2,x3,x4],smallest,indomain_min) satisfy;",
    );
    let mut order = Vec::new();
    expected(&mut domains, &mut order);
    assert_eq!(ran.solutions(), order);
}

/// One more pigeon than holes, under these annotations.
fn pigeons(annotations: &str) -> String {
    let names: Vec<_> = (0..7).map(|pigeon| format!("p{pigeon}")).collect();
    let variables: String = names.iter().map(|name| format!("var 1..6: {name};")).collect();
    let pairs = (0..7).flat_map(|a| (0..a).map(move |b| format!("constraint int_ne(p{a},p{b});")));
    let search = format!("int_search([{}],first_fail,indomain_min)", names.join(","));
    format!("{variables}{} solve :: {search} {annotations} satisfy;", pairs.collect::<String>())
}

#[test]
fn a_fixed_search_restarts_as_the_model_asks() {
    let counts = |annotation: &str| {
        let ran = lacuna("-s", pigeons(annotation));
        assert!(ran.out.starts_with("=====UNSATISFIABLE") && ran.errors.is_empty(), "{ran:?}");
        ["restarts", "nogoods"].map(|name| ran.statistic(name).unwrap().parse::<u64>().unwrap())
    };
    assert_eq!([counts("")[0], counts(":: restart_none")[0]], [0, 0]);
    /// The conflicts that so many runs may take.
    type Total = fn(u64) -> u64;
    let policies: [(_, Total); 3] = [
        (":: restart_constant(10)", |runs| 10 * runs),
        (":: restart_linear(4)", |runs| 2 * runs * (runs + 1)),
        (":: restart_geometric(2.0,1)", |runs| (1 << runs) - 1),
    ];
    for (annotation, conflicts_in) in policies {
        let [restarts, conflicts] = counts(annotation);
        assert!(
            restarts > 1
                && (conflicts_in(restarts)..=conflicts_in(restarts + 1)).contains(&conflicts),
            "{annotation}"
        );
    }
    assert!(counts(":: restart_luby(2)")[0] > 1);
}

#[test]
fn a_warm_start_is_the_first_solution_where_it_is_one() {
    let model = |values: &str| {
        format!(
            "var 0..9: x :: output_var; var bool: b :: output_var; var set of 1..3: s :: output_var;
             constraint int_ne(x,4);
             solve :: warm_start_array([warm_start([x],[{values}]), warm_start([b],[true]), warm_start([s],[{{1,3}}])])
                   :: int_search([x],input_order,indomain_min) maximize x;"
        )
    };
    for flags in ["-i", "-i -f"] {
        let ran = lacuna(flags, model("6"));
        assert_eq!(ran.solutions()[0], "x = 6;\nb = true;\ns = {1,3};\n", "{flags}");
        assert!(lacuna(flags, model("4")).solutions().last().unwrap().starts_with("x = 9;"));
    }
}

#[test]
fn relax_and_reconstruct_keeps_values_and_still_proves() {
    // While `x` is kept, only `y` can improve. A search with no relaxation raises `x` first.
    let model = "var 0..3: x :: output_var; var 0..3: y :: output_var; var 0..6: z;
        constraint int_plus(x,y,z);
        solve :: int_search([y,x],input_order,indomain_min) :: relax_and_reconstruct([x],100) maximize z;";
    let ran = lacuna("-i", model);
    assert_eq!(ran.solutions()[..3], [0, 1, 2].map(|y| format!("x = 0;\ny = {y};\n")));
    assert!(ran.out.ends_with("x = 3;\ny = 3;\n----------\n==========\n"));
}

#[test]
fn an_unknown_annotation_gets_one_warning() {
    let model = "var 1..2: x :: output_var :: odd :: is_defined_var; constraint int_ne(x,1) :: odd :: domain;
        constraint int_ne(x,3) :: odd(1); solve :: odd :: strange([x]) satisfy;";
    let ran = lacuna("", model);
    let warnings = ["odd", "strange"]
        .map(|name| format!("warning: ignoring the unknown annotation `{name}`\n"));
    assert_eq!((&*ran.out, ran.errors), ("x = 2;\n----------\n", warnings.concat()));
}

#[test]
fn strength_hints_change_the_filtering_and_not_the_solutions() {
    let run = |constraint: &str| {
        let model = format!(
            "var 1..2: a; var 1..2: b; var 1..4: c :: output_var; var {{1,4,6}}: d; constraint {constraint};
             solve :: int_search([c],input_order,indomain_min) satisfy;"
        );
        let ran = lacuna("-a -s", model);
        (ran.solutions().concat(), ran.statistic("failures").unwrap().parse::<u64>().unwrap())
    };
    for (constraint, strong) in
        [("fzn_all_different_int([a,b,c])", "bounds"), ("int_lin_eq([2,1,-1],[a,c,d],0)", "domain")]
    {
        let [weak, strong] =
            ["value_propagation", strong].map(|hint| run(&format!("{constraint} :: {hint}")));
        assert!(weak.0 == strong.0 && strong.1 < weak.1, "{constraint}: {weak:?}, {strong:?}");
    }
}

#[test]
fn a_value_choice_sees_the_holes_of_a_domain_of_any_width() {
    for half in [10, 100, 100_000, 1_000_000_000_i64] {
        for constraints in [
            "constraint fzn_all_different_int([a,x,y]);",
            "constraint int_ne(a,x); constraint int_ne(a,y); constraint int_ne(x,y);",
        ] {
            let (domain, median) = (format!("1..{}", 2 * half + 1), half + 1);
            let model = format!(
                "var 4..5: a; var {domain}: x :: output_var; var {domain}: y :: output_var; {constraints}
                 solve :: seq_search([int_search([a],input_order,indomain_min),
                     int_search([x,y],input_order,indomain_median)]) satisfy;"
            );
            let expected = format!("x = {median};\ny = {};\n", median + 1);
            assert_eq!(lacuna("", model).solutions(), [expected], "{constraints}");
        }
    }
}
