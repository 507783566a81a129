include "lacuna_plant_decompositions.mzn";

predicate lacuna_reservoir(array [int] of var bool: present, array [int] of var int: time,
                           array [int] of var int: change, int: initial, int: least, int: most);

predicate fzn_reservoir(array [int] of var bool: present, array [int] of var int: time,
                        array [int] of var int: change, int: initial, int: least, int: most) =
  lacuna_reservoir(present, time, change, initial, least, most);

predicate fzn_reservoir_reif(array [int] of var bool: present, array [int] of var int: time,
                             array [int] of var int: change, int: initial, int: least, int: most,
                             var bool: holds) =
  holds <-> lacuna_plain_reservoir(present, time, change, initial, least, most);
