include "lacuna_branch.mzn";

predicate fzn_if_then_else_var_opt_float(
  array [int] of var bool: c, array [int] of var opt float: x, var opt float: y
) = lacuna_optional_branch(c, x, y);
