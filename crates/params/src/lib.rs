//! The tuning constants that experiments move, and the limits that choose between two ways to do
//! a thing, in one table. Any other number is a constant beside its use.
//! No value in a parameter's range makes an answer wrong.
//!
//! Internal to Lacuna: any item may change in any release.
//!
//! The values belong to the process, so that no code has to pass them on. Set them before a search.
//!
//! ```
//! use lacuna_params as params;
//!
//! assert_eq!(params::TABU_TENURE.get(), 4);
//! "tabu_tenure=7".parse::<params::Setting>()?.apply();
//! assert_eq!(params::TABU_TENURE.get(), 7);
//! # Ok::<(), params::Error>(())
//! ```

/// Makes a static [`Param`] of each line, and the list `ALL`.
macro_rules! table {
    ($($name:ident: $kind:ty = $default:literal, $least:literal..=$most:literal, $meaning:literal;)*) => {
        $(
            #[doc = $meaning]
            pub static $name: Param<$kind> = {
                let [default, least, most]: [$kind; 3] = [$default, $least, $most];
                Param::new(stringify!($name), default as f64, least as f64..=most as f64, $meaning)
            };
        )*
        /// Every parameter, in the order of the table.
        pub static ALL: &[&crate::Entry] = &[$(&$name.entry),*];
    };
}

mod setting;
mod table;

use std::marker::PhantomData;
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU64, Ordering};

pub use setting::{Error, Setting};
pub use table::*;

/// A type that a parameter can have. Each value in the table is exact as an `f64`.
pub trait Number {
    /// Whether it has no fractions.
    const IS_WHOLE: bool;

    /// Converts a value of the table.
    fn from_f64(value: f64) -> Self;
}

macro_rules! number {
    ($is_whole:literal: $($kind:ty),*) => {$(
        impl Number for $kind {
            const IS_WHOLE: bool = $is_whole;

            #[inline]
            fn from_f64(value: f64) -> Self {
                value as $kind
            }
        }
    )*};
}
number!(true: u8, u32, u64, usize, i64);
number!(false: f64);

/// One line of the table, whatever its type. Its value always lies in its range.
#[derive(Debug)]
pub struct Entry {
    constant: &'static str,
    default: f64,
    range: RangeInclusive<f64>,
    is_whole: bool,
    meaning: &'static str,
    /// The bits of an `f64`.
    value: AtomicU64,
}

impl Entry {
    /// The name that a user types.
    pub fn name(&self) -> String {
        self.constant.to_lowercase()
    }

    /// The values that it can take.
    pub fn range(&self) -> RangeInclusive<f64> {
        self.range.clone()
    }

    /// Whether it takes only whole numbers.
    pub fn is_whole(&self) -> bool {
        self.is_whole
    }
}

/// A tuning constant.
#[derive(Debug)]
pub struct Param<T> {
    entry: Entry,
    kind: PhantomData<T>,
}

impl<T: Number> Param<T> {
    const fn new(
        constant: &'static str,
        default: f64,
        range: RangeInclusive<f64>,
        meaning: &'static str,
    ) -> Self {
        assert!(*range.start() <= default && default <= *range.end());
        let value = AtomicU64::new(default.to_bits());
        let entry = Entry { constant, default, range, is_whole: T::IS_WHOLE, meaning, value };
        Self { entry, kind: PhantomData }
    }

    /// Its current value.
    #[inline]
    pub fn get(&self) -> T {
        T::from_f64(f64::from_bits(self.entry.value.load(Ordering::Relaxed)))
    }
}

/// The table as text, a line for each parameter.
pub fn listing() -> String {
    let line = |name: &str, default: &str, range: &str, meaning: &str| {
        format!("{name:<28} {default:>9}  {range:<20} {meaning}\n")
    };
    let mut text = line("name", "default", "range", "meaning");
    for entry in ALL {
        let range = format!("{}..{}", entry.range.start(), entry.range.end());
        text += &line(&entry.name(), &entry.default.to_string(), &range, entry.meaning);
    }
    text
}
