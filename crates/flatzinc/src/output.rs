//! Solutions and statistics, as the FlatZinc specification prints them.

use std::fmt::{Display, Write};
use std::sync::Arc;

use lacuna_model::{Assignment, Term};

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
}

#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub(crate) name: String,
    /// An array's index sets; none for a single variable.
    pub(crate) shape: Vec<(i64, i64)>,
    pub(crate) terms: Arc<[Term]>,
    pub(crate) is_bool: bool,
}

impl Output {
    /// The text of a solution, with its closing line.
    pub fn solution(&self, values: &Assignment) -> String {
        let mut text = String::new();
        for item in &self.items {
            item.write(&mut text, values).expect("writing to a string cannot fail");
        }
        text + "----------\n"
    }
}

impl Item {
    fn write(&self, text: &mut String, values: &Assignment) -> std::fmt::Result {
        write!(text, "{} = ", self.name)?;
        if !self.shape.is_empty() {
            write!(text, "array{}d(", self.shape.len())?;
            self.shape.iter().try_for_each(|(from, to)| write!(text, "{from}..{to}, "))?;
            text.push('[');
        }
        for (index, &term) in self.terms.iter().enumerate() {
            text.push_str(if index == 0 { "" } else { ", " });
            match values.value(term) {
                value if self.is_bool => write!(text, "{}", value == 1)?,
                value => write!(text, "{value}")?,
            }
        }
        text.write_str(if self.shape.is_empty() { ";\n" } else { "]);\n" })
    }
}

/// The text of one block of statistics.
pub fn statistics(entries: impl IntoIterator<Item = (impl Display, impl Display)>) -> String {
    let lines = entries.into_iter().map(|(name, value)| format!("%%%mzn-stat: {name}={value}\n"));
    lines.collect::<String>() + "%%%mzn-stat-end\n"
}
