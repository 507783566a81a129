% A flow shop with due dates, by the job in each position.
include "data/line.mzn";
array [1..n, 1..m] of var 0..horizon: start;
array [1..n] of var 1..n: job;
constraint all_different(job);
constraint forall (p in 1..n, k in 2..m) (start[p, k - 1] + d[job[p], k - 1] <= start[p, k]);
constraint forall (p in 2..n, k in 1..m) (
  start[p - 1, k] + d[job[p - 1], k] <= start[p, k]);
solve minimize sum (p in 1..n) (max(0, start[p, m] + d[job[p], m] - due[job[p]]));
