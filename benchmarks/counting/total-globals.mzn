% The least peak load, by the constraints for bin packing.
include "data/hosts.mzn";
array [1..n] of var 1..m: host;
constraint bin_packing(memory_limit, host, memory);
solve minimize max(bin_packing_load(host, time));
