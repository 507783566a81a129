include "lacuna_branch.mzn";

% As a look-up, the result plainly follows from the branches.
predicate fzn_if_then_else_var_float(array [int] of var bool: c, array [int] of var float: x, var float: y) =
  y = lacuna_entry(array1d(x), lacuna_branch(c));
