include "fzn_disjunctive_strict_opt_reif.mzn";

predicate fzn_disjunctive_opt_reif(array [int] of var opt int: start,
                                   array [int] of var int: duration, var bool: holds) =
  holds <-> lacuna_plain_disjunctive([occurs(start[i]) /\ duration[i] != 0 | i in index_set(start)],
                                     lacuna_values(start), array1d(duration));
