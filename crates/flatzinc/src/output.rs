//! Solutions and statistics, as the FlatZinc specification prints them.

use std::fmt::{Display, Write};
use std::sync::Arc;

use lacuna_model::{Assignment, IntSet, Map, Term, Var};

use crate::set::Set;
use crate::syntax::{Float, plain};

/// The line that ends a solution.
pub const SEPARATOR: &str = "----------\n";
/// The line that says solutions get better without end.
pub const UNBOUNDED: &str = "=====UNBOUNDED=====\n";
/// The line after the last solution, when there is no other or no better one.
pub const COMPLETE: &str = "==========\n";
/// The line that says there is no solution.
pub const UNSATISFIABLE: &str = "=====UNSATISFIABLE=====\n";
/// The line that says the search ended with neither a solution nor a proof.
pub const UNKNOWN: &str = "=====UNKNOWN=====\n";

/// The variables and arrays that a solution shows.
#[derive(Clone, Debug, Default)]
pub struct Output {
    pub(crate) items: Vec<Item>,
    /// For each variable that is the numerator of a float.
    pub(crate) denominators: Map<Var, i64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub(crate) name: String,
    /// An array's index sets; none for a single variable.
    pub(crate) shape: Vec<(i64, i64)>,
    pub(crate) shown: Shown,
}

/// The entries of an array, or one for a single variable.
#[derive(Clone, Debug)]
pub(crate) enum Shown {
    Ints(Arc<[Term]>),
    Bools(Arc<[Term]>),
    Sets(Arc<[Set]>),
    Floats(Arc<[Float]>),
}

impl Shown {
    pub(crate) fn vars(&self) -> Vec<Var> {
        match self {
            Self::Ints(terms) | Self::Bools(terms) => terms.iter().map(|term| term.var).collect(),
            Self::Sets(sets) => sets.iter().flat_map(Set::open).map(|entry| entry.1.var).collect(),
            Self::Floats(floats) => {
                floats.iter().map(|float| float.var().unwrap_or(Var::ZERO)).collect()
            }
        }
    }
}

/// Writes items with commas between them.
fn write_list(text: &mut String, items: impl Iterator<Item = impl Display>) -> std::fmt::Result {
    items
        .enumerate()
        .try_for_each(|(index, item)| write!(text, "{}{item}", if index == 0 { "" } else { ", " }))
}

fn set_literal(set: &IntSet) -> String {
    match set.ranges() {
        [(from, to)] if from < to => format!("{from}..{to}"),
        _ => format!(
            "{{{}}}",
            set.values().map(|value| value.to_string()).collect::<Vec<_>>().join(",")
        ),
    }
}

/// How the values of a term of the model are shown: as they are, or as floats over this denominator.
#[derive(Clone, Copy, Debug)]
pub struct Unit(Option<i64>);

impl Unit {
    /// What the user calls a value.
    pub fn show(self, value: i64) -> String {
        match self.0 {
            None => value.to_string(),
            Some(denominator) => format!("{:?}", value as f64 / denominator as f64),
        }
    }

    /// The value that the user calls 1.
    pub fn one(self) -> u64 {
        self.0.map_or(1, i64::unsigned_abs)
    }
}

impl Output {
    /// That of a term.
    pub fn unit(&self, term: Term) -> Unit {
        Unit(self.denominators.get(&term.var).copied())
    }

    /// The text of a solution, with its closing line.
    pub fn solution(&self, values: &Assignment) -> String {
        self.assignments(values) + SEPARATOR
    }

    /// The same without its closing line, so that its statistics can follow.
    pub fn assignments(&self, values: &Assignment) -> String {
        let mut text = String::new();
        for item in &self.items {
            item.write(&mut text, values, self).expect("writing to a string cannot fail");
        }
        text
    }
}

impl Item {
    fn write(&self, text: &mut String, values: &Assignment, output: &Output) -> std::fmt::Result {
        write!(text, "{} = ", self.name)?;
        if !self.shape.is_empty() {
            write!(text, "array{}d(", self.shape.len())?;
            self.shape.iter().try_for_each(|(from, to)| write!(text, "{from}..{to}, "))?;
            text.push('[');
        }
        match &self.shown {
            Shown::Ints(terms) => write_list(text, terms.iter().map(|&term| values.value(term))),
            Shown::Bools(bits) => write_list(text, bits.iter().map(|&bit| values.value(bit) == 1)),
            Shown::Sets(sets) => {
                write_list(text, sets.iter().map(|set| set_literal(&set.value(values))))
            }
            Shown::Floats(floats) => {
                let show = |&float: &Float| match float {
                    Float::Constant(value) => format!("{value:?}"),
                    Float::Variable(var) => output.unit(var.into()).show(values.value(var)),
                };
                write_list(text, floats.iter().map(show))
            }
        }?;
        text.write_str(if self.shape.is_empty() { ";\n" } else { "]);\n" })
    }
}

/// The text of one block of statistics.
pub fn statistics(entries: impl IntoIterator<Item = (impl Display, impl Display)>) -> String {
    let lines = entries.into_iter().map(|(name, value)| format!("%%%mzn-stat: {name}={value}\n"));
    lines.collect::<String>() + "%%%mzn-stat-end\n"
}

/// The line that tells MiniZinc which assumptions cannot all hold.
pub fn core<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    format!("%%%mzn-core: [{}]\n", names.into_iter().collect::<Vec<_>>().join(", "))
}

/// Lines of any text as comments, which MiniZinc shows and does not act on.
pub fn comments(lines: &[String]) -> String {
    lines.iter().map(|line| format!("% {}\n", plain(line).collect::<String>())).collect()
}

/// Lines of any text as the value of a statistic, which MiniZinc passes on to programs that call it.
pub fn text_statistic(lines: &[String]) -> String {
    let lines: Vec<String> = lines.iter().map(|line| plain(line).collect()).collect();
    serde_json::Value::from(lines.join("\n")).to_string()
}
