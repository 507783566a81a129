//! Solves that start from the last basis, after the program has changed.

use fastrand::Rng;
use lacuna_lp::{Simplex, Status};

use crate::program::{INFINITY, Program};
use crate::{assert_same, for_seeds, generate};

/// Makes one random change to both. Bounds stay within those of `original`.
fn change(rng: &mut Rng, original: &Program, program: &mut Program, simplex: &mut Simplex) {
    let index = rng.usize(0..program.columns.len());
    let column = &mut program.columns[index];
    match rng.u8(0..10) {
        0..6 => {
            let widest = original.columns[index];
            (column.lower, column.upper) = (widest.lower, widest.upper);
            let split = f64::from(rng.i32(widest.lower as i32..=widest.upper as i32));
            match rng.u8(0..6) {
                0 => column.lower = split,
                1 => column.upper = split,
                _ => {}
            }
            simplex.set_bounds(index, column.lower, column.upper);
        }
        6 => {
            column.cost = f64::from(rng.i32(-9..=9));
            simplex.set_cost(index, column.cost);
        }
        7 | 8 => {
            let row = generate::row(rng, &original.columns, 1);
            simplex.add_row(&row.terms, row.lower, row.upper);
            program.rows.push(row);
        }
        _ => {
            let keep: Vec<_> = program.rows.iter().map(|_| rng.u8(0..6) > 0).collect();
            simplex.retain_rows(&keep);
            let mut keep = keep.into_iter();
            program.rows.retain(|_| keep.next().unwrap());
        }
    }
}

#[test]
fn any_changes_agree_with_the_oracle() {
    for_seeds(150, |rng| {
        let original = generate::general(rng, 25, 0);
        let (mut program, mut simplex) = (original.clone(), original.simplex());
        for _ in 0..60 {
            for _ in 0..rng.u8(1..4) {
                change(rng, &original, &mut program, &mut simplex);
            }
            assert_eq!(simplex.rows(), program.rows.len());
            if rng.u8(0..4) == 0 {
                simplex.solve(rng.u64(0..200), f64::from(rng.i32(-100..100)));
            } else {
                assert_same(program.solve_and_check(&mut simplex), program.oracle());
            }
        }
    });
}

#[test]
fn dives_in_degenerate_programs_keep_their_certificates() {
    for_seeds(4, |rng| {
        for original in [
            generate::assignment(rng, 20),
            generate::covering(rng, 80),
            generate::big_m(rng, 12, 1e3),
            generate::big_m(rng, 12, 1e6),
        ] {
            let (mut program, mut simplex) = (original.clone(), original.simplex());
            for _ in 0..400 {
                let index = rng.usize(0..program.columns.len());
                let column = &mut program.columns[index];
                if column.upper == 1.0 {
                    column.lower = f64::from(rng.bool());
                    column.upper = column.lower;
                    simplex.set_bounds(index, column.lower, column.upper);
                }
                if program.solve_and_check(&mut simplex).is_none() {
                    program = original.clone();
                    for (index, column) in program.columns.iter().enumerate() {
                        simplex.set_bounds(index, column.lower, column.upper);
                    }
                }
            }
        }
    });
}

#[test]
fn dropping_slack_rows_needs_no_pivot() {
    for_seeds(100, |rng| {
        let program = generate::general(rng, 40, 0);
        let mut simplex = program.simplex();
        let optimum = program.solve_and_check(&mut simplex);
        let keep: Vec<_> = (0..simplex.rows()).map(|row| !simplex.is_slack(row)).collect();
        let pivots = simplex.pivots();
        simplex.retain_rows(&keep);
        assert_eq!(simplex.solve(u64::MAX, INFINITY), Status::Optimal);
        assert_same(Some(simplex.objective()), optimum);
        assert_eq!(simplex.pivots(), pivots);
    });
}

#[test]
fn a_harmless_change_costs_next_to_nothing() {
    let program = generate::assignment(&mut Rng::with_seed(1), 60);
    let mut simplex = program.simplex();
    assert!(program.solve_and_check(&mut simplex).is_some());
    let unused = (0..3600).find(|&column| simplex.value(column) == 0.0).unwrap();
    let work = simplex.work();
    simplex.set_bounds(unused, 0.0, 0.0);
    assert_eq!(simplex.solve(u64::MAX, INFINITY), Status::Optimal);
    assert!(simplex.work() - work < 20);
}
