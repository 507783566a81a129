//! The budget, the cutoff, and input at the edge of what makes sense.

use lacuna_lp::{Column, Simplex, Status};

use crate::program::{INFINITY, assert_close};
use crate::{for_seeds, generate};

#[test]
fn small_budgets_give_bounds_and_add_up_to_a_solve() {
    for_seeds(10, |rng| {
        let program = generate::covering(rng, 80);
        let mut whole = program.simplex();
        let optimum = program.solve_and_check(&mut whole).unwrap();
        let mut simplex = program.simplex();
        assert_eq!(simplex.solve(0, INFINITY), Status::Unfinished);
        assert_eq!(simplex.pivots(), 0);
        let (budget, mut before) = (rng.u64(1..2000), simplex.work());
        while simplex.solve(budget, INFINITY) == Status::Unfinished {
            assert!((budget..budget + whole.work() / 5).contains(&(simplex.work() - before)));
            assert!(simplex.objective() <= optimum + 1e-6);
            assert!(program.dual_bound(&simplex) >= simplex.objective() - 1e-6);
            assert!(simplex.pivots() <= whole.pivots());
            before = simplex.work();
        }
        assert_close(simplex.objective(), optimum);
    });
}

#[test]
fn a_cutoff_comes_with_duals_that_prove_it() {
    for_seeds(100, |rng| {
        for program in [generate::general(rng, 40, 0), generate::covering(rng, 50)] {
            let optimum = program.solve_and_check(&mut program.simplex()).unwrap();
            let cutoff = optimum - 0.01 - rng.f64();
            let mut simplex = program.simplex();
            assert_eq!(simplex.solve(u64::MAX, cutoff), Status::CutOff);
            assert!(simplex.objective() > cutoff && program.dual_bound(&simplex) > cutoff - 1e-6);
            assert_eq!(simplex.solve(u64::MAX, optimum + 1e-6), Status::Optimal);
            assert_close(simplex.objective(), optimum);
        }
    });
}

#[test]
fn empty_and_repeated_things_are_understood() {
    assert_eq!(Simplex::new(&[]).solve(100, INFINITY), Status::Optimal);
    let mut simplex = Simplex::new(&[Column { cost: 1.0, lower: 0.0, upper: 9.0 }]);
    simplex.add_row(&[(0, 1.0), (0, 0.0), (0, 2.0)], 6.0, INFINITY);
    simplex.add_row(&[(0, 1.0)], -INFINITY, INFINITY);
    simplex.add_row(&[], 1.0, 2.0);
    assert_eq!(simplex.solve(u64::MAX, INFINITY), Status::Infeasible);
    assert_eq!(simplex.ray(), [(2, 1.0)]);
    simplex.retain_rows(&[true, true, false]);
    simplex.set_bounds(0, 5.0, 4.0);
    assert_eq!(simplex.solve(u64::MAX, INFINITY), Status::Infeasible);
    simplex.set_bounds(0, 0.0, 4.0);
    assert_eq!(simplex.solve(u64::MAX, INFINITY), Status::Optimal);
    assert_close(simplex.value(0), 2.0);
}

#[test]
fn extreme_numbers_leave_no_trace() {
    let extremes = [0.0, 1e-300, 1e-20, 1e-9, 1.0, 3.0, 1e9, 9e18, 1e29, 1e300, INFINITY, f64::NAN];
    for_seeds(500, |rng| {
        let program = generate::general(rng, 12, 0);
        let (mut simplex, width) = (program.simplex(), program.columns.len());
        let optimum = program.solve_and_check(&mut simplex).unwrap();
        for _ in 0..20 {
            let [a, b, c, d] = [(); 4]
                .map(|()| rng.choice(extremes).unwrap() * if rng.bool() { 1.0 } else { -1.0 });
            let (column, other) = (rng.usize(0..width), rng.usize(0..width));
            match rng.u8(0..3) {
                0 => simplex.set_bounds(column, a.min(b), a.max(b)),
                1 => simplex.set_cost(column, a),
                _ => simplex.add_row(&[(column, c), (other, d)], a.min(b), a.max(b)),
            }
            simplex.solve(u64::MAX, INFINITY);
            assert!(simplex.objective().is_finite());
            assert!((0..width).all(|c| (simplex.value(c) + simplex.reduced_cost(c)).is_finite()));
            assert!((0..simplex.rows()).all(|row| simplex.dual(row).is_finite()));
        }
        let keep: Vec<_> = (0..simplex.rows()).map(|row| row < program.rows.len()).collect();
        simplex.retain_rows(&keep);
        for (index, column) in program.columns.iter().enumerate() {
            simplex.set_bounds(index, column.lower, column.upper);
            simplex.set_cost(index, column.cost);
        }
        assert_close(program.solve_and_check(&mut simplex).unwrap(), optimum);
    });
}

#[test]
fn ill_conditioned_programs_end_soon_with_a_bound() {
    for_seeds(20, |rng| {
        // No scaling evens out these coefficients. Zero is feasible, so no bound is above zero.
        let mut program = generate::general(rng, 200, 0);
        for column in &mut program.columns {
            (column.lower, column.upper) = (-f64::from(rng.u8(..)), 10f64.powi(rng.i32(0..=6)));
        }
        for row in &mut program.rows {
            for (_, value) in &mut row.terms {
                *value *= if rng.u8(0..5) == 0 { f64::from(rng.u32(1..200_000)) } else { 1.0 };
            }
            (row.lower, row.upper) = (-row.lower.abs(), row.upper.abs());
        }
        let mut simplex = program.simplex();
        assert_ne!(simplex.solve(u64::MAX, INFINITY), Status::Infeasible);
        assert!(simplex.pivots() < 2000 && simplex.objective() <= 1e-6);
    });
}
