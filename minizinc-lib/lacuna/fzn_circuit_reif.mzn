include "fzn_subcircuit_reif.mzn";

predicate fzn_circuit_reif(array [int] of var int: successor, var bool: holds) =
  if length(successor) < 2 then holds <-> length(successor) = 0
  else lacuna_returns_after(successor, min(index_set(successor)), length(successor), holds) endif;
