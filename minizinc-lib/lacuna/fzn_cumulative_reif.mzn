include "fzn_cumulative_opt_reif.mzn";

predicate fzn_cumulative_reif(array [int] of var int: start, array [int] of var int: duration,
                              array [int] of var int: demand, var int: capacity, var bool: holds) =
  holds <-> lacuna_plain_cumulative([true | s in start], array1d(start), array1d(duration),
                                    array1d(demand), capacity);
