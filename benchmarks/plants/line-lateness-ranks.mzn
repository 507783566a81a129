% A flow shop with due dates, by the rank of each job.
include "data/line.mzn";
array [1..n, 1..m] of var 0..horizon: start;
array [1..n] of var 1..n: rank;
constraint all_different(rank);
constraint forall (j in 1..n, k in 2..m) (start[j, k - 1] + d[j, k - 1] <= start[j, k]);
constraint forall (i, j in 1..n where i != j) (
  rank[i] < rank[j] -> forall (k in 1..m) (start[i, k] + d[i, k] <= start[j, k]));
solve minimize sum (j in 1..n) (max(0, start[j, m] + d[j, m] - due[j]));
