include "lacuna_decompositions.mzn";

predicate fzn_interval_and_sum(int: interval_size, array [int] of var int: origin,
                               array [int] of var int: height, var int: limit) =
  lacuna_plain_interval_and_sum(interval_size, origin, height, limit);
