% A hybrid flow shop, by `alternative`.
include "data/stages.mzn";
array [1..n, 1..m, 1..c] of var opt 0..horizon: on;
constraint forall (j in 1..n, k in 1..m) (alternative(start[j, k], d[j, k], on[j, k, ..], time[j, k, ..]));
constraint forall (k in 1..m, r in 1..c) (disjunctive(on[.., k, r], time[.., k, r]));
solve minimize max (j in 1..n) (start[j, m] + d[j, m]);
