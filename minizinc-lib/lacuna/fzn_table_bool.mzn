include "fzn_table_int.mzn";

predicate fzn_table_bool(array [int] of var bool: terms, array [int, int] of bool: rows) =
  if length(terms) = 0 then card(index_set_1of2(rows)) > 0
  else lacuna_table([bool2int(b) | b in terms], [bool2int(b) | b in array1d(rows)]) endif;
