//! Sums, and functions of two integers.

mod elimination;
mod function;
mod not_equal;
mod operators;
mod sum;

pub use elimination::{Elimination, Product, Row};
pub use function::Function;
pub use not_equal::NotEqual;
pub use operators::{Hull, Range, power, product, quotient, remainder};
pub use sum::AtMost;
