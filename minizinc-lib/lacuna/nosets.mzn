% MiniZinc's file of this name turns sets into Booleans, for solvers that have no sets. Lacuna does that
% itself, and that file's definitions would clash with those in `redefinitions.mzn`. So this one takes
% its place, and has only the functions that give a model the Booleans of a set.

function var bool: set2bools_bit(var set of int: members, int: element) = element in members;

% The array's index set runs from the least of the elements to the greatest.
function array [int] of var bool: set2bools(var set of int: members, set of int: elements) =
  if elements = {} then []
  else
    let { set of int: span = min(elements)..max(elements) } in
    array1d(span, [element in elements /\ element in members | element in span])
  endif;

function array [int] of var bool: set2bools(var set of int: members) = set2bools(members, ub(members));

function array [int] of var bool: setarray2bools(array [int] of var set of int: sets) =
  [is_in | members in sets, is_in in set2bools(members)];
