include "lacuna_decompositions.mzn";

predicate fzn_sliding_time_window(int: window_size, var int: limit, array [int] of var int: origin,
                                  array [int] of var int: duration) =
  lacuna_plain_sliding_time_window(window_size, limit, origin, duration);
