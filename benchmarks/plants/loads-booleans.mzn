% Unrelated parallel machines, by a 0/1 variable for each job and machine.
include "data/loads.mzn";
array [1..n, 1..m] of var 0..1: takes;
constraint forall (j in 1..n) (sum(takes[j, ..]) = 1);
solve minimize max (k in 1..m) (sum (j in 1..n) (d[j, k] * takes[j, k]));
