% A job shop with set-ups, by a circuit for each machine and an implication for each arc.
include "data/shop.mzn";
array [1..m, 0..n] of var 0..n: next;
constraint forall (k in 1..m) (circuit(next[k, ..]));
constraint forall (k in 1..m, i, j in 1..n where i != j) (
  next[k, i] = j -> start[i, k] + d[i, k] + setup[k, i, j] <= start[j, k]);
solve minimize makespan;
