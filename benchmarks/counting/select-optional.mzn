% The least income lost, with an optional start for each order.
include "data/orders.mzn";
array [1..n] of var opt 0..minutes: start;
constraint forall (j in 1..n) (start[j] <= minutes - length[j]);
constraint disjunctive(start, length);
solve minimize sum (j in 1..n where absent(start[j])) (price[j]);
