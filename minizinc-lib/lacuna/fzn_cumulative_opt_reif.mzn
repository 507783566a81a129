include "lacuna_optional.mzn";

% The load peaks where a task starts. Unlike MiniZinc's own decomposition for long horizons, this
% charges nothing to a task of zero duration.
predicate lacuna_plain_cumulative(array [int] of var bool: present, array [int] of var int: start,
                                  array [int] of var int: duration, array [int] of var int: demand,
                                  var int: capacity) =
  forall (moment in start) (
    capacity >= sum (i in index_set(start)) (
      demand[i] * (present[i] /\ start[i] <= moment /\ moment < start[i] + duration[i])));

predicate fzn_cumulative_opt_reif(array [int] of var opt int: start,
                                  array [int] of var int: duration, array [int] of var int: demand,
                                  var int: capacity, var bool: holds) =
  holds <-> lacuna_plain_cumulative(lacuna_presences(start), lacuna_values(start),
                                    array1d(duration), array1d(demand), capacity);
