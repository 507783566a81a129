% The first place of the greatest entry.
%
% Each entry becomes a key, whose remainder tells its place. The look-up propagates, and the remainder makes the
% place a function of the entries, so that local search need not decide it.
predicate lacuna_arg_max(array [int] of var int: entries, var int: place) =
  let {
    int: first = min(index_set(entries));
    int: last = max(index_set(entries));
    int: count = last - first + 1;
    bool: is_bounded = forall (entry in entries) (has_bounds(entry));
    int: least = if is_bounded then lb_array(entries) else 0 endif;
    array [int] of var int: keys = array1d(first..last,
      [count * (entries[other] - least) + last - other | other in first..last]);
    var int: greatest = max(keys);
  } in keys[place] = greatest /\ if is_bounded then place = last - greatest mod count else true endif;
