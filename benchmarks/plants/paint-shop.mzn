% Parts are sprayed in one of three booths, with a cleaning between colours, and then baked within a
% limit on waiting. Two painters serve the booths, and the oven holds four units.
include "globals.mzn";
include "data/draw.mzn";
int: n = 40;
int: horizon = 100 * n;
array [1..n] of int: colour = [draw(9, j, 1, 5) | j in 1..n];
array [1..n, 1..3] of int: spraying = array2d(1..n, 1..3, [draw(10, k, 10, 40) | k in 1..3 * n]);
array [1..n] of int: baking = [draw(11, j, 15, 40) | j in 1..n];
array [1..n] of var 1..3: booth;
array [1..n] of var 0..horizon: spray;
array [1..n] of var 0..horizon: bake;
array [1..n] of var int: length = [spraying[j, booth[j]] | j in 1..n];
constraint forall (j in 1..n) (
  spray[j] >= draw(12, j, 0, 5 * n) /\ bake[j] - spray[j] - length[j] >= 0 /\ bake[j] - spray[j] - length[j] <= 30);
constraint forall (i, j in 1..n where i < j) (
  let { int: cleaning = if colour[i] = colour[j] then 0 else 15 endif } in
  booth[i] != booth[j] \/ spray[i] + length[i] + cleaning <= spray[j] \/ spray[j] + length[j] + cleaning <= spray[i]);
constraint cumulative(spray, length, [1 | j in 1..n], 2);
constraint cumulative(bake, baking, [draw(13, j, 1, 3) | j in 1..n], 4);
solve minimize sum (j in 1..n) (draw(14, j, 1, 4) * max(0, bake[j] + baking[j] - draw(15, j, 60, 10 * n)));
