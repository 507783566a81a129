include "fzn_cumulatives_decomp.mzn";

predicate fzn_cumulatives(array [int] of var int: start, array [int] of var int: duration,
                          array [int] of var int: demand, array [int] of var int: machine,
                          array [int] of var int: bound, bool: is_upper_bound, int: min_machine);

predicate fzn_cumulatives_reif(array [int] of var int: start, array [int] of var int: duration,
                               array [int] of var int: demand, array [int] of var int: machine,
                               array [int] of var int: bound, bool: is_upper_bound,
                               int: min_machine, var bool: holds) =
  holds <-> fzn_cumulatives_decomp(start, duration, demand, machine, bound, is_upper_bound);
