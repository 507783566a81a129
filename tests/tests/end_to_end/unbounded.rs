//! A variable with no bounds is taken to lie within ±2^60. No optimum may rest on that.

use lacuna_tests::programs::{CURRENT, lacuna};

/// What follows the last solution, and whether there is a warning.
fn verdict(flags: &str, rest: &str) -> (String, bool) {
    let ran = lacuna(flags, format!("var int: x :: output_var; var int: y; var 0..5: z; {rest};"));
    assert_eq!(ran.status, Some(0), "{ran:?}");
    let last = ran.out.rsplit("----------\n").next().unwrap();
    (last.trim().to_owned(), ran.errors.contains("has no bounds"))
}

#[test]
fn an_objective_that_improves_without_end_is_unbounded() {
    for rest in [
        "constraint int_le(3,x); solve maximize x",
        "constraint int_eq(x,y); solve minimize x",
        "constraint int_lin_eq([1,-2,1],[y,x,z],0); solve maximize x",
        "constraint int_max(y,z,x); solve maximize x",
    ] {
        for flags in ["", "-f", "-p 2"] {
            assert_eq!(verdict(flags, rest), ("=====UNBOUNDED=====".into(), true), "{rest}");
        }
    }
    let ran = CURRENT.solve("--solver lacuna", "var int: x; constraint x >= 3; solve maximize x;");
    assert!(ran.out.ends_with("=====UNBOUNDED=====\n"), "{ran:?}");
}

#[test]
fn an_optimum_that_only_the_assumed_bounds_stop_has_no_proof() {
    for rest in [
        "constraint int_times(y,y,x); solve maximize x",
        "constraint int_div(y,1152921504606846976,z); solve maximize z",
    ] {
        assert_eq!(verdict("", rest), (String::new(), true), "{rest}");
    }
}

#[test]
fn an_optimum_that_the_constraints_stop_is_proved() {
    for rest in [
        "constraint int_le(z,y); constraint int_lt(y,x); solve minimize x",
        "constraint int_times(y,y,x); constraint int_max(z,2,y); solve maximize x",
    ] {
        assert_eq!(verdict("", rest), ("==========".into(), false), "{rest}");
    }
    assert_eq!(verdict("", "solve satisfy"), (String::new(), false));
}

#[test]
fn a_refutation_that_may_rest_on_the_assumed_bounds_says_so() {
    for rest in [
        "constraint int_lin_le([-1],[x],-1152921504606846976); constraint int_lt(x,y)",
        "constraint int_le(1152921504606846976,x); constraint int_times(x,x,y)",
    ] {
        let expected = ("=====UNSATISFIABLE=====".into(), true);
        assert_eq!(verdict("", &format!("{rest}; solve satisfy")), expected, "{rest}");
    }
}
