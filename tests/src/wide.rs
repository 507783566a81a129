//! Random models on a horizon of 10^9, with variable lengths. No search of one may exceed a budget of
//! work, as it would if a bound crept, and all searches must agree.

use fastrand::Rng;
use lacuna_model::Model;
use lacuna_portfolio::{Filtering, Options, Outcome, solve};

use crate::differential::shrinking;
use crate::meter::Meter;

const HORIZON: i64 = 1_000_000_000;
/// The work that one search may take: about a second. Creeping across the horizon takes a hundred
/// times as much, at the least.
pub const BUDGET: u64 = 100_000_000;

struct Generator {
    rng: Rng,
    /// Each is a start, or an end.
    times: Vec<String>,
    declarations: Vec<String>,
    constraints: Vec<String>,
}

/// The model for a seed. Each item is on a line of its own.
pub fn model(seed: u64) -> String {
    let (times, declarations, constraints) = Default::default();
    let mut generator = Generator { rng: Rng::with_seed(seed), times, declarations, constraints };
    for _ in 0..generator.rng.usize(2..=4) {
        let time = generator.declare(&format!("0..{HORIZON}"));
        generator.times.push(time);
    }
    for _ in 0..generator.rng.usize(1..=2) {
        generator.global();
    }
    for _ in 0..generator.rng.usize(..=4) {
        generator.lag();
    }
    let solve = generator.solve_item();
    generator.declarations.concat() + &generator.constraints.concat() + &solve
}

impl Generator {
    fn chance(&mut self, one_in: usize) -> bool {
        self.rng.usize(..one_in) == 0
    }

    fn declare(&mut self, domain: &str) -> String {
        let name = format!("v{}", self.declarations.len());
        self.declarations.push(format!("var {domain}: {name} :: output_var;\n"));
        name
    }

    fn post(&mut self, call: String) {
        self.constraints.push(format!("constraint {call};\n"));
    }

    /// A number of at least 1: mostly a small one, and else a large part of the horizon.
    fn number(&mut self) -> i64 {
        self.rng.i64(1..=6) * if self.chance(4) { HORIZON / 8 } else { 1 }
    }

    fn variable_time(&mut self) -> String {
        self.times[self.rng.usize(..self.times.len())].clone()
    }

    fn time(&mut self) -> String {
        if self.chance(6) { (self.number() - 1).to_string() } else { self.variable_time() }
    }

    /// A constant, a narrow variable or a wide one.
    fn length(&mut self) -> String {
        let least = self.rng.i64(0..=2);
        match self.rng.u8(..6) {
            0 | 1 => self.declare(&format!("{least}..5")),
            2 => self.declare(&format!("{least}..{HORIZON}")),
            _ => self.number().to_string(),
        }
    }

    fn small(&mut self, least: i64, most: i64) -> String {
        if self.chance(5) {
            self.declare(&format!("{least}..{most}"))
        } else {
            self.rng.i64(least..=most).to_string()
        }
    }

    fn presence(&mut self) -> String {
        if self.chance(3) { self.declare("bool") } else { "true".into() }
    }

    fn list(&mut self, count: usize, mut make: impl FnMut(&mut Self) -> String) -> String {
        format!("[{}]", (0..count).map(|_| make(self)).collect::<Vec<_>>().join(","))
    }

    /// Mostly distinct times.
    fn starts(&mut self, count: usize) -> String {
        self.rng.shuffle(&mut self.times);
        let mut distinct = self.times.clone();
        self.list(count, |generator| {
            distinct.pop().filter(|_| !generator.chance(6)).unwrap_or_else(|| generator.time())
        })
    }

    /// A limit on the distance between two times, of either sign, or a window around one of them.
    fn lag(&mut self) {
        let (a, b, distance) = (self.variable_time(), self.variable_time(), self.number());
        let call = match self.rng.u8(..8) {
            0 => format!("int_lin_le([1,1,-1],[{a},{},{b}],0)", self.length()),
            1 => format!("int_lin_le([1,-1],[{a},{b}],{})", -distance),
            2 => format!("int_lin_ne([1,-1],[{a},{b}],{})", self.rng.i64(0..=1)),
            3 => {
                let [p, q] = [(); 2].map(|()| self.rng.i64(1..=5));
                self.post(format!("int_lin_le([{},{q}],[{a},{b}],{})", -p, distance - 2));
                format!("int_lin_le([{p},{}],[{a},{b}],{})", -q, self.rng.i64(-3..=3))
            }
            _ => {
                self.post(format!("int_lin_le([1,-1],[{b},{a}],{})", distance - 1));
                format!("int_lin_le([1,-1],[{a},{b}],{})", self.rng.i64(0..=3))
            }
        };
        self.post(call);
    }

    fn global(&mut self) {
        let count = self.rng.usize(2..=4);
        let starts = self.starts(count);
        let call = match self.rng.u8(..15) {
            kind @ 0..=4 => self.resource(kind, count, &starts),
            kind @ 5..=8 => self.catalogue(kind, count, &starts),
            9 => format!("fzn_all_different_int({starts})"),
            10 => {
                let rows = self.list(count, |generator| {
                    if generator.chance(4) { generator.time() } else { generator.small(0, 2) }
                });
                let heights = self.list(count, |generator| generator.small(1, 2));
                format!("fzn_diffn({starts},{rows},{},{heights})", self.list(count, Self::length))
            }
            11 => {
                // With many options, a choice is lowered in another way.
                let options = if self.chance(2) { starts } else { self.list(18, Self::time) };
                match self.rng.u8(..3) {
                    0 => format!("array_int_maximum({},{options})", self.time()),
                    1 => format!("array_int_minimum({},{options})", self.time()),
                    _ => format!(
                        "array_var_int_element({},{options},{})",
                        self.declare("1..18"),
                        self.time()
                    ),
                }
            }
            12 => format!("int_times({},{},{})", self.time(), self.small(1, 3), self.time()),
            13 => {
                let name = if self.chance(2) { "div" } else { "mod" };
                format!("int_{name}({},{},{})", self.time(), self.small(1, 4), self.time())
            }
            _ => {
                let factors = self.list(count, |generator| generator.rng.i64(-3..=3).to_string());
                let relation = if self.chance(2) { "eq" } else { "le" };
                format!("int_lin_{relation}({factors},{starts},{})", self.number())
            }
        };
        self.post(call);
    }

    fn resource(&mut self, kind: u8, count: usize, starts: &str) -> String {
        let tasks = format!(
            "{},{starts},{}",
            self.list(count, Self::presence),
            self.list(count, Self::length)
        );
        match kind {
            0 => format!(
                "lacuna_disjunctive{}_opt({tasks})",
                if self.chance(2) { "_strict" } else { "" }
            ),
            1 | 2 => {
                let demands = self.list(count, |generator| generator.small(1, 2));
                format!("lacuna_cumulative_opt({tasks},{demands},{})", self.small(2, 3))
            }
            3 => {
                let (demands, machines) = (
                    self.list(count, |generator| generator.small(-1, 2)),
                    self.list(count, |generator| generator.small(1, 2)),
                );
                let bounds = self.list(2, |generator| generator.small(0, 2));
                format!(
                    "lacuna_cumulatives_opt({tasks},{demands},{machines},{bounds},{},1)",
                    self.rng.bool()
                )
            }
            _ => {
                let name = if self.chance(2) { "span" } else { "alternative" };
                format!(
                    "lacuna_{name}({},{},{},{tasks})",
                    self.presence(),
                    self.time(),
                    self.length()
                )
            }
        }
    }

    fn catalogue(&mut self, kind: u8, count: usize, starts: &str) -> String {
        match kind {
            5 => {
                let (origins, mut ends) = (starts[1..starts.len() - 1].split(','), Vec::new());
                for origin in origins {
                    let (length, end) =
                        (self.length(), self.declare(&format!("0..{}", 2 * HORIZON)));
                    self.post(format!("int_plus({origin},{length},{end})"));
                    ends.push(end);
                }
                let trails = self.list(count, |generator| generator.rng.u8(1..=3).to_string());
                format!(
                    "lacuna_track({},{trails},{starts},[{}])",
                    self.rng.u8(1..=2),
                    ends.join(",")
                )
            }
            6 => {
                let (size, limit) = (self.number(), self.length());
                format!(
                    "lacuna_sliding_time_window({size},{limit},{starts},{})",
                    self.list(count, Self::length)
                )
            }
            7 => {
                let heights = self.list(count, |generator| generator.small(1, 2));
                format!(
                    "lacuna_interval_and_sum({},{starts},{heights},{})",
                    self.number(),
                    self.small(2, 3)
                )
            }
            _ => {
                let (machine, [virtual_time, real_time]) =
                    (self.small(1, 2), [self.time(), self.time()]);
                let [first, length, gap] = [(); 3].map(|()| self.number());
                let edges = [
                    first,
                    first + length,
                    first + length + gap + 1,
                    first + length + gap + 3,
                    gap,
                    gap + length,
                ];
                format!(
                    "lacuna_calendar([{machine}],[{virtual_time}],[{real_time}],[{}],[1,2],[2,1],{edges:?})",
                    self.rng.bool()
                )
            }
        }
    }

    /// Where there is an objective, the model's search takes it first, and in the right direction. Any
    /// other could ask for 10^9 solutions, each better by 1.
    fn solve_item(&mut self) -> String {
        let (objective, is_upward) = (self.variable_time(), self.rng.bool());
        let choices = if is_upward {
            ["indomain_min", "indomain_split"]
        } else {
            ["indomain_max", "indomain_reverse_split"]
        };
        let goal = match (self.chance(2), is_upward) {
            (true, _) => "satisfy".into(),
            (_, true) => format!("minimize {objective}"),
            (_, false) => format!("maximize {objective}"),
        };
        let (value, variable) = (
            choices[self.rng.usize(..2)],
            ["input_order", "smallest", "first_fail"][self.rng.usize(..3)],
        );
        let rest = format!("int_search([{}],{variable},{value})", self.times.join(","));
        format!(
            "solve :: seq_search([int_search([{objective}],input_order,{value}),{rest}]) {goal};\n"
        )
    }
}

/// What the searches of one model have taken.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    /// The most work of any.
    pub work: u64,
    /// Whether any has noticed a creeping bound.
    pub has_crept: bool,
    /// The least cost that they have found, if the model has an objective and a solution.
    pub best: Option<i64>,
}

/// Panics unless the fixed and the free search end within the budget, and agree.
pub fn measure(model: &Model, seed: u64) -> Effort {
    let (mut effort, mut answers) = (Effort::default(), Vec::new());
    for is_free in [false, true] {
        let filtering = if seed.is_multiple_of(5) { Filtering::Basic } else { Filtering::Adaptive };
        let options = Options {
            is_free,
            seed,
            filtering,
            longest_propagation: Some(BUDGET),
            ..Options::default()
        };
        let meter = Meter::new(BUDGET);
        let outcome =
            solve(model, &options, &meter).unwrap_or_else(|fault| panic!("{fault}: {options:?}"));
        let (last, statistics) = meter.into_last();
        let has_ended =
            outcome == Outcome::Complete || (last.is_some() && model.goal.cost().is_none());
        assert!(
            has_ended && statistics.work <= BUDGET,
            "past the budget, with is_free = {is_free}"
        );
        answers.push(last.map(|last| model.goal.cost().map(|cost| last.value(cost))));
        effort = Effort {
            work: effort.work.max(statistics.work),
            has_crept: effort.has_crept || statistics.creeping > 0,
            best: answers[0].flatten(),
        };
    }
    assert_eq!(answers[0], answers[1]);
    effort
}

/// Checks the model of a seed. The error is a smaller model that fails.
pub fn check(seed: u64) -> Result<Effort, String> {
    shrinking(&model(seed), |instance| measure(&instance.model, seed))
}
