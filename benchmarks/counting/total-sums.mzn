% The least peak load, with no variable for a load.
include "data/hosts.mzn";
array [1..n] of var 1..m: host;
var 0..sum(time): peak;
constraint forall (h in 1..m) (
  sum (j in 1..n where host[j] = h) (time[j]) <= peak /\
  sum (j in 1..n where host[j] = h) (memory[j]) <= memory_limit);
solve minimize peak;
