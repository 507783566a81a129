include "lacuna_optional.mzn";

% No duration is negative, and of any two tasks that count, one ends before the other starts.
predicate lacuna_plain_disjunctive(array [int] of var bool: counts, array [int] of var int: start,
                                   array [int] of var int: duration) =
  forall (d in duration) (d >= 0) /\
  forall (i, j in index_set(start) where i < j) (
    not counts[i] \/ not counts[j] \/
    start[i] + duration[i] <= start[j] \/ start[j] + duration[j] <= start[i]);

predicate fzn_disjunctive_strict_opt_reif(array [int] of var opt int: start,
                                          array [int] of var int: duration, var bool: holds) =
  holds <-> lacuna_plain_disjunctive(lacuna_presences(start), lacuna_values(start), array1d(duration));
