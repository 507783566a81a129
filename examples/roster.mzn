% Two drivers share ten deliveries. Neither may drive more than 4.5 hours in any 5.25, nor more than
% 9 in any 24. Times are quarters of an hour.
include "disjunctive_strict_opt.mzn";
include "sliding_time_window.mzn";

set of int: TRIP = 1..10;
set of int: DRIVER = 1..2;
array [TRIP] of int: length = [10, 6, 14, 8, 5, 12, 7, 9, 4, 11];
array [TRIP] of int: ready  = [0, 0, 4, 10, 12, 20, 24, 30, 36, 40];

array [TRIP] of var DRIVER: driver;
array [TRIP] of var 0..192: start;
var 0..192: finish;

constraint forall (t in TRIP) (ready[t] <= start[t] /\ start[t] + length[t] <= finish);
constraint forall (d in DRIVER) (
  let { array [TRIP] of var int: driven = [length[t] * (driver[t] = d) | t in TRIP] } in
  disjunctive_strict([if driver[t] = d then start[t] else <> endif | t in TRIP], length) /\
  sliding_time_window(21, 18, start, driven) /\
  sliding_time_window(96, 36, start, driven));

solve minimize finish;
