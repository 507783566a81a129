include "lacuna_optional.mzn";

predicate lacuna_cumulative_opt(array [int] of var bool: present, array [int] of var int: start,
                                array [int] of var int: duration, array [int] of var int: demand,
                                var int: capacity);

predicate fzn_cumulative_opt(array [int] of var opt int: start, array [int] of var int: duration,
                             array [int] of var int: demand, var int: capacity) =
  lacuna_cumulative_opt(lacuna_presences(start), lacuna_values(start), duration, demand, capacity);
