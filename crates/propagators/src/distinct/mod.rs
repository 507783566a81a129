//! `all_different`, as one rule on the literals of each value and one on the bounds.

mod assignment;
mod at_most_one;
mod hall;

pub use assignment::{CheapestAssignment, PricedArc};
pub use at_most_one::AtMostOne;
pub use hall::HallIntervals;
