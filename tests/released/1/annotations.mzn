include "globals.mzn";
array [1..3] of var 0..4: x;
var bool: b;
constraint all_different(x) :: bounds;
constraint (2 * x[1] + x[2] - x[3] = 3) :: domain;
constraint b <-> x[1] > x[2];
solve :: warm_start(x, [1, 3, 2]) :: restart_luby(10) :: relax_and_reconstruct(x, 50)
      :: seq_search([bool_search([b], input_order, indomain_max), int_search(x, first_fail, indomain_split)])
      maximize 9 * x[1] + 4 * x[2] + x[3];
