% Jobs that each need one of several unrelated machines.
include "globals.mzn";
include "draw.mzn";
int: n = 120;
int: m = 8;
array [1..n, 1..m] of int: d = array2d(1..n, 1..m, [draw(8, k, 10, 99) | k in 1..n * m]);
int: horizon = 99 * n;
