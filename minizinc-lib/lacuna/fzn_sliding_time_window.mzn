include "lacuna_decompositions.mzn";

predicate lacuna_sliding_time_window(int: window_size, var int: limit,
                                     array [int] of var int: origin,
                                     array [int] of var int: duration);

predicate fzn_sliding_time_window(int: window_size, var int: limit, array [int] of var int: origin,
                                  array [int] of var int: duration) =
  lacuna_sliding_time_window(window_size, limit, origin, duration);

predicate fzn_sliding_time_window_reif(int: window_size, var int: limit,
                                       array [int] of var int: origin,
                                       array [int] of var int: duration, var bool: holds) =
  holds <-> lacuna_plain_sliding_time_window(window_size, limit, origin, duration);
