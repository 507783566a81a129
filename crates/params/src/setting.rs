//! Reads `name=value`, and says what would have been right.

use std::str::FromStr;
use std::sync::atomic::Ordering;

use crate::{ALL, Entry};

/// The names that earlier releases had in their tables, one on each line. They stay accepted.
const RETIRED: &str = include_str!("retired.txt");

/// What one `name=value` asks for.
#[derive(Clone, Copy, Debug)]
pub enum Setting {
    /// A parameter, and a value in its range.
    Value(&'static Entry, f64),
    /// The name of a parameter that has become a constant, or has gone with its code.
    Retired(&'static str),
}

/// Why a text is no [`Setting`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// It has no `=`.
    #[error("expected name=value, such as `{0}`")]
    NoValue(String),
    /// The name is not in the table. This is the nearest that is.
    #[error("there is no such parameter; the nearest is `{0}`, and --list-params shows them all")]
    UnknownName(String),
    /// The value is not one that the parameter takes.
    #[error("`{name}` takes {kind} from {least} to {most}; the nearest is {nearest}")]
    BadValue {
        /// The parameter.
        name: String,
        /// The kind of number that it takes.
        kind: &'static str,
        /// The lower end of its range.
        least: f64,
        /// The upper end.
        most: f64,
        /// The nearest right value, or the default if no number was given.
        nearest: f64,
    },
}

impl Setting {
    /// Gives the parameter its value, for the whole process.
    pub fn apply(self) {
        if let Self::Value(entry, value) = self {
            entry.value.store(value.to_bits(), Ordering::Relaxed);
        }
    }

    /// The parameter's name, if setting it no longer has any effect.
    pub fn retired_name(self) -> Option<&'static str> {
        match self {
            Self::Value(..) => None,
            Self::Retired(name) => Some(name),
        }
    }
}

fn nearest_entry(name: &str) -> &'static Entry {
    let likeness = |entry: &Entry| strsim::jaro_winkler(name, &entry.name());
    let nearest = ALL.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    nearest.expect("the table is not empty")
}

impl FromStr for Setting {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let Some((name, value)) = text.split_once('=') else {
            let entry = nearest_entry(text);
            return Err(Error::NoValue(format!("{}={}", entry.name(), entry.default)));
        };
        let name = name.trim().to_lowercase().replace('-', "_");
        if let Some(retired) = RETIRED.lines().find(|&retired| retired == name) {
            return Ok(Self::Retired(retired));
        }
        let Some(&entry) = ALL.iter().find(|entry| entry.constant.eq_ignore_ascii_case(&name))
        else {
            return Err(Error::UnknownName(nearest_entry(&name).name()));
        };
        let value = value.trim().replace('_', "").parse().unwrap_or(f64::NAN);
        let (least, most) = (*entry.range.start(), *entry.range.end());
        let mut nearest = if value.is_nan() { entry.default } else { value.clamp(least, most) };
        if entry.is_whole {
            nearest = nearest.round();
        }
        if nearest != value {
            let kind = if entry.is_whole { "a whole number" } else { "a number" };
            return Err(Error::BadValue { name, kind, least, most, nearest });
        }
        Ok(Self::Value(entry, value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(text: &str) -> String {
        text.parse::<Setting>().unwrap_err().to_string()
    }

    #[test]
    fn each_default_and_each_end_of_a_range_is_accepted() {
        for entry in ALL {
            for value in [entry.default, *entry.range.start(), *entry.range.end()] {
                let setting: Setting = format!("{}={value}", entry.name()).parse().unwrap();
                let Setting::Value(found, read) = setting else { panic!("it is retired") };
                assert_eq!((found.name(), read), (entry.name(), value));
            }
        }
    }

    #[test]
    fn a_retired_name_is_accepted_with_any_value() {
        let setting: Setting = "lists-repairs=2.5".parse().unwrap();
        assert_eq!(setting.retired_name(), Some("lists_repairs"));
    }

    #[test]
    fn a_refusal_names_the_nearest_right_thing() {
        assert!(refusal("vsids_decya=0.9").contains("nearest is `vsids_decay`"));
        assert!(refusal("vsids_decay=2").ends_with("from 0.5 to 1; the nearest is 1"));
        assert!(refusal("tabu_tenure=2.6").ends_with("the nearest is 3"));
        assert!(refusal("tabu_tenure=nan").contains("a whole number"));
        assert!(refusal("tabu_tenure").contains("`tabu_tenure=4`"));
    }
}
