include "fzn_batches.mzn";
include "lacuna_optional.mzn";

/** @group globals.scheduling
  Present tasks that overlap have the same \a family, \a start and end. The \a size of the tasks that run
  at any moment adds up to at most \a capacity. No \a duration is negative.
*/
predicate batches(array [int] of var opt int: start, array [int] of var int: duration,
                  array [int] of int: family, array [int] of int: size, int: capacity) =
  assert(length(duration) = length(start), "batches: duration and start differ in length",
  assert(length(family) = length(start), "batches: family and start differ in length",
  assert(length(size) = length(start), "batches: size and start differ in length",
  assert(forall (s in size) (s >= 0), "batches: size must be at least 0",
  assert(capacity >= 0, "batches: capacity must be at least 0",
    fzn_batches(lacuna_presences(start), lacuna_values(start), array1d(duration),
                array1d(family), array1d(size), capacity))))));
