include "lacuna_arg_max.mzn";

predicate fzn_minimum_arg_int(array [int] of var int: entries, var int: place) =
  lacuna_arg_max(array1d(index_set(entries), [-entry | entry in entries]), place);
