include "lacuna_decompositions.mzn";

predicate lacuna_track(int: n_trails, array [int] of int: trail, array [int] of var int: origin,
                       array [int] of var int: end);

predicate fzn_track(int: n_trails, array [int] of int: trail, array [int] of var int: origin,
                    array [int] of var int: end) =
  lacuna_track(n_trails, trail, origin, end);

predicate fzn_track_reif(int: n_trails, array [int] of int: trail, array [int] of var int: origin,
                         array [int] of var int: end, var bool: holds) =
  holds <-> lacuna_plain_track(n_trails, trail, origin, end);
