include "lacuna_plant_decompositions.mzn";

predicate lacuna_setup_sequence(array [int] of var bool: present, array [int] of var int: start,
                                array [int] of var int: duration, array [int] of int: family,
                                array [int] of int: setups, int: first, array [int] of var int: next);

predicate fzn_setup_sequence(array [int] of var bool: present, array [int] of var int: start,
                             array [int] of var int: duration, array [int] of int: family,
                             array [int] of int: setups, int: first, array [int] of var int: next) =
  lacuna_setup_sequence(present, start, duration, family, setups, first, next);

predicate fzn_setup_sequence_reif(array [int] of var bool: present, array [int] of var int: start,
                                  array [int] of var int: duration, array [int] of int: family,
                                  array [int] of int: setups, int: first, array [int] of var int: next,
                                  var bool: holds) =
  assert(length(next) > 0 \/ not lacuna_may_tie(duration),
         "setup_sequence: where it may be false, it needs next, or at most one duration that can be 0",
    holds <-> lacuna_plain_setup_sequence(present, start, duration, family, setups, first, next));
