include "lacuna_plant_decompositions.mzn";

predicate fzn_reservoir(array [int] of var bool: present, array [int] of var int: time,
                        array [int] of var int: change, int: initial, int: least, int: most) =
  lacuna_plain_reservoir(present, time, change, initial, least, most);
