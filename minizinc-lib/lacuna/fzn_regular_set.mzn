include "fzn_regular.mzn";

predicate fzn_regular_set(array [int] of var int: sequence, int: states, set of int: symbols,
                          array [int, int] of int: transitions, int: start, set of int: accepting) =
  lacuna_regular(array1d(sequence), min(symbols), card(symbols), array1d(transitions), start,
                 accepting);

% An old name that MiniZinc still declares.
predicate fzn_regular(array [int] of var int: sequence, int: states, set of int: symbols,
                      array [int, int] of int: transitions, int: start, set of int: accepting) =
  fzn_regular_set(sequence, states, symbols, transitions, start, accepting);
