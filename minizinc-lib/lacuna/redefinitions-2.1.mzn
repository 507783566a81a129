predicate float_in(var float: x, float: least, float: most) = float_le(least, x) /\ float_le(x, most);

% `ends` has the two ends of each range. MiniZinc turns `x != c` into two ranges that end at the floats
% next to `c`. Printed, those look like roundings of `c`, so the gap must be stated as what it means.
predicate float_dom(var float: x, array [int] of float: ends) =
  let { int: count = length(ends) div 2 } in
  if forall (i in 1..count) (ends[2 * i - 1] = ends[2 * i]) then
    exists (i in 1..count) (float_eq(x, ends[2 * i]))
  else
    (ends[1] = -infinity \/ float_le(ends[1], x)) /\
    (ends[2 * count] = infinity \/ float_le(x, ends[2 * count])) /\
    forall (i in 1..count - 1) (
      let { float: below = ends[2 * i]; float: above = ends[2 * i + 1] } in
      if above - below <= 1e-15 * max(1e-300, abs(below)) then float_ne(x, below / 2 + above / 2)
      else float_le(x, below) \/ float_le(above, x) endif)
  endif;
