% A flow shop with set-ups, by a disjunction for each pair of jobs.
include "data/line.mzn";
array [1..n, 1..m] of var 0..horizon: start;
constraint forall (j in 1..n, k in 2..m) (start[j, k - 1] + d[j, k - 1] <= start[j, k]);
constraint forall (i, j in 1..n where i < j) (
  forall (k in 1..m) (start[i, k] + d[i, k] + setup[k, i, j] <= start[j, k]) \/
  forall (k in 1..m) (start[j, k] + d[j, k] + setup[k, j, i] <= start[i, k]));
solve minimize max (j in 1..n) (start[j, m] + d[j, m]);
