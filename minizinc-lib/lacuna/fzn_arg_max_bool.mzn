include "lacuna_arg_max.mzn";

predicate fzn_maximum_arg_bool(array [int] of var bool: entries, var int: place) =
  lacuna_arg_max(array1d(index_set(entries), [bool2int(entry) | entry in entries]), place);
