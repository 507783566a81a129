% A hybrid flow shop, with starts that are present on the chosen machine.
include "data/stages.mzn";
array [1..n, 1..m] of var 1..c: machine;
constraint forall (j in 1..n, k in 1..m) (d[j, k] = time[j, k, machine[j, k]]);
constraint forall (k in 1..m, r in 1..c) (
  disjunctive([if machine[j, k] = r then start[j, k] else <> endif | j in 1..n], time[.., k, r]));
solve minimize max (j in 1..n) (start[j, m] + d[j, m]);
