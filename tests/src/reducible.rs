//! Small random FlatZinc from which presolve can drop solutions: with like values, like rows, dominated
//! columns, duplicates and big Ms. One number in some is off, so that the model only looks symmetric.
//! Each declaration and constraint is on a line of its own.

use fastrand::Rng;

#[derive(Default)]
struct Text {
    declarations: String,
    constraints: String,
}

impl Text {
    fn declare(&mut self, domain: &str, name: String) -> String {
        self.declarations += &format!("var {domain}: {name} :: output_var;\n");
        name
    }

    fn post(&mut self, call: &str) {
        self.constraints += &format!("constraint {call};\n");
    }

    fn sum(&mut self, relation: &str, terms: &[(i64, String)], rhs: i64) {
        let (factors, names): (Vec<_>, Vec<_>) = terms.iter().cloned().unzip();
        self.post(&format!("int_lin_{relation}({factors:?},[{}],{rhs})", names.join(",")));
    }

    /// A 0/1 integer that says whether a comparison holds.
    fn indicator(&mut self, name: &str, comparison: &str, arguments: &str) -> String {
        self.declarations += &format!("var bool: is_{name};\nvar 0..1: {name};\n");
        self.post(&format!("int_{comparison}_reif({arguments},is_{name})"));
        self.post(&format!("bool2int(is_{name},{name})"));
        name.into()
    }

    /// The whole model, with a sum as its objective or with none.
    fn finish(mut self, mut terms: Vec<(i64, String)>, rng: &mut Rng) -> String {
        let domain = ["-40..40", "-40..40", "2..9", "{0,1,3,4,6,7}"][rng.usize(..4)];
        terms.push((-1, self.declare(domain, "total".into())));
        self.sum("eq", &terms, 0);
        let goal = ["satisfy", "minimize total", "maximize total"][rng.usize(..3)];
        format!("{}{}solve {goal};\n", self.declarations, self.constraints)
    }
}

/// The number, or now and then one more.
fn nearly(number: i64, rng: &mut Rng) -> i64 {
    number + i64::from(rng.u8(..14) == 0)
}

/// The model for a seed.
pub fn model(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let mut text = Text::default();
    let kind = [colouring, bins, rows, columns][seed as usize % 4];
    let objective = kind(&mut text, &mut rng);
    text.finish(objective, &mut rng)
}

fn colouring(text: &mut Text, rng: &mut Rng) -> Vec<(i64, String)> {
    let (count, colours) = (rng.usize(3..=4), rng.i64(3..=4));
    let mut objective = Vec::new();
    let domain = |rng: &mut Rng| format!("{}..{colours}", nearly(1, rng));
    let nodes: Vec<_> =
        (0..count).map(|node| text.declare(&domain(rng), format!("x{node}"))).collect();
    for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
        match rng.u8(..24) {
            0 => text.post(&format!("int_le(x{a},x{b})")),
            1 | 2 => text.post(&format!("fzn_all_different_int([x{a},x{b},x{}])", (a + 1) % count)),
            3..10 => text.post(&format!("int_ne(x{a},x{b})")),
            10..16 => {
                let is_same = text.indicator(&format!("same{a}{b}"), "eq", &format!("x{a},x{b}"));
                objective.push((rng.i64(-2..=3), is_same));
            }
            _ => {}
        }
    }
    let (weights, limit) =
        (nodes.iter().map(|_| rng.i64(1..=3)).collect::<Vec<_>>(), rng.i64(3..=5));
    let test = if rng.u8(..4) == 0 { "ne" } else { "eq" };
    for colour in (1..=colours).filter(|_| count < 4 || test == "eq") {
        let mut has =
            |node| text.indicator(&format!("{node}_{colour}"), test, &format!("{node},{colour}"));
        let load: Vec<_> =
            weights.iter().zip(&nodes).map(|(&weight, node)| (weight, has(node))).collect();
        text.sum("le", &load, nearly(limit, rng));
    }
    objective
}

fn bins(text: &mut Text, rng: &mut Rng) -> Vec<(i64, String)> {
    let (items, bins, limit) = (rng.usize(2..=4), rng.usize(2..=3), rng.i64(2..=5));
    let (mut loads, mut objective) = (vec![Vec::new(); bins], Vec::new());
    for item in 0..items {
        let (weight, profit, mut places) = (rng.i64(1..=3), rng.i64(0..=2), Vec::new());
        for (bin, load) in loads.iter_mut().enumerate() {
            let is_in = text.declare("0..1", format!("x{item}_{bin}"));
            load.push((weight, is_in.clone()));
            objective.push((nearly(profit, rng), is_in.clone()));
            places.push((1, is_in));
        }
        text.sum(["eq", "le"][rng.usize(..2)], &places, 1 + i64::from(rng.u8(..4) == 0));
    }
    for (bin, mut load) in loads.into_iter().enumerate() {
        let is_used = text.declare("0..1", format!("used{bin}"));
        load.push((-nearly(limit, rng), is_used.clone()));
        text.sum("le", &load, 0);
        objective.push((1, is_used));
    }
    objective
}

fn rows(text: &mut Text, rng: &mut Rng) -> Vec<(i64, String)> {
    let [factor, limit, price] = [3, 5, 2].map(|most| rng.i64(1..=most));
    let (function, count) = (["int_times", "int_max", "int_mod"][rng.usize(..3)], rng.usize(2..=3));
    let (mut objective, mut firsts) = (Vec::new(), Vec::new());
    for row in 0..count {
        let [a, b, c] = ["a", "b", "c"].map(|name| text.declare("0..3", format!("{name}{row}")));
        text.post(&format!("{function}({a},{b},{c})"));
        text.sum("ne", &[(factor, a.clone()), (-1, b.clone())], nearly(limit, rng));
        objective.extend([(nearly(price, rng), c), (-1, b)]);
        firsts.push(a);
    }
    match rng.u8(..4) {
        0 => text.post(&format!("fzn_all_different_int([{}])", firsts.join(","))),
        // Rows on a ring can turn, but need not change places.
        1 => {
            (0..count).for_each(|row| text.post(&format!("int_ne(a{row},b{})", (row + 1) % count)));
        }
        _ => text.sum("eq", &firsts.into_iter().map(|name| (1, name)).collect::<Vec<_>>(), limit),
    }
    objective
}

fn columns(text: &mut Text, rng: &mut Rng) -> Vec<(i64, String)> {
    let mut booleans: Vec<_> =
        (0..6).map(|number| text.declare("0..1", format!("x{number}"))).collect();
    let [s, t] = ["s", "t"].map(|name| text.declare("-1..4", name.into()));
    for _ in 0..rng.usize(2..=5) {
        rng.shuffle(&mut booleans);
        let some = booleans[..rng.usize(2..=4)].iter().cloned();
        let (relation, mut terms, rhs): (_, Vec<_>, _) = match rng.u8(..6) {
            0 | 1 => ("le", some.map(|name| (-1, name)).collect(), -1),
            2 => (["le", "eq"][rng.usize(..2)], some.map(|name| (1, name)).collect(), 1),
            3 => ("le", some.map(|name| (rng.i64(-9..=9), name)).collect(), rng.i64(-3..=9)),
            _ => {
                let (sign, big) = (if rng.bool() { 1 } else { -1 }, rng.i64(-12..=12));
                let terms = vec![(sign, s.clone()), (-sign, t.clone()), (big, booleans[0].clone())];
                ("le", terms, big.max(0) + rng.i64(-3..=2))
            }
        };
        text.sum(relation, &terms, rhs);
        match rng.u8(..8) {
            0 => text.sum(relation, &terms, rhs + rng.i64(-1..=1)),
            1 => {
                terms.iter_mut().for_each(|term| term.0 = -term.0);
                text.sum("le", &terms, rng.i64(0..=1) - rhs);
            }
            _ => {}
        }
    }
    if rng.u8(..6) == 0 {
        booleans.extend(["p", "q"].map(|name| text.indicator(name, "le", "s,t")));
    }
    booleans.into_iter().chain([s, t]).map(|name| (rng.i64(-1..=3), name)).collect()
}
