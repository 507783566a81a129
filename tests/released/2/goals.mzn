include "chuffed.mzn";
include "experimental.mzn";
array [1..2] of var 0..9: x;
constraint sum(x) <= 12;
solve :: priority_search(x, [int_search([x[i]], input_order, indomain_min) | i in 1..2], smallest_largest, complete)
      :: goal_hierarchy([sat_goal(x[2] >= 5), max_goal(0.5 * x[1]), min_goal(x[2])])
      satisfy;
