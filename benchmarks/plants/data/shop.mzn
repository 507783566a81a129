% A job shop: each job visits each machine once, on a route of its own. Set-ups obey the triangle inequality.
include "globals.mzn";
include "draw.mzn";
int: n = 15;
int: m = 10;
array [1..n, 1..m] of int: route =
  array2d(1..n, 1..m, [k | j in 1..n, k in arg_sort([draw(4, j * m + k, 0, 9999) | k in 1..m])]);
% By job and machine.
array [1..n, 1..m] of int: d = array2d(1..n, 1..m, [draw(5, k, 1, 99) | k in 1..n * m]);
array [1..m, 1..n, 1..n] of int: setup = array3d(1..m, 1..n, 1..n, [draw(6, k, 10, 20) | k in 1..m * n * n]);
int: horizon = sum(d) + 20 * n * m;
array [1..n, 1..m] of var 0..horizon: start;
var int: makespan = max (j in 1..n) (start[j, route[j, m]] + d[j, route[j, m]]);
constraint forall (j in 1..n, k in 2..m) (
  start[j, route[j, k - 1]] + d[j, route[j, k - 1]] <= start[j, route[j, k]]);
