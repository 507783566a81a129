% Unrelated parallel machines, by a variable for the machine of each job.
include "data/loads.mzn";
array [1..n] of var 1..m: machine;
var 0..horizon: makespan;
constraint forall (k in 1..m) (sum (j in 1..n) (d[j, k] * (machine[j] = k)) <= makespan);
solve minimize makespan;
