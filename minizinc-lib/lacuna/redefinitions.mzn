% Set variables reach the solver as sets. These two keep MiniZinc from going wrong on the way.

% Left to itself, MiniZinc merges equal sets, and can lose or misjudge their possible elements.
predicate set_eq(var set of int: a, var set of int: b) = not set_ne(a, b);

% MiniZinc 2.6 gives the result of `symdiff` no bounds.
function var set of int: set_symdiff(var set of int: a, var set of int: b) =
  (a union b) diff (a intersect b);
