% A job shop with set-ups, by a circuit for each machine and look-ups by the successor.
include "data/shop.mzn";
array [1..m, 0..n] of var 0..n: next;
constraint forall (k in 1..m) (circuit(next[k, ..]));
constraint forall (k in 1..m, i in 1..n) (
  array1d(0..n, [horizon] ++ start[.., k])[next[k, i]] >=
    start[i, k] + d[i, k] + array1d(0..n, [0] ++ setup[k, i, ..])[next[k, i]]);
solve minimize makespan;
