% Unrelated parallel machines, as rectangles of unit height.
include "data/loads.mzn";
array [1..n] of var 1..m: machine;
array [1..n] of var 0..horizon: start;
array [1..n] of var int: length = [d[j, machine[j]] | j in 1..n];
constraint diffn(start, machine, length, [1 | j in 1..n]);
solve minimize max (j in 1..n) (start[j] + length[j]);
