//! Models that were once answered wrongly, or not at all.

use lacuna_tests::differential;
use lacuna_tests::programs::lacuna;

fn check(model: &str) {
    (0..12).for_each(|seed| differential::check(model, seed));
}

#[test]
fn a_presence_that_shows_only_as_another_tasks_start_tells_no_solutions_apart() {
    let model = "var 0..1: y; var bool: q; var 0..2: w :: output_var; var 0..2: x :: output_var;
        var bool: p; var bool: not_q; constraint bool2int(q,y); constraint bool_not(q,not_q);
        constraint int_ne_reif(x,2,p); constraint int_eq_imp(x,y,p); constraint int_eq_imp(w,0,not_q);
        constraint lacuna_cumulative_opt([q,p],[w,x],[1,1],[1,1],2); solve satisfy;";
    check(model);
}

#[test]
fn a_presence_that_is_merged_with_a_weakened_test_tells_solutions_apart() {
    for clause in ["[b,p],[]", "[b],[p]"] {
        check(&format!(
            "var bool: b; var bool: p :: output_var; var 0..3: s :: output_var; var 0..3: x; var 0..3: y;
             constraint int_le_reif(x,y,b); constraint bool_clause({clause}); constraint int_ne_reif(s,0,p);
             constraint lacuna_disjunctive_opt([p,true],[s,9],[1,1]); solve satisfy;"
        ));
    }
}

#[test]
fn an_optional_start_over_0_and_1_is_no_boolean() {
    check(
        "var bool: p :: output_var; var -1..1: s :: output_var; var 0..1: c :: output_var;
         constraint int_ne_reif(s,-1,p); constraint int_lin_le_imp([-1,1],[s,c],-1,p);
         constraint lacuna_disjunctive_opt([p,true],[s,9],[1,1]); solve maximize p;",
    );
}

#[test]
fn a_refuted_guard_that_is_a_bound_moves_its_variable_along_its_precedences() {
    check(
        "var 0..5: x :: output_var; var 0..5: y :: output_var; var 0..3: a :: output_var; var 0..3: b :: output_var;
         var bool: g :: output_var; var bool: h :: output_var;
         constraint int_le(x,y); constraint int_le_reif(x,4,g); constraint int_le_reif(1,y,h);
         constraint int_lin_le_imp([1,-1],[a,b],-1,g); constraint int_lin_le_imp([1,-1],[a,b],-2,h);
         solve :: int_search([a,b,x,y],input_order,indomain_max) satisfy;",
    );
}

#[test]
fn core_guided_search_takes_an_objective_that_counts_bounds() {
    let mut model: String = (0..9)
        .map(|i| format!("var 1..8: x{i}; var bool: b{i}; constraint int_le_reif(x{i},3,b{i});"))
        .collect();
    model
        .extend((0..9).flat_map(|i| (0..i).map(move |j| format!("constraint int_ne(x{i},x{j});"))));
    model += "var 0..1: o :: output_var; constraint bool_lin_eq([1,1,1],[b0,b1,b2],o); solve maximize o;";
    let ran = lacuna("", model);
    assert_eq!((ran.status, &*ran.out), (Some(0), "=====UNSATISFIABLE=====\n"));
}

#[test]
fn these_refutations_do_not_creep_across_a_wide_domain() {
    for constraints in [
        "constraint array_var_int_element(i,[x,y],z); constraint int_lt(x,z); constraint int_lt(y,z);",
        "constraint int_eq(x,y); constraint fzn_all_different_int([x,y,z]);",
    ] {
        let wide = ["x", "y", "z"].map(|name| format!("var 0..1000000000000: {name};")).concat();
        let ran = lacuna(
            "--memory-limit 200 -t 20000",
            format!("{wide} var 1..2: i; {constraints} solve satisfy;"),
        );
        assert_eq!(ran.out, "=====UNSATISFIABLE=====\n", "{constraints}");
    }
}

#[test]
fn one_wide_term_of_all_different_gets_no_literal_for_each_value() {
    let variables: String = (0..99).map(|i| format!("var 1..100: x{i};")).collect();
    let names: String = (0..99).map(|i| format!("x{i},")).collect();
    let model = format!(
        "{variables} var 1..190000: w :: output_var; constraint fzn_all_different_int([{names}w]); solve minimize w;"
    );
    assert_eq!(lacuna("--memory-limit 40", model).out, "w = 1;\n----------\n==========\n");
}

#[test]
fn track_looks_at_the_time_that_a_task_gives_up_at_the_root() {
    check(
        "var 1..2: a; var -3..1: b :: output_var; var {0,3}: c :: output_var; var 1..2: d;
         var {-3,2}: e :: output_var; constraint int_eq(a,b);
         constraint lacuna_track(2,[3,-2,0],[d,e,b],[c,d,3]); solve maximize e;",
    );
}

#[test]
fn a_listing_ends_though_it_restarts_at_each_conflict() {
    differential::check(
        "var -1..4: a :: output_var; var -1..1: b :: output_var; var 0..3: c :: output_var;
         var 1..4: d :: output_var; var -1..2: e :: output_var;
         solve :: int_search([e,a],max_regret,outdomain_random) :: restart_constant(1) satisfy;",
        0,
    );
}

#[test]
fn an_objective_that_follows_no_task_hides_no_cycle_from_the_schedule_search() {
    check(
        "var 1..2: start; var 1..3: last :: output_var; var 0..2: other; var -3..0: b;
         var 1..4: a :: output_var; var bool: p;
         constraint lacuna_alternative(true,start,0,[p,true],[a,b],[0,3]);
         constraint array_int_maximum(last,[other,b,last]); solve minimize start;",
    );
}

#[test]
fn a_look_up_at_a_constant_place_leaves_no_cycle_that_cannot_be_cut() {
    differential::check(
        "var bool: a; var bool: b :: output_var; var bool: c :: output_var; var bool: d :: output_var;
         var 0..1: most :: output_var;
         constraint array_var_bool_element(-2,[c,false,c],a); constraint bool_clause([],[b,c]);
         constraint bool_clause([],[c,a]); constraint bool_lin_le([2,0,-1,-1],[a,b,c,d],most);
         constraint bool_clause([],[a,b]); solve minimize -3;",
        20_700_409,
    );
}

#[test]
fn a_bound_creeps_though_each_step_takes_more_conflicts_than_the_last() {
    let times: String = ["a", "b", "c"]
        .map(|name| {
            format!("var 0..1000000000: {name} :: output_var; var 0..2000000000: {name}_end;")
        })
        .concat();
    let text = format!(
        "{times} var 0..2000000000: free :: output_var;
         constraint int_plus(a,6,a_end); constraint int_plus(b,3,b_end); constraint int_plus(c,2,c_end);
         constraint lacuna_track(2,[3,1,2,1],[b,a,c,b],[b_end,a_end,c_end,free]);
         solve :: int_search([c,b,a],input_order,indomain_min) minimize c;"
    );
    let model = lacuna_flatzinc::read(text.as_bytes()).unwrap().model;
    let effort = lacuna_tests::wide::measure(&model, 1);
    assert!(effort.has_crept && effort.best.is_none());
}
