% Three orders pass through cutting, milling and polishing. Each step can take either of two
% machines. Work stops for a machine's breaks, and goes on afterwards. Times are minutes from 8:00.
% One of two workers watches each step, and milling takes a worker's whole attention.
% MiniZinc 2.6 lacks `cumulatives`, so this needs a later one.
include "alternative.mzn";
include "calendar.mzn";
include "cumulatives.mzn";
include "disjunctive_opt.mzn";
include "span.mzn";
include "ide/vis.mzn";

set of int: ORDER = 1..3;
set of int: STEP = 1..3;
set of int: MACHINE = 1..3;
set of int: TIME = 0..600;
array [MACHINE] of set of int: breaks = [120..134 union 240..269, 180..239, 90..104 union 240..269];
array [STEP, 1..2] of MACHINE: choice = [| 1, 2 | 2, 3 | 3, 1 |];
array [ORDER, STEP, 1..2] of int: minutes = array3d(ORDER, STEP, 1..2,
  [50, 70,  80, 95,  40, 55,
   65, 60,  45, 70,  75, 90,
   30, 45, 100, 85,  60, 50]);
array [STEP] of int: attention = [1, 2, 1];

array [ORDER, STEP] of var MACHINE: machine;
array [ORDER, STEP] of var 1..2: worker;
% A machine's own clock stands still during its breaks.
array [ORDER, STEP] of var TIME: clock;
array [ORDER, STEP] of var 30..100: work;
array [ORDER, STEP, 1..2] of var opt TIME: clock_on;
% Real time.
array [ORDER, STEP] of var TIME: start;
array [ORDER, STEP] of var TIME: elapsed;
array [ORDER] of var TIME: order_start;
array [ORDER] of var TIME: order_time;

constraint forall (o in ORDER, s in STEP) (
  alternative(clock[o, s], work[o, s], clock_on[o, s, ..], minutes[o, s, ..]) /\
  forall (k in 1..2) (occurs(clock_on[o, s, k]) <-> machine[o, s] = choice[s, k]) /\
  calendar([machine[o, s], machine[o, s]], [clock[o, s], clock[o, s] + work[o, s]],
           [start[o, s], start[o, s] + elapsed[o, s]], [false, true], breaks));
constraint forall (m in MACHINE) (
  disjunctive([clock_on[o, s, k] | o in ORDER, s in STEP, k in 1..2 where choice[s, k] = m],
              [minutes[o, s, k] | o in ORDER, s in STEP, k in 1..2 where choice[s, k] = m]));
constraint forall (o in ORDER) (
  forall (s in 1..2) (start[o, s] + elapsed[o, s] <= start[o, s + 1]) /\
  span(order_start[o], order_time[o], start[o, ..], elapsed[o, ..]));
constraint cumulatives(array1d(start), array1d(elapsed), [attention[s] | o in ORDER, s in STEP],
                       array1d(worker), upper_bound: [2, 2]);

any: chart = vis_gantt(array1d(start), array1d(elapsed), ["order \(o), step \(s)" | o in ORDER, s in STEP]);
solve minimize sum (o in ORDER) (order_start[o] + order_time[o]);
