% Jobs that pass through stages, each of which has a few machines of different speeds.
include "globals.mzn";
include "draw.mzn";
int: n = 25;
int: m = 5;
int: c = 3;
array [1..n, 1..m, 1..c] of int: time = array3d(1..n, 1..m, 1..c, [draw(7, k, 20, 80) | k in 1..n * m * c]);
int: horizon = 80 * n * m;
array [1..n, 1..m] of var 0..horizon: start;
array [1..n, 1..m] of var 20..80: d;
constraint forall (j in 1..n, k in 2..m) (start[j, k - 1] + d[j, k - 1] <= start[j, k]);
