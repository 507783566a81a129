include "fzn_track.mzn";

/** @group globals.scheduling
  At each moment at which some task runs, from its \a origin until just before its \a end, the
  running tasks have exactly \a n_trails distinct values of \a trail. No end is before its origin.
*/
predicate track(int: n_trails, array [int] of int: trail,
                array [int] of var int: origin, array [int] of var int: end) =
  assert(n_trails >= 1, "track: n_trails must be at least 1",
  assert(length(origin) = length(trail), "track: origin and trail differ in length",
  assert(length(end) = length(trail), "track: end and trail differ in length",
    fzn_track(n_trails, array1d(trail), array1d(origin), array1d(end)))));
