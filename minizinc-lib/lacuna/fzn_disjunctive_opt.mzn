include "lacuna_optional.mzn";

predicate lacuna_disjunctive_opt(array [int] of var bool: present, array [int] of var int: start,
                                 array [int] of var int: duration);

predicate fzn_disjunctive_opt(array [int] of var opt int: start,
                              array [int] of var int: duration) =
  lacuna_disjunctive_opt(lacuna_presences(start), lacuna_values(start), duration);
