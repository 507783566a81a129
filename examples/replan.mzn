% At 7:10 the lathe breaks down for 40 minutes, and a rush order arrives. What has started stays as it is.
% The new plan is first as little late as it can be, and then as close to the old one. Times are minutes
% from 6:00.
include "disjunctive.mzn";
include "experimental.mzn";
include "ide/vis.mzn";

enum ORDER = {chairs, tables, shelves, desks, rush};
enum MACHINE = {saw, lathe, booth};
array [ORDER, MACHINE] of int: minutes = [| 30, 40, 20 | 20, 30, 40 | 40, 20, 30 | 30, 30, 20 | 10, 20, 10 |];
array [ORDER] of int: due = [100, 190, 220, 260, 160];
array [ORDER] of float: weight = [1.0, 1.5, 0.5, 1.0, 4.0];

set of ORDER: PLANNED = chairs..desks;
array [PLANNED, MACHINE] of int: old = array2d(PLANNED, MACHINE,
  [0, 30, 70,  30, 70, 100,  50, 100, 140,  90, 120, 170]);
int: now = 70;
array [MACHINE] of int: down = [0, 40, 0];

array [ORDER, MACHINE] of var 0..600: start;

constraint :: "route" forall (o in ORDER, m, n in MACHINE where m < n) (start[o, m] + minutes[o, m] <= start[o, n]);
constraint :: "machines" forall (m in MACHINE) (disjunctive(start[.., m] ++ [now], minutes[.., m] ++ [down[m]]));
constraint :: "the past" forall (o in ORDER, m in MACHINE) (
  if o in PLANNED /\ old[o, m] < now then start[o, m] = old[o, m] else start[o, m] >= now endif);

var float: lateness = sum (o in ORDER) (weight[o] * max(0, start[o, booth] + minutes[o, booth] - due[o]));
var int: shifted = sum (o in PLANNED, m in MACHINE) (abs(start[o, m] - old[o, m]));

any: chart = vis_gantt(array1d(start), array1d(minutes), ["\(o), \(m)" | o in ORDER, m in MACHINE]);
solve :: warm_start([start[o, m] | o in PLANNED, m in MACHINE], array1d(old))
      :: goal_hierarchy([min_goal(lateness), min_goal(shifted)])
      satisfy;

output ["lateness = \(lateness), shifted = \(shifted)\n", show2d(start)];
