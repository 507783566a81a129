include "lacuna_branch.mzn";

% The height at `x` of the line through two points, which differ in `x`. The equation has only the knots as
% constants, since a slope that MiniZinc worked out would be rounded.
function var float: lacuna_line(var float: x, float: x1, float: x2, float: y1, float: y2) :: promise_total =
  let {
    var float: y;
    constraint float_lin_eq([x2, -x1, y1, -y2, -y1, y2], [y, y, x, x, x2, x1], 0.0);
  } in y;

% (`x`, `y`) lies on a segment. All arrays count from 1.
predicate lacuna_on_segment(
  var float: x, var float: y, var int: segment,
  array [int] of float: x1, array [int] of float: x2, array [int] of float: y1, array [int] of float: y2
) =
  [min(x1[i], x2[i]) | i in index_set(x1)][segment] <= x /\
  x <= [max(x1[i], x2[i]) | i in index_set(x1)][segment] /\
  min(y1 ++ y2) <= y /\ y <= max(y1 ++ y2) /\
  y = lacuna_entry([if x1[i] = x2[i] then y1[i] else lacuna_line(x, x1[i], x2[i], y1[i], y2[i]) endif
                    | i in index_set(x1)], segment);
