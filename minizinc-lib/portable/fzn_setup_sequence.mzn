include "lacuna_plant_decompositions.mzn";

predicate fzn_setup_sequence(array [int] of var bool: present, array [int] of var int: start,
                             array [int] of var int: duration, array [int] of int: family,
                             array [int] of int: setups, int: first, array [int] of var int: next) =
  lacuna_plain_setup_sequence(present, start, duration, family, setups, first, next);
