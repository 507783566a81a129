include "fzn_regular_set_reif.mzn";

predicate fzn_regular_reif(array [int] of var int: sequence, int: states, int: symbols,
                           array [int, int] of int: transitions, int: start, set of int: accepting,
                           var bool: holds) =
  fzn_regular_set_reif(sequence, states, 1..symbols, transitions, start, accepting, holds);
