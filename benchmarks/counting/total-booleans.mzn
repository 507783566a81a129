% The least peak load, by a Boolean for each job and host.
include "data/hosts.mzn";
array [1..n, 1..m] of var bool: runs;
array [1..m] of var 0..sum(time): load;
constraint forall (j in 1..n) (sum(runs[j, ..]) = 1);
constraint forall (h in 1..m) (load[h] = sum (j in 1..n) (time[j] * runs[j, h]));
constraint forall (h in 1..m) (sum (j in 1..n) (memory[j] * runs[j, h]) <= memory_limit);
solve minimize max(load);
