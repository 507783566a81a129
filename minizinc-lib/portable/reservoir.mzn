include "fzn_reservoir.mzn";
include "lacuna_optional.mzn";

/** @group globals.scheduling
  At every moment, \a initial plus the \a change of each present event whose \a time has come lies
  in \a least..\a most. That holds before the first event too.
*/
predicate reservoir(array [int] of var opt int: time, array [int] of var int: change,
                    int: initial, int: least, int: most) =
  assert(length(change) = length(time), "reservoir: change and time differ in length",
    fzn_reservoir(lacuna_presences(time), lacuna_values(time), array1d(change), initial, least, most));
