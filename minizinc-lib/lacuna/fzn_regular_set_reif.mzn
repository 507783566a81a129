% Follows the automaton, with a state 0 from which it never accepts. A value that is no symbol leads there.
predicate fzn_regular_set_reif(array [int] of var int: sequence, int: states, set of int: symbols,
                               array [int, int] of int: transitions, int: start, set of int: accepting,
                               var bool: holds) =
  let {
    array [int] of var int: word = array1d(sequence);
    set of int: Symbol = min(symbols) - 1..max(symbols) + 1;
    array [0..states, Symbol] of 0..states: next = array2d(0..states, Symbol, [
      if state > 0 /\ symbol in symbols then transitions[state, symbol] else 0 endif
      | state in 0..states, symbol in Symbol]);
    array [0..length(word)] of var 0..states: state;
  } in
  state[0] = start /\
  forall (k in index_set(word)) (
    state[k] = next[state[k - 1], max(min(Symbol), min(max(Symbol), word[k]))]) /\
  (holds <-> state[length(word)] in accepting);
