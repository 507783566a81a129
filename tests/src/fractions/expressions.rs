//! Random float expressions over three integers, each with its exact value at every point.

use fastrand::Rng;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

pub(super) type Fraction = BigRational;

/// The least value of each of the three variables, less the origin, and how many they have.
pub(super) const LEAST: i64 = -1;
pub(super) const VALUES: i64 = 5;

/// What the numbers of a model are like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Quarters, with which MiniZinc's own arithmetic is exact.
    Binary,
    /// Tenths, hundredths, thirds and sevenths.
    Decimal,
    /// Constants of up to 15 digits, beside short ones.
    Long,
    /// Variables that are times in seconds, whose origin cancels.
    Offset,
    /// Constants around 10^-19.
    Tiny,
    /// Square roots and logarithms, as constants and as functions.
    Unrounded,
}

pub(super) fn points() -> impl Iterator<Item = [i64; 3]> {
    (0..VALUES.pow(3))
        .map(|number| [0, 1, 2].map(|place| LEAST + number / VALUES.pow(place) % VALUES))
}

pub(super) fn as_float(value: &Fraction) -> f64 {
    value.to_f64().expect("a fraction is a number")
}

fn exactly(float: f64) -> Fraction {
    Fraction::from_float(float).expect("it is finite")
}

fn over(top: i64, bottom: i64) -> Fraction {
    Fraction::new(top.into(), bottom.into())
}

/// An expression: its text, and its value at each point.
pub(super) struct Expr {
    pub(super) text: String,
    pub(super) values: Vec<Fraction>,
}

impl Expr {
    fn of(text: String, value: impl Fn([i64; 3]) -> Fraction) -> Self {
        Self { text, values: points().map(value).collect() }
    }

    fn with(
        &self,
        other: &Self,
        text: String,
        function: fn(Fraction, Fraction) -> Fraction,
    ) -> Self {
        let both = self.values.iter().zip(&other.values);
        Self { text, values: both.map(|(a, b)| function(a.clone(), b.clone())).collect() }
    }
}

pub(super) struct Generator {
    pub(super) rng: Rng,
    pub(super) kind: Kind,
    /// What each variable is counted from.
    pub(super) origin: i64,
}

impl Generator {
    pub(super) fn new(seed: u64, kind: Kind) -> Self {
        let mut rng = Rng::with_seed(seed);
        let origin = if kind == Kind::Offset {
            [86_400, 1_000_000, 1_700_000_000][rng.usize(..3)]
        } else {
            0
        };
        Self { rng, kind, origin }
    }

    /// Never 0.
    fn constant(&mut self) -> (String, Fraction) {
        let top = self.rng.i64(1..30) * if self.rng.u8(..4) == 0 { -1 } else { 1 };
        let decimal = |top: i64, power: i32| {
            (format!("({top}e{power})"), over(top, 1) * over(10, 1).pow(power))
        };
        match (self.kind, self.rng.u8(..4)) {
            (Kind::Binary, _) => decimal(25 * top, -2),
            (Kind::Long, 0) => decimal(top, 10),
            (Kind::Long, 1) => {
                decimal(top * 1_000_000_000_000 + self.rng.i64(1..1000), -self.rng.i32(2..4))
            }
            (Kind::Tiny, _) => decimal(top, -self.rng.i32(18..22)),
            (Kind::Unrounded, 0 | 1) => {
                let square = self.rng.i32(2..200);
                (
                    format!("({top} / sqrt({square}))"),
                    exactly(top as f64 / f64::from(square).sqrt()),
                )
            }
            (Kind::Offset, 0) => decimal(top * 100 - 1, -2),
            (_, 0 | 2) => decimal(top, -self.rng.i32(1..3)),
            _ => {
                let bottom = [3, 7][self.rng.usize(..2)];
                (format!("({top}/{bottom})"), over(top, bottom))
            }
        }
    }

    /// A variable less the origin, plus this.
    fn shifted(&self, place: usize, shift: i64) -> String {
        format!("(x{place} + {})", shift - self.origin)
    }

    fn leaf(&mut self) -> Expr {
        let (place, (constant, factor)) = (self.rng.usize(..3), self.constant());
        let (plain, positive) = (self.shifted(place, 0), self.shifted(place, 1 - LEAST));
        let rank = |point: [i64; 3]| point[place] + 1 - LEAST;
        let mut table = || (0..VALUES).map(|_| self.constant()).unzip::<_, _, Vec<_>, Vec<_>>();
        let (texts, entries) = table();
        let (array, entry) =
            (format!("[{}]", texts.join(", ")), |rank: i64| entries[rank as usize - 1].clone());
        match self.rng.u8(..14) {
            0 | 1 => Expr::of(format!("{array}[{positive}]"), |point| entry(rank(point))),
            2 if self.kind != Kind::Binary => {
                Expr::of(format!("({constant} / {positive})"), |point| {
                    &factor / over(rank(point), 1)
                })
            }
            3 => Expr::of(
                format!("sum([{array}[if {plain} > 0 then {positive} else <> endif]])"),
                |point| if point[place] > 0 { entry(rank(point)) } else { over(0, 1) },
            ),
            4 => Expr::of(format!("({constant} * pow(0.5 * {plain}, 3.0))"), |point| {
                &factor * over(point[place], 2).pow(3)
            }),
            5 => Expr::of(
                format!(
                    "piecewise_linear({positive}, [1.0, 3.0, 5.0], [{}])",
                    texts[..3].join(", ")
                ),
                |point| (entry((rank(point) + 1) / 2) + entry(rank(point) / 2 + 1)) / over(2, 1),
            ),
            8 => Expr::of(
                format!(
                    "piecewise_linear({positive}, [1.0, 4.0], [3.0, 5.0], [{}], [{}])",
                    texts[..2].join(", "),
                    texts[2..4].join(", ")
                ),
                |point| match rank(point) {
                    2 => (entry(1) + entry(3)) / over(2, 1),
                    other => entry([1, 0, 3, 2, 4][other as usize - 1]),
                },
            ),
            9 => Expr::of(
                format!(
                    "sum([if {plain} > 1 then {} elseif {plain} < 0 then <> else {} endif])",
                    texts[0], texts[1]
                ),
                |point| match point[place] {
                    2.. => entry(1),
                    ..0 => over(0, 1),
                    _ => entry(2),
                },
            ),
            6 | 7 if self.kind == Kind::Unrounded => {
                let choice = self.rng.usize(..3);
                let (name, function) =
                    (["sqrt", "ln", "exp"][choice], [f64::sqrt, f64::ln, f64::exp][choice]);
                Expr::of(format!("({constant} * {name}(0.5 * {positive}))"), |point| {
                    &factor * exactly(function(0.5 * rank(point) as f64))
                })
            }
            _ => {
                Expr::of(format!("({constant} * {plain})"), |point| &factor * over(point[place], 1))
            }
        }
    }

    pub(super) fn expr(&mut self, depth: u32) -> Expr {
        if depth == 0 {
            return self.leaf();
        }
        let (left, right) = (self.expr(depth - 1), self.leaf());
        let (a, b) = (&left.text, &right.text);
        // Products of the other kinds have more digits than MiniZinc prints.
        let is_short =
            matches!(self.kind, Kind::Binary | Kind::Decimal | Kind::Offset | Kind::Unrounded);
        match self.rng.u8(..8) {
            0 => left.with(&right, format!("max({a}, {b})"), Fraction::max),
            1 => left.with(&right, format!("min([{a}, {b}])"), Fraction::min),
            2 => left.with(&right, format!("abs({a} - {b})"), |a, b| (a - b).abs()),
            3 if depth == 1 && is_short => left.with(&right, format!("({a} * {b})"), |a, b| a * b),
            4 if self.kind != Kind::Binary && is_short => {
                left.with(&right, format!("({a} / (abs({b}) + 1))"), |a, b| {
                    a / (b.abs() + over(1, 1))
                })
            }
            5 => {
                let place = self.rng.usize(..3);
                let both = points().zip(left.values.iter().zip(&right.values));
                Expr {
                    text: format!("(if x{place} > {} then {a} else {b} endif)", self.origin),
                    values: both
                        .map(|(point, (a, b))| if point[place] > 0 { a } else { b }.clone())
                        .collect(),
                }
            }
            _ => left.with(&right, format!("({a} + {b})"), |a, b| a + b),
        }
    }
}
