% A laboratory may be used only by exactly two teams at a time, so that one can raise the alarm for
% the other. Each team runs its experiments one after another. Times are hours.
include "disjunctive.mzn";
include "track.mzn";

set of int: EXPERIMENT = 1..9;
array [EXPERIMENT] of int: team  = [1, 1, 1, 2, 2, 2, 3, 3, 3];
array [EXPERIMENT] of int: hours = [3, 2, 4, 5, 1, 2, 2, 3, 4];
array [EXPERIMENT] of int: ready = [0, 2, 5, 0, 6, 3, 1, 4, 8];

array [EXPERIMENT] of var 0..24: start;

constraint forall (e in EXPERIMENT) (start[e] >= ready[e]);
constraint forall (t in 1..3) (
  disjunctive([start[e] | e in EXPERIMENT where team[e] = t],
              [hours[e] | e in EXPERIMENT where team[e] = t]));
constraint track(2, team, start, [start[e] + hours[e] | e in EXPERIMENT]);

solve minimize sum (e in EXPERIMENT) (start[e] - ready[e]);
