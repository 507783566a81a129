% Building a house with a crew of four and one ladder, as soon as possible.
include "cumulative.mzn";
include "disjunctive.mzn";

enum TASK = {foundation, walls, drains, roof, windows, wiring, plumbing, facade, plaster, floors,
             paint, garden};
array [TASK] of int: days    = [5, 8, 3, 4, 2, 4, 5, 5, 4, 3, 3, 4];
array [TASK] of int: workers = [4, 3, 2, 3, 2, 1, 2, 2, 2, 2, 1, 1];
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

solve minimize finish;
