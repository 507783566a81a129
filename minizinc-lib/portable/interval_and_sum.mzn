include "fzn_interval_and_sum.mzn";

/** @group globals.scheduling
  Time is cut into intervals of \a interval_size moments, from 0 on. In each, the \a height of the
  tasks that have their \a origin there adds up to at most \a limit. Origins and heights are at least 0.
*/
predicate interval_and_sum(int: interval_size, array [int] of var int: origin,
                           array [int] of var int: height, var int: limit) =
  assert(interval_size >= 1, "interval_and_sum: interval_size must be at least 1",
  assert(length(height) = length(origin), "interval_and_sum: height and origin differ in length",
    fzn_interval_and_sum(interval_size, array1d(origin), array1d(height), limit)));
