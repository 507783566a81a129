include "lacuna_decompositions.mzn";

predicate lacuna_calendar(array [int] of var int: machine, array [int] of var int: virtual,
                          array [int] of var int: real, array [int] of bool: is_end,
                          array [int] of int: id, array [int] of int: periods,
                          array [int] of int: edges);

predicate fzn_calendar(array [int] of var int: machine, array [int] of var int: virtual,
                       array [int] of var int: real, array [int] of bool: is_end,
                       array [int] of int: id, array [int] of int: periods,
                       array [int] of int: edges) =
  lacuna_calendar(machine, virtual, real, is_end, id, periods, edges);

predicate fzn_calendar_reif(array [int] of var int: machine, array [int] of var int: virtual,
                            array [int] of var int: real, array [int] of bool: is_end,
                            array [int] of int: id, array [int] of int: periods,
                            array [int] of int: edges, var bool: holds) =
  holds <-> lacuna_plain_calendar(machine, virtual, real, is_end, id, periods, edges);
