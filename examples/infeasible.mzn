% A plan for a bridge that cannot be met. To see why, give MiniZinc: --explain -g --keep-paths
% Move the opening to day 24, and it can. Times are days.
include "cumulative.mzn";
include "disjunctive.mzn";
include "ide/vis.mzn";

enum TASK = {west_pier, east_pier, deck, ramps, railings, lights};
array [TASK] of int: days    = [6, 7, 8, 5, 3, 2];
array [TASK] of int: workers = [3, 3, 4, 2, 2, 1];
array [TASK] of set of TASK: needs = [{}, {}, {west_pier, east_pier}, {}, {deck}, {deck}];
set of TASK: lifted = {west_pier, east_pier, deck};

array [TASK] of var 0..60: start;
var 0..60: opening;

constraint :: "order of work"
  forall (t in TASK, before in needs[t]) (start[before] + days[before] <= start[t]);
constraint :: "crew of six" cumulative(start, days, workers, 6);
constraint :: "one crane" disjunctive([start[t] | t in lifted], [days[t] | t in lifted]);
constraint :: "all done" forall (t in TASK) (start[t] + days[t] <= opening);
constraint :: "opening day" opening <= 23;

any: chart = vis_gantt(start, days);
solve satisfy;
