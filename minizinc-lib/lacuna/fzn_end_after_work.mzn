include "lacuna_plant_decompositions.mzn";

predicate lacuna_end_after_work(var int: machine, var int: start, var int: work,
                                array [int] of var int: closed_periods, var int: end);

% The number of the first machine. Then, for each machine, how many closed periods it has, and the first and last moment of each.
% These two are typed as variables only so that MiniZinc works them out once, and all calls share one array.
function array [int] of var int: lacuna_closed_periods(array [int] of set of int: unavailable) :: promise_total =
  [min(index_set(unavailable))] ++
  [entry | closed in unavailable, entry in [length(set_to_ranges(closed)) div 2] ++ set_to_ranges(closed)];

function var int: lacuna_most_closed(array [int] of set of int: unavailable) :: promise_total =
  max (closed in unavailable) (card(closed));

% It is called only where it must be defined.
function var int: fzn_end_after_work(var int: machine, var int: start, var int: work,
                                     array [int] of set of int: unavailable) :: promise_total =
  let {
    var int: end;
    constraint if has_bounds(start) /\ has_bounds(work)
      then end in lb(start) + max(0, lb(work))..ub(start) + max(0, ub(work)) + ub(lacuna_most_closed(unavailable))
      else true endif;
    constraint lacuna_end_after_work(machine, start, work, lacuna_closed_periods(unavailable), end);
  } in end;
