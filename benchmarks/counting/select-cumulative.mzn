% The orders that pay most, as tasks that need the machine only if they are accepted.
include "data/orders.mzn";
array [1..n] of var bool: accepted;
array [1..n] of var 0..minutes: start;
constraint forall (j in 1..n) (start[j] + length[j] <= minutes);
constraint cumulative(start, length, accepted, 1);
solve maximize sum (j in 1..n) (price[j] * accepted[j]);
