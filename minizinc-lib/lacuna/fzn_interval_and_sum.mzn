include "lacuna_decompositions.mzn";

predicate lacuna_interval_and_sum(int: interval_size, array [int] of var int: origin,
                                  array [int] of var int: height, var int: limit);

predicate fzn_interval_and_sum(int: interval_size, array [int] of var int: origin,
                               array [int] of var int: height, var int: limit) =
  lacuna_interval_and_sum(interval_size, origin, height, limit);

predicate fzn_interval_and_sum_reif(int: interval_size, array [int] of var int: origin,
                                    array [int] of var int: height, var int: limit,
                                    var bool: holds) =
  holds <-> lacuna_plain_interval_and_sum(interval_size, origin, height, limit);
