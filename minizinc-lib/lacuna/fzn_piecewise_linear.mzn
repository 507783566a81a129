include "lacuna_segments.mzn";

predicate fzn_piecewise_linear(
  var float: x, var float: y, array [int] of float: x_knot, array [int] of float: y_knot
) =
  let {
    constraint assert(index_set(x_knot) = index_set(y_knot) /\ length(x_knot) > 0,
                      "piecewise_linear: the arrays must have the same index set, which is not empty");
    array [int] of float: xs = array1d(x_knot);
    array [int] of float: ys = array1d(y_knot);
    int: count = length(xs) - 1;
    set of int: SEGMENT = 1..count;
  } in
  if count = 0 then false
  else
    let {
      var int: segment =
        if forall (i in SEGMENT) (xs[i] < xs[i + 1]) then 1 + sum (i in 2..count) (bool2int(xs[i] <= x))
        else let { var SEGMENT: chosen } in chosen endif;
      % On a vertical segment, `y` may be any float between two knots.
      var float: height =
        if forall (i in SEGMENT) (xs[i] != xs[i + 1] \/ ys[i] = ys[i + 1]) then 0.0
        else
          let { var 0.0..1.0: share } in share * [
            if xs[i] = xs[i + 1] then ys[i + 1] - ys[i] else 0.0 endif | i in SEGMENT][segment]
        endif;
    } in
    lacuna_on_segment(x, y - height, segment, [xs[i] | i in SEGMENT], [xs[i + 1] | i in SEGMENT],
                      [ys[i] | i in SEGMENT], [ys[i + 1] | i in SEGMENT])
  endif;
