include "fzn_sliding_time_window.mzn";

/** @group globals.scheduling
  The tasks' overlaps with any window of \a window_size moments add up to at most \a limit.
  Each task has an \a origin and a \a duration, which is at least 0.
*/
predicate sliding_time_window(int: window_size, var int: limit,
                              array [int] of var int: origin, array [int] of var int: duration) =
  assert(window_size >= 1, "sliding_time_window: window_size must be at least 1",
  assert(length(duration) = length(origin), "sliding_time_window: duration and origin differ in length",
    fzn_sliding_time_window(window_size, limit, array1d(origin), array1d(duration))));
