% A job shop with set-ups, by `disjunctive` and a disjunction for each pair.
include "data/shop.mzn";
constraint forall (k in 1..m) (disjunctive(start[.., k], d[.., k]));
constraint forall (k in 1..m, i, j in 1..n where i < j) (
  start[i, k] + d[i, k] + setup[k, i, j] <= start[j, k] \/ start[j, k] + d[j, k] + setup[k, j, i] <= start[i, k]);
solve minimize makespan;
