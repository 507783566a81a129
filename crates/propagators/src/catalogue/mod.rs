//! Four constraints of the Global Constraint Catalogue. None has a cost that grows with the horizon.

mod calendar;
mod interval_and_sum;
mod sliding_time_window;
mod track;
mod window_check;

pub use calendar::{Calendar, Instant};
pub use interval_and_sum::IntervalAndSum;
pub use sliding_time_window::SlidingTimeWindow;
pub use track::Track;
pub use window_check::{Load, Supply, WindowCheck};
