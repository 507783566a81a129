predicate lacuna_circuit(int: first, array [int] of var int: successor);

predicate fzn_circuit(array [int] of var int: successor) =
  if length(successor) = 0 then true
  else lacuna_circuit(min(index_set(successor)), array1d(successor)) endif;
