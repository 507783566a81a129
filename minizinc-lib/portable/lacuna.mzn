% The four constraints that Lacuna adds to MiniZinc's.
include "calendar.mzn";
include "interval_and_sum.mzn";
include "sliding_time_window.mzn";
include "track.mzn";
