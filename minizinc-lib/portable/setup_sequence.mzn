include "fzn_setup_sequence.mzn";
include "lacuna_optional.mzn";

/** @group globals.scheduling
  The present tasks have an order in which each starts no earlier than the one directly before it ends,
  plus \a setup[that one's \a family, its own \a family]. No \a duration is negative.
*/
predicate setup_sequence(array [int] of var opt int: start, array [int] of var int: duration,
                         array [int] of int: family, array [int, int] of int: setup) =
  lacuna_checked_setup_sequence(start, duration, family, setup, []);

/** @group globals.scheduling
  The same, where \a next names the task directly after each. A task that is last or absent names itself.
*/
predicate setup_sequence(array [int] of var opt int: start, array [int] of var int: duration,
                         array [int] of int: family, array [int, int] of int: setup,
                         array [int] of var int: next) =
  assert(length(next) = length(start), "setup_sequence: next and start differ in length",
    lacuna_checked_setup_sequence(start, duration, family, setup, next));

% It passes on only the set-ups between the families that these tasks have, numbered from 1.
predicate lacuna_checked_setup_sequence(array [int] of var opt int: start, array [int] of var int: duration,
                                        array [int] of int: family, array [int, int] of int: setup,
                                        array [int] of var int: next) =
  let { set of int: used = {f | f in family} } in
  assert(length(duration) = length(start), "setup_sequence: duration and start differ in length",
  assert(length(family) = length(start), "setup_sequence: family and start differ in length",
  assert(used subset index_set_1of2(setup) /\ used subset index_set_2of2(setup),
         "setup_sequence: family has a value that is no index of setup",
  assert(forall (a, b in used) (setup[a, b] >= 0), "setup_sequence: setup must be at least 0",
    if length(start) = 0 then true else
      fzn_setup_sequence(lacuna_presences(start), lacuna_values(start), array1d(duration),
                         [card(used intersect min(used)..f) | f in family], [setup[a, b] | a, b in used],
                         min(index_set(start)), array1d(next))
    endif))));
