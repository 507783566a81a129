% A roster with rest rules. Three operators each work three turns in a control room, which may be
% used only by exactly two at a time. Nobody works more than 5 hours in any 7, nor more than 10 in any
% 16. When can the last turn end? Times are hours.
include "disjunctive_strict.mzn";
include "sliding_time_window.mzn";
include "track.mzn";
include "ide/vis.mzn";

set of int: OPERATOR = 1..3;
set of int: TURN = 1..9;
array [TURN] of OPERATOR: operator = [1, 1, 1, 2, 2, 2, 3, 3, 3];
array [TURN] of int: hours         = [4, 3, 4, 5, 2, 4, 3, 3, 4];
array [TURN] of int: ready         = [0, 2, 5, 0, 6, 3, 1, 4, 8];

array [TURN] of var 0..36: start;
var 0..36: finish;

constraint forall (t in TURN) (ready[t] <= start[t] /\ start[t] + hours[t] <= finish);
constraint track(2, operator, start, [start[t] + hours[t] | t in TURN]);
constraint forall (o in OPERATOR) (
  let {
    array [int] of var int: starts = [start[t] | t in TURN where operator[t] = o];
    array [int] of int: lengths = [hours[t] | t in TURN where operator[t] = o];
  } in
  disjunctive_strict(starts, lengths) /\
  sliding_time_window(7, 5, starts, lengths) /\
  sliding_time_window(16, 10, starts, lengths));

any: chart = vis_gantt(start, hours, ["operator \(operator[t])" | t in TURN]);
solve minimize finish;
