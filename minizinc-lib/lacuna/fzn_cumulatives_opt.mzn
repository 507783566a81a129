include "fzn_cumulatives_decomp.mzn";
include "lacuna_optional.mzn";

predicate lacuna_cumulatives_opt(array [int] of var bool: present, array [int] of var int: start,
                                 array [int] of var int: duration, array [int] of var int: demand,
                                 array [int] of var int: machine, array [int] of var int: bound,
                                 bool: is_upper_bound, int: min_machine);

predicate fzn_cumulatives_opt(array [int] of var opt int: start, array [int] of var int: duration,
                              array [int] of var int: demand, array [int] of var int: machine,
                              array [int] of var int: bound, bool: is_upper_bound,
                              int: min_machine) =
  lacuna_cumulatives_opt(lacuna_presences(start), lacuna_values(start), duration, demand,
                         machine, bound, is_upper_bound, min_machine);

% An absent task is one with no duration.
predicate fzn_cumulatives_opt_reif(array [int] of var opt int: start,
                                   array [int] of var int: duration,
                                   array [int] of var int: demand, array [int] of var int: machine,
                                   array [int] of var int: bound, bool: is_upper_bound,
                                   int: min_machine, var bool: holds) =
  holds <-> fzn_cumulatives_decomp(
    lacuna_values(start), [duration[i] * occurs(start[i]) | i in index_set(start)],
    array1d(demand), array1d(machine), bound, is_upper_bound);
