include "lacuna_segments.mzn";

predicate fzn_piecewise_linear_non_continuous(
  var float: x, var float: y, array [int] of float: x_start, array [int] of float: x_end,
  array [int] of float: y_start, array [int] of float: y_end
) =
  let {
    set of int: INDEX = index_set(x_start);
    constraint assert(
      INDEX = index_set(x_end) /\ INDEX = index_set(y_start) /\ INDEX = index_set(y_end) /\ card(INDEX) > 0,
      "piecewise_linear: the arrays must have the same index set, which is not empty");
    constraint forall (i in INDEX) (
      assert(x_start[i] <= x_end[i], "piecewise_linear: interval \(i) ends before it starts"));
    var 1..card(INDEX): segment;
  } in
  lacuna_on_segment(x, y, segment, array1d(x_start), array1d(x_end), array1d(y_start), array1d(y_end));
