% A project: building a house as soon as possible, with a crew of four and one ladder. Each task is
% paid for on the day that it begins, from a budget of 9 a week.
include "cumulative.mzn";
include "disjunctive.mzn";
include "interval_and_sum.mzn";
include "ide/vis.mzn";

enum TASK = {foundation, walls, drains, roof, windows, wiring, plumbing, facade, plaster, floors,
             paint, garden};
array [TASK] of int: days    = [5, 8, 3, 4, 2, 4, 5, 5, 4, 3, 3, 4];
array [TASK] of int: workers = [4, 3, 2, 3, 2, 1, 2, 2, 2, 2, 1, 1];
array [TASK] of int: cost    = [4, 5, 2, 5, 4, 2, 3, 3, 2, 3, 1, 2];
array [TASK] of set of TASK: needs = [
  {}, {foundation}, {foundation}, {walls}, {walls}, {walls}, {walls, drains}, {roof, windows},
  {roof, wiring, plumbing}, {plaster}, {plaster, windows}, {drains}];
set of TASK: on_ladder = {roof, wiring, facade, paint};

array [TASK] of var 0..sum(days): start;
var 0..sum(days): finish;

constraint forall (t in TASK, before in needs[t]) (start[before] + days[before] <= start[t]);
constraint forall (t in TASK) (start[t] + days[t] <= finish);
constraint cumulative(start, days, workers, 4);
constraint disjunctive([start[t] | t in on_ladder], [days[t] | t in on_ladder]);
constraint interval_and_sum(7, start, cost, 9);

any: chart = vis_gantt(start, days);
solve minimize finish;
