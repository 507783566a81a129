//! What presolve must not drop, in shapes that random models seldom take.

use lacuna_model::{Assignment, Constraint, Model, Reification, Var};
use lacuna_presolve::{Keep, presolve};
use lacuna_tests::{differential, effort, reducible, units};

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

fn read(flatzinc: &str) -> Model {
    lacuna_flatzinc::read(flatzinc.as_bytes()).unwrap().model
}

fn solutions(model: &Model, keep: Keep) -> usize {
    presolve(model, keep).model.brute_force().len()
}

#[test]
fn dropping_solutions_keeps_the_optimum() {
    let mut reduced = [0; 4];
    for seed in 0..800 * effort() {
        let text = reducible::model(seed);
        differential::check(&text, seed);
        let model = read(&text);
        reduced[seed as usize % 4] +=
            u64::from(solutions(&model, Keep::One) < solutions(&model, Keep::All));
    }
    assert!(reduced.iter().all(|&count| count > 30 * effort()), "{reduced:?}");
}

#[test]
fn like_colours_leave_one_solution_for_each_partition() {
    let model = read(
        "var 1..3: a :: output_var; var 1..3: b :: output_var; var 1..3: c :: output_var;
         var 1..3: d :: output_var; constraint fzn_all_different_int([a,b,c]);
         constraint int_ne(a,d); constraint int_ne(b,d); solve satisfy;",
    );
    assert_eq!([Keep::All, Keep::One].map(|keep| solutions(&model, keep)), [6, 1]);
}

#[test]
fn a_dearer_set_that_covers_less_is_left_out() {
    let model = read(
        "var 0..1: a; var 0..1: b; var 0..1: c; var 0..1: d; var 0..99: cost;
         constraint int_lin_le([-1,-1,-1],[a,b,c],-1); constraint int_lin_le([-1,-1],[b,d],-1);
         constraint int_lin_le([-1,-1],[c,d],-1);
         constraint int_lin_eq([3,2,4,5,-1],[a,b,c,d,cost],0); solve minimize cost;",
    );
    let presolved = presolve(&model, Keep::One);
    let a = model.vars().next().unwrap();
    assert!(
        presolved
            .model
            .brute_force()
            .into_iter()
            .all(|solution| presolved.restore(solution).value(a) == 0)
    );
}

#[test]
fn a_disjunction_with_big_ms_is_a_machine() {
    let model = read(
        "var 0..50: s :: output_var; var 0..50: t :: output_var; var 0..1: first :: output_var;
         constraint int_lin_le([1,-1,1000],[s,t,first],997);
         constraint int_lin_le([1,-1,-1000],[t,s,first],-4); solve satisfy;",
    );
    let presolved = presolve(&model, Keep::All).model;
    let is_plain = |constraint: &Constraint| constraint.reification() == Some(Reification::ALWAYS);
    assert!(!presolved.constraints.iter().any(is_plain), "{presolved:?}");
    assert_eq!(
        lacuna_structure::Parts::of(&lacuna_model::Index::new(&presolved))
            .schedule
            .activities
            .len(),
        2
    );
}

#[test]
fn counting_in_larger_units_keeps_the_optimum() {
    let (seeds, mut coarsened) = (0..2000 * effort(), 0);
    for seed in seeds.clone() {
        let text = units::model(seed);
        let model = read(&text);
        let cost = |values: &Assignment| model.goal.cost().map(|cost| values.value(cost));
        let presolved = presolve(&model, Keep::One);
        let (mut least, mut is_coarser) = (None, false);
        for values in presolved.model.brute_force() {
            let restored = presolved.restore(values.clone());
            assert_eq!(model.check(&restored), Ok(()), "seed {seed}:\n{text}");
            least = least.into_iter().chain([cost(&restored)]).min();
            let is_open = |var: &Var| presolved.model.domain(*var).size() > 2;
            let mut open = model.vars().filter(is_open);
            is_coarser |= open.any(|var| restored.value(var) != values.value(var));
            if let Some((old, new)) = model.goal.objective().zip(presolved.model.goal.objective()) {
                assert_eq!(presolved.restore_bound(values.value(new)), restored.value(old));
            }
        }
        assert_eq!(least, model.brute_force().iter().map(cost).min(), "seed {seed}:\n{text}");
        coarsened += usize::from(is_coarser);
        if is_coarser && seed.is_multiple_of(4) {
            differential::check(&text, seed);
        }
    }
    assert!(10 * coarsened > seeds.count(), "only {coarsened} models get a larger unit");
}
