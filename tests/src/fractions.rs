//! Random MiniZinc with floats that are fractions, against brute force in exact rationals.
//!
//! MiniZinc itself rounds as it works out bounds. So a comparison meets its constant exactly only where all
//! numbers are binary fractions. Elsewhere the constant lies just beside a value.

use std::collections::BTreeSet;

use fastrand::Rng;
use num_rational::Ratio;

use crate::programs::{CURRENT, OLDEST};

type Fraction = Ratio<i128>;

/// The least value of each of the three variables, and how many they have.
const LEAST: i128 = -1;
const VALUES: i128 = 5;

fn points() -> impl Iterator<Item = [i128; 3]> {
    (0..VALUES.pow(3))
        .map(|number| [0, 1, 2].map(|place| LEAST + number / VALUES.pow(place) % VALUES))
}

fn as_float(value: Fraction) -> f64 {
    *value.numer() as f64 / *value.denom() as f64
}

/// An expression: its text, and its value at each point.
struct Expr {
    text: String,
    values: Vec<Fraction>,
}

impl Expr {
    fn with(
        self,
        other: &Self,
        text: String,
        function: fn(Fraction, Fraction) -> Fraction,
    ) -> Self {
        Self {
            text,
            values: self.values.iter().zip(&other.values).map(|(&a, &b)| function(a, b)).collect(),
        }
    }
}

struct Generator {
    rng: Rng,
    is_binary: bool,
}

impl Generator {
    /// Never 0.
    fn constant(&mut self) -> (String, Fraction) {
        let top = self.rng.i128(1..30) * if self.rng.u8(..4) == 0 { -1 } else { 1 };
        let bottom = if self.is_binary { 4 } else { [10, 100, 3, 7][self.rng.usize(..4)] };
        let value = Fraction::new(top, bottom);
        (
            if 100 % bottom == 0 {
                format!("({:?})", as_float(value))
            } else {
                format!("({top}/{bottom})")
            },
            value,
        )
    }

    fn leaf(&mut self) -> Expr {
        let (place, (text, factor)) = (self.rng.usize(..3), self.constant());
        let at =
            |value: &dyn Fn(i128) -> Fraction| points().map(|point| value(point[place])).collect();
        match self.rng.u8(..5) {
            0 => {
                let (texts, table): (Vec<_>, Vec<_>) = (0..VALUES).map(|_| self.constant()).unzip();
                let text = format!("[{}][x{place} + {}]", texts.join(", "), 1 - LEAST);
                Expr { text, values: at(&|value| table[(value - LEAST) as usize]) }
            }
            1 if !self.is_binary => Expr {
                text: format!("({text} / (x{place} + {}))", 1 - LEAST),
                values: at(&|value| factor / (value + 1 - LEAST)),
            },
            _ => Expr { text: format!("({text} * x{place})"), values: at(&|value| factor * value) },
        }
    }

    fn expr(&mut self, depth: u32) -> Expr {
        if depth == 0 {
            return self.leaf();
        }
        let (left, right) = (self.expr(depth - 1), self.leaf());
        let (a, b) = (left.text.clone(), &right.text);
        match self.rng.u8(..7) {
            0 => left.with(&right, format!("max({a}, {b})"), Fraction::max),
            1 => left.with(&right, format!("min([{a}, {b}])"), Fraction::min),
            2 => left.with(&right, format!("abs({a} - {b})"), |a, b| (a - b).max(b - a)),
            3 if depth == 1 => left.with(&right, format!("({a} * {b})"), |a, b| a * b),
            4 => {
                let place = self.rng.usize(..3);
                let both = points().zip(left.values.iter().zip(&right.values));
                Expr {
                    text: format!("(if x{place} > 0 then {a} else {b} endif)"),
                    values: both
                        .map(|(point, (&a, &b))| if point[place] > 0 { a } else { b })
                        .collect(),
                }
            }
            _ => left.with(&right, format!("({a} + {b})"), |a, b| a + b),
        }
    }

    /// A comparison, and whether it holds at each point.
    fn comparison(&mut self) -> (String, Vec<bool>) {
        let depth = self.rng.u32(..3);
        let Expr { text, values } = self.expr(depth);
        let mut limit = values[self.rng.usize(..values.len())];
        // MiniZinc loses a `!=` at the end of a range.
        let is_inner =
            values.iter().any(|&own| own < limit) && values.iter().any(|&own| own > limit);
        if !self.is_binary {
            limit = (limit * 1000).floor() / 1000 + Fraction::new(3, 7919);
        }
        let (sign, holds): (_, fn(&Fraction, &Fraction) -> bool) = match self.rng.u8(..6) {
            0 if self.is_binary && is_inner => ("=", Fraction::eq),
            1 if is_inner => ("!=", Fraction::ne),
            2 => ("<", Fraction::lt),
            3 => (">=", Fraction::ge),
            4 => (">", Fraction::gt),
            _ => ("<=", Fraction::le),
        };
        let text = format!("{text} {sign} ({}/{})", limit.numer(), limit.denom());
        (text, values.iter().map(|value| holds(value, &limit)).collect())
    }
}

/// Checks the model of a seed, and returns how many solutions it has. The error is that model.
pub fn check(seed: u64) -> Result<usize, String> {
    let mut generator = Generator { rng: Rng::with_seed(seed), is_binary: seed % 4 < 2 };
    let [(first, a), (second, b), (third, c)] = [0; 3].map(|_| generator.comparison());
    let cost = generator.expr(3);
    let goal = ["satisfy", "minimize cost", "maximize cost"][seed as usize % 3];
    let mut model: String =
        (0..3).map(|own| format!("var {LEAST}..{}: x{own};\n", LEAST + VALUES - 1)).collect();
    model += &format!(
        "var float: cost = {};\nconstraint {first};\nconstraint {second} \\/ {third};\nsolve {goal};\n\
         output [\"\\([x0, x1, x2]);\\(cost)\"];\n",
        cost.text
    );
    let all =
        points().zip(cost.values).enumerate().filter(|&(own, _)| a[own] && (b[own] || c[own]));
    let all: Vec<_> = all.map(|(_, (point, value))| (format!("{point:?}"), value)).collect();

    let minizinc = if seed.is_multiple_of(2) { &CURRENT } else { &OLDEST };
    let ran = minizinc.solve("--solver lacuna -a", &model);
    let report = |what: &str| format!("% {what}\n{model}{}{}", ran.out, ran.errors);
    let mut found = Vec::new();
    for solution in ran.solutions() {
        let (point, shown) = solution.trim().split_once(';').ok_or_else(|| report("no output"))?;
        let known =
            all.iter().find(|own| own.0 == point).ok_or_else(|| report("a wrong solution"))?;
        if shown.parse().is_ok_and(|shown: f64| (shown - as_float(known.1)).abs() < 1e-9) {
            found.push(known);
        } else {
            return Err(report("a wrong cost"));
        }
    }
    let (last, values) = (found.last().map(|own| own.1), all.iter().map(|own| own.1));
    let is_right = match goal {
        "satisfy" => BTreeSet::from_iter(found).len() == all.len(),
        "minimize cost" => last == values.min(),
        _ => last == values.max(),
    };
    let is_complete =
        ran.out.ends_with("==========\n") || ran.out.ends_with("UNSATISFIABLE=====\n");
    if is_right && is_complete { Ok(all.len()) } else { Err(report("a solution is missing")) }
}
