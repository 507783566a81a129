//! Random FlatZinc that takes hundreds or thousands of conflicts to prove, and so reaches what works on
//! learned clauses. Each declaration and constraint is on a line of its own.

use fastrand::Rng;
use lacuna_model::{Assignment, Model};
use lacuna_portfolio::Options;

use crate::differential::solutions;

/// The model for a seed.
pub fn model(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    if seed.is_multiple_of(2) { labelling(&mut rng) } else { shop(&mut rng) }
}

/// Solutions by the proof search alone, on one thread. The last is optimal.
pub fn reference(model: &Model) -> Vec<Assignment> {
    let subsolvers = vec!["vsids".into()];
    solutions(model, &Options { is_free: true, subsolvers, ..Options::default() })
}

/// Small integers under many soft comparisons, and some hard ones.
fn labelling(rng: &mut Rng) -> String {
    let (count, wishes) = (rng.usize(9..=11), rng.usize(30..=40));
    let mut text: String =
        (0..count).map(|number| format!("var 1..4: x{number} :: output_var;\n")).collect();
    let mut constraints = String::new();
    for wish in 0..wishes {
        let [a, b, c] = [0; 3].map(|_| format!("x{}", rng.usize(..count)));
        text += &format!("var bool: fails{wish};\n");
        constraints += &match rng.u8(..4) {
            0 => format!(
                "constraint int_lin_le_reif([1,1,-1],[{a},{b},{c}],{},fails{wish});\n",
                rng.i64(0..4)
            ),
            1 => format!(
                "constraint int_lin_ne_reif([1,-1],[{a},{b}],{},fails{wish});\n",
                rng.i64(-1..2)
            ),
            _ => format!("constraint int_eq_reif({a},{b},fails{wish});\n"),
        };
        if wish % 12 == 0 {
            constraints += &format!("constraint array_var_int_element({a},[x0,x1,x2,{b}],{c});\n");
        }
    }
    let weights: Vec<_> = (0..wishes).map(|_| rng.i64(1..=3)).collect();
    let failures: Vec<_> = (0..wishes).map(|wish| format!("fails{wish}")).collect();
    format!(
        "{text}var 0..200: cost :: output_var;\n{constraints}\
         constraint bool_lin_eq({weights:?},[{}],cost);\nsolve minimize cost;\n",
        failures.join(",")
    )
}

/// Jobs whose operations each have a choice of two machines, as optional tasks.
fn shop(rng: &mut Rng) -> String {
    let (jobs, machines) = (rng.usize(5..=6), 3);
    let (mut text, mut constraints) =
        ("var 0..200: end :: output_var;\n".to_owned(), String::new());
    let mut tasks = vec![Vec::new(); machines];
    for job in 0..jobs {
        text += &format!("var 0..200: t{job}_0;\n");
        for step in 0..3 {
            let (before, after) = (format!("t{job}_{step}"), format!("t{job}_{}", step + 1));
            text += &format!("var 0..200: {after};\n");
            let first = rng.usize(..machines);
            let uses = [first, (first + 1) % machines].map(|machine| {
                let (name, length) = (format!("{job}_{step}_{machine}"), rng.i64(3..=12));
                text += &format!("var 0..200: s{name};\nvar bool: on{name};\n");
                constraints += &format!(
                    "constraint int_le_imp({before},s{name},on{name});\n\
                     constraint int_lin_le_imp([1,-1],[s{name},{after}],-{length},on{name});\n"
                );
                tasks[machine].push((name.clone(), length));
                format!("on{name}")
            });
            constraints += &format!("constraint bool_not({},{});\n", uses[0], uses[1]);
        }
        constraints += &format!("constraint int_le(t{job}_3,end);\n");
    }
    for on_machine in &tasks {
        let list = |prefix: &str| {
            on_machine
                .iter()
                .map(|(name, _)| format!("{prefix}{name}"))
                .collect::<Vec<_>>()
                .join(",")
        };
        let lengths: Vec<_> = on_machine.iter().map(|&(_, length)| length).collect();
        constraints += &format!(
            "constraint lacuna_disjunctive_opt([{}],[{}],{lengths:?});\n",
            list("on"),
            list("s")
        );
    }
    text + &constraints + "solve minimize end;\n"
}
