include "lacuna_decompositions.mzn";

predicate fzn_track(int: n_trails, array [int] of int: trail, array [int] of var int: origin,
                    array [int] of var int: end) =
  lacuna_plain_track(n_trails, trail, origin, end);
