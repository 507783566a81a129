predicate lacuna_subcircuit(int: first, array [int] of var int: successor);

predicate fzn_subcircuit(array [int] of var int: successor) =
  if length(successor) = 0 then true
  else lacuna_subcircuit(min(index_set(successor)), array1d(successor)) endif;
