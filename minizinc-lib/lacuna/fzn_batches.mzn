include "lacuna_plant_decompositions.mzn";

predicate lacuna_batches(array [int] of var bool: present, array [int] of var int: start,
                         array [int] of var int: duration, array [int] of int: family,
                         array [int] of int: size, int: capacity);

predicate fzn_batches(array [int] of var bool: present, array [int] of var int: start,
                      array [int] of var int: duration, array [int] of int: family,
                      array [int] of int: size, int: capacity) =
  lacuna_batches(present, start, duration, family, size, capacity);

predicate fzn_batches_reif(array [int] of var bool: present, array [int] of var int: start,
                           array [int] of var int: duration, array [int] of int: family,
                           array [int] of int: size, int: capacity, var bool: holds) =
  holds <-> lacuna_plain_batches(present, start, duration, family, size, capacity);
