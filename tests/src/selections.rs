//! Small random FlatZinc in which some of many things are chosen: the values that are in use, or the
//! goods in a knapsack. Each declaration and constraint is on a line of its own.

use fastrand::Rng;

/// The model for a seed.
pub fn model(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    if rng.bool() { value_count(&mut rng) } else { knapsack(&mut rng) }
}

fn value_count(rng: &mut Rng) -> String {
    let (mut declarations, mut constraints) = (String::new(), String::new());
    let mut takers = vec![Vec::new(); 5];
    for item in 0..rng.usize(3..=5) {
        // The last value does not count.
        let mut values: Vec<_> = (0..takers.len() + usize::from(rng.u8(..6) == 0)).collect();
        rng.shuffle(&mut values);
        values.truncate(rng.usize(2..=3));
        values.sort_unstable();
        let domain = format!("{values:?}").replace('[', "{").replace(']', "}");
        declarations += &format!("var {domain}: x{item} :: output_var;\n");
        for &value in values.iter().filter(|&&value| value < 5) {
            let test = ["ne", "le", "eq"][rng.usize(..24).min(2)];
            declarations += &format!("var bool: is{item}_{value};\n");
            constraints +=
                &format!("constraint int_{test}_reif(x{item},{value},is{item}_{value});\n");
            takers[value].push(format!("is{item}_{value}"));
        }
    }
    for (value, indicators) in takers.iter().enumerate() {
        declarations += &format!("var bool: used{value};\n");
        constraints +=
            &format!("constraint array_bool_or([{}],used{value});\n", indicators.join(","));
    }
    let relation = ["eq", "eq", "le"][rng.usize(..3)];
    let goal = ["satisfy", "satisfy", "minimize count", "maximize count"][rng.usize(..4)];
    format!(
        "{declarations}var 1..{}: count :: output_var;\n{constraints}\
         constraint bool_lin_{relation}([1,1,1,1,1],[used0,used1,used2,used3,used4],count);\n\
         solve {goal};\n",
        rng.u8(2..=4)
    )
}

fn knapsack(rng: &mut Rng) -> String {
    let (mut declarations, mut constraints) = (String::new(), String::new());
    let count = rng.usize(3..=5);
    for good in 0..count {
        let domain = ["0..1", "0..1", "0..1", "0..2", "-1..1", "{0,1,3}"][rng.usize(..6)];
        declarations += &format!("var {domain}: x{good} :: output_var;\n");
    }
    let goods: Vec<_> = (0..count).map(|good| format!("x{good}")).collect();
    let goods = goods.join(",");
    // With a sign of -1, the goods must cover a demand at the least cost.
    let sign = if rng.u8(..4) == 0 { -1 } else { 1 };
    let factors = |rng: &mut Rng| -> Vec<i64> {
        (0..count).map(|_| sign * rng.i64(-1..=7)).chain([-sign]).collect()
    };
    for number in 0..rng.usize(1..=2) {
        let (least, relation) = (rng.i64(3..=10), ["le", "le", "eq"][rng.usize(..3)]);
        declarations += &format!("var {least}..{}: limit{number};\n", least + rng.i64(0..=2));
        constraints += &format!(
            "constraint int_lin_{relation}({:?},[{goods},limit{number}],0);\n",
            factors(rng)
        );
    }
    let goal = if sign == 1 { "maximize" } else { "minimize" };
    format!(
        "{declarations}var -9..40: total :: output_var;\n{constraints}\
         constraint int_lin_eq({:?},[{goods},total],{});\nsolve {goal} total;\n",
        factors(rng),
        rng.i64(-2..=2)
    )
}
