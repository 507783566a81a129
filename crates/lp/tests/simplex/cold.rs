//! Solves from the basis of all slacks.

use crate::program::assert_close;
use crate::{assert_same, for_seeds, generate};

#[test]
fn random_programs_agree_with_the_oracle() {
    let (mut feasible, mut infeasible) = (0, 0);
    for_seeds(2000, |rng| {
        let miss = rng.i32(0..6);
        let program = generate::general(rng, 30, miss);
        let found = program.solve_and_check(&mut program.simplex());
        assert_same(found, program.oracle());
        *if found.is_some() { &mut feasible } else { &mut infeasible } += 1;
    });
    assert!(feasible > 400 && infeasible > 400, "{feasible} and {infeasible}");
}

#[test]
fn large_programs_have_certificates() {
    for_seeds(20, |rng| {
        let program = generate::general(rng, 600, 0);
        assert!(program.solve_and_check(&mut program.simplex()).is_some());
    });
}

#[test]
fn degenerate_programs_agree_with_the_oracle() {
    for_seeds(20, |rng| {
        for program in [
            generate::assignment(rng, 25),
            generate::covering(rng, 60),
            generate::big_m(rng, 8, 1e4),
        ] {
            assert_same(program.solve_and_check(&mut program.simplex()), program.oracle());
        }
    });
}

#[test]
fn units_do_not_change_the_optimum() {
    for_seeds(1000, |rng| {
        let miss = rng.i32(0..3);
        let program = generate::general(rng, 25, miss);
        let scaled = generate::badly_scaled(rng, &program);
        assert_same(scaled.solve_and_check(&mut scaled.simplex()), program.oracle());
    });
}

#[test]
fn tableau_multipliers_isolate_their_column() {
    for_seeds(200, |rng| {
        let mut program = generate::general(rng, 30, 0);
        let mut simplex = program.simplex();
        assert!(program.solve_and_check(&mut simplex).is_some());
        if rng.bool() {
            let row = generate::row(rng, &program.columns, 0);
            simplex.add_row(&row.terms, row.lower, row.upper);
            program.rows.push(row);
        }
        for column in 0..program.columns.len() {
            let multipliers = simplex.tableau_multipliers(column);
            if !simplex.is_basic(column) {
                assert!(multipliers.is_empty());
                continue;
            }
            for (other, value) in program.combine(&multipliers).into_iter().enumerate() {
                if simplex.is_basic(other) {
                    assert_close(value, f64::from(other == column));
                }
            }
            for (row, multiplier) in multipliers {
                assert!(!simplex.is_slack(row) || multiplier.abs() < 1e-9);
            }
        }
    });
}
