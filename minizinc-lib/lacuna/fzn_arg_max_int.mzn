include "lacuna_arg_max.mzn";

predicate fzn_maximum_arg_int(array [int] of var int: entries, var int: place) =
  lacuna_arg_max(entries, place);
