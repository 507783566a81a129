predicate lacuna_regular(array [int] of var int: sequence, int: first_symbol, int: symbols,
                         array [int] of int: transitions, int: start, set of int: accepting);

predicate fzn_regular(array [int] of var int: sequence, int: states, int: symbols,
                      array [int, int] of int: transitions, int: start, set of int: accepting) =
  lacuna_regular(array1d(sequence), 1, symbols, array1d(transitions), start, accepting);
