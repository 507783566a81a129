% Eight repairs are each paid for on the day that they begin, from a budget of 10 a week.
% Three can go on at once.
include "cumulative.mzn";
include "interval_and_sum.mzn";

set of int: REPAIR = 1..8;
array [REPAIR] of int: days = [9, 4, 12, 6, 3, 8, 10, 5];
array [REPAIR] of int: cost = [6, 3, 7, 4, 2, 5, 6, 3];

array [REPAIR] of var 0..70: start;
var 0..70: finish;

constraint forall (r in REPAIR) (start[r] + days[r] <= finish);
constraint cumulative(start, days, [1 | r in REPAIR], 3);
constraint interval_and_sum(7, start, cost, 10);

solve minimize finish;
