//! Random MiniZinc with floats, against brute force in exact rationals.
//!
//! MiniZinc itself rounds as it works out constants and bounds. So a comparison whose sides are equal, or
//! equal to within that rounding, can go either way before any solver runs. Such *ties* are counted.

mod expressions;

pub use expressions::Kind;
use expressions::{Expr, Fraction, Generator, LEAST, VALUES, as_float, points};

use crate::programs::{CURRENT, OLDEST, Ran};

/// Every kind of model.
pub const KINDS: [Kind; 6] =
    [Kind::Binary, Kind::Decimal, Kind::Long, Kind::Offset, Kind::Tiny, Kind::Unrounded];

/// How a model has fared that got no wrong answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// It has solutions, and all is right.
    Solved,
    /// It rightly has none.
    Refuted,
    /// Its solutions are right, and no proof is claimed.
    Unproved,
    /// All is right but for a tie.
    TieBroken,
    /// The solver has refused it with a reason.
    Refused,
}

/// A constraint, and at each point whether it holds and whether that rests on a tie.
struct Test {
    text: String,
    holds: Vec<bool>,
    is_tie: Vec<bool>,
}

/// How far MiniZinc's arithmetic can move an expression that has these values.
fn noise(generator: &Generator, values: &[Fraction]) -> f64 {
    let size = values.iter().map(|value| as_float(value).abs()).fold(0.0, f64::max);
    match generator.kind {
        Kind::Binary => 0.0,
        Kind::Offset => 1e-13 * generator.origin as f64 * size.max(1.0),
        // The manual lets a constant stand for a fraction that is this near to it.
        Kind::Long => 4e-15 * size.max(3e11),
        Kind::Decimal | Kind::Tiny => 1e-14 * size,
        Kind::Unrounded => 1e-7 * size.max(1.0),
    }
}

fn comparison(generator: &mut Generator) -> Test {
    let depth = generator.rng.u32(..3);
    let Expr { text, values } = generator.expr(depth);
    let mut sorted = values.clone();
    sorted.sort();
    sorted.dedup();
    // MiniZinc loses a `!=` at the end of a range, and most ties there.
    let place = generator.rng.usize(..sorted.len());
    let is_on_value = (1..sorted.len() - 1).contains(&place) && generator.rng.bool();
    let limit = match sorted.get(place + 1) {
        _ if is_on_value => sorted[place].clone(),
        Some(next) => (&sorted[place] + next) / Fraction::from_integer(2.into()),
        None => {
            &sorted[place] * Fraction::new(9.into(), 8.into()) + Fraction::new(1.into(), 4.into())
        }
    };
    let (sign, holds): (_, fn(&Fraction, &Fraction) -> bool) = match generator.rng.u8(..6) {
        0 if is_on_value => ("=", Fraction::eq),
        1 if is_on_value => ("!=", Fraction::ne),
        2 => ("<", Fraction::lt),
        3 => (">=", Fraction::ge),
        4 => (">", Fraction::gt),
        _ => ("<=", Fraction::le),
    };
    // MiniZinc 2.6 drops a `!=` on a float that has no bounds.
    let noise = noise(generator, &values).max(if sign == "!=" { f64::MIN_POSITIVE } else { 0.0 });
    Test {
        text: format!("{text} {sign} {:?}", as_float(&limit)),
        holds: values.iter().map(|value| holds(value, &limit)).collect(),
        is_tie: values.iter().map(|value| as_float(&(value - &limit)).abs() < noise).collect(),
    }
}

/// A model with three tests, of which the first and one other must hold.
struct Problem {
    text: String,
    /// What it is to minimise, at each point. It has all zeros if it lists its solutions.
    penalties: Vec<Fraction>,
    cost: Expr,
    /// How far a printed cost may be off.
    noise: f64,
    tests: [Test; 3],
    origin: i64,
}

impl Problem {
    fn new(seed: u64, kind: Kind) -> Self {
        let mut generator = Generator::new(seed, kind);
        let tests = [0; 3].map(|_| comparison(&mut generator));
        let (cost, origin) = (generator.expr(3), generator.origin);
        let (goal, sign) =
            [("satisfy", 0), ("minimize cost", 1), ("maximize cost", -1)][generator.rng.usize(..3)];
        let (first, last) = (origin + LEAST, origin + LEAST + VALUES - 1);
        let mut text: String =
            (0..3).map(|place| format!("var {first}..{last}: x{place};\n")).collect();
        text += &format!(
            "include \"piecewise_linear.mzn\"; include \"piecewise_linear_non_continuous.mzn\";\nvar float: cost;\nconstraint cost = {};\nconstraint {};\nconstraint {} \\/ {};\n\
             solve {goal};\noutput [\"\\([x0, x1, x2]);\\(cost)\"];\n",
            cost.text, tests[0].text, tests[1].text, tests[2].text
        );
        let penalties =
            cost.values.iter().map(|value| value * Fraction::from_integer(sign.into())).collect();
        let noise = noise(&generator, &cost.values);
        let noise = if kind == Kind::Unrounded { 1e-6 * noise } else { noise };
        Self { text, penalties, cost, noise, tests, origin }
    }

    /// The points that are solutions, if each tie holds, or fails, or is decided exactly.
    fn solutions(&self, ties: Option<bool>) -> Vec<usize> {
        let holds = |test: usize, point: usize| {
            let Test { holds, is_tie, .. } = &self.tests[test];
            ties.filter(|_| is_tie[point]).unwrap_or(holds[point])
        };
        (0..self.penalties.len())
            .filter(|&point| holds(0, point) && (holds(1, point) || holds(2, point)))
            .collect()
    }

    /// The points that a run has printed, whose costs must be right.
    fn found(&self, ran: &Ran) -> Result<Vec<usize>, &'static str> {
        let point_of = |solution: &str| {
            let (shown, cost) = solution.trim().split_once(';').ok_or("no output")?;
            let is_shown =
                |point: [i64; 3]| format!("{:?}", point.map(|value| value + self.origin)) == shown;
            let point = points().position(is_shown).ok_or("no such point")?;
            let is_near =
                |cost: f64| (cost - as_float(&self.cost.values[point])).abs() <= self.noise;
            if cost.parse().is_ok_and(is_near) { Ok(point) } else { Err("a wrong cost") }
        };
        ran.solutions().into_iter().map(point_of).collect()
    }

    /// Whether what was found is allowed, and as good as what is required.
    fn is_answer(&self, found: &[usize], allowed: &[usize], required: &[usize], ran: &Ran) -> bool {
        let is_listing = self.text.contains("solve satisfy");
        let is_matched = |point: &usize| match found.last() {
            Some(&best) if !is_listing => {
                let is_rounded = ran.errors.contains("the search rounds");
                let share = if is_rounded { 1e-6 } else { 0.0 };
                let tolerance = share * as_float(&self.penalties[best]).abs().max(1.0);
                let loss = as_float(&(&self.penalties[best] - &self.penalties[*point]));
                loss <= tolerance.max(self.noise) || !ran.out.ends_with("==========\n")
            }
            _ => found.contains(point),
        };
        found.iter().all(|point| allowed.contains(point)) && required.iter().all(is_matched)
    }
}

/// Checks the model of a seed. Both results come with the model and what the solver has said.
pub fn check(seed: u64, kind: Kind) -> Result<(Verdict, String), String> {
    let problem = Problem::new(seed, kind);
    let minizinc = if seed.is_multiple_of(2) { &CURRENT } else { &OLDEST };
    let ran = minizinc.solve("--solver lacuna -a", &problem.text);
    let report = |what: &str| {
        format!("% {kind:?} {seed}: {what}\n{}{}{}", problem.text, ran.out, ran.errors)
    };
    // MiniZinc 2.6 cannot divide what has no bounds, and gives no bounds to a quotient.
    if ran.errors.contains("cannot determine bounds") && !seed.is_multiple_of(2) {
        return check(seed + 1_000_001, kind);
    }
    if ran.errors.contains("in a constraint on floats") {
        return Ok((Verdict::Refused, report("refused")));
    }
    let found = problem.found(&ran).map_err(report)?;
    let is_complete =
        ran.out.ends_with("==========\n") || ran.out.ends_with("UNSATISFIABLE=====\n");
    if !is_complete && !ran.errors.contains("no proof is claimed") {
        return Err(report("no verdict"));
    }
    let [exact, allowed, required] =
        [None, Some(true), Some(false)].map(|ties| problem.solutions(ties));
    let verdict = match (problem.is_answer(&found, &exact, &exact, &ran), is_complete) {
        (true, true) if exact.is_empty() => Verdict::Refuted,
        (true, true) => Verdict::Solved,
        (true, false) => Verdict::Unproved,
        (false, _) if problem.is_answer(&found, &allowed, &required, &ran) => Verdict::TieBroken,
        (false, _) => return Err(report("a wrong answer")),
    };
    Ok((verdict, report(&format!("{verdict:?}"))))
}
