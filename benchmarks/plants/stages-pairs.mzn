% A hybrid flow shop, by a disjunction for each pair that may share a machine.
include "data/stages.mzn";
array [1..n, 1..m] of var 1..c: machine;
constraint forall (j in 1..n, k in 1..m) (d[j, k] = time[j, k, machine[j, k]]);
constraint forall (k in 1..m, i, j in 1..n where i < j) (
  machine[i, k] = machine[j, k] -> start[i, k] + d[i, k] <= start[j, k] \/ start[j, k] + d[j, k] <= start[i, k]);
solve minimize max (j in 1..n) (start[j, m] + d[j, m]);
