include "lacuna_plant_decompositions.mzn";

function var int: fzn_end_after_work(var int: machine, var int: start, var int: work,
                                     array [int] of set of int: unavailable) =
  lacuna_plain_end_after_work(machine, start, work, unavailable);
