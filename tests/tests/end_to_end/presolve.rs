//! What presolve must not drop, in shapes that random models seldom take.

use lacuna_tests::differential;

#[test]
fn a_result_that_nothing_uses_still_constrains_by_its_holes_and_bounds() {
    let definitions = [
        "int_lin_eq([1,1,-1],[x,y,z],0)",
        "int_max(x,y,z)",
        "int_times(x,y,z)",
        "array_var_int_element(x,[y,3,y],z)",
    ];
    for definition in definitions {
        for domain in ["{0,1,2,4,5,6,7,8,9}", "3..9", "0..2", "0..9"] {
            let model = format!(
                "var 1..3: x :: output_var; var 1..3: y :: output_var; var {domain}: z;
                 constraint {definition}; solve satisfy;"
            );
            differential::check(&model, 0);
        }
    }
}
