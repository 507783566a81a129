% Jobs that pass along a line of machines, with due dates, and set-ups that obey the triangle inequality.
include "globals.mzn";
include "draw.mzn";
int: n = 30;
int: m = 6;
array [1..n, 1..m] of int: d = array2d(1..n, 1..m, [draw(1, k, 1, 99) | k in 1..n * m]);
array [1..n] of int: due = [draw(2, j, 300, 45 * n) | j in 1..n];
array [1..m, 1..n, 1..n] of int: setup = array3d(1..m, 1..n, 1..n, [draw(3, k, 20, 40) | k in 1..m * n * n]);
int: horizon = sum(d) + 40 * n * m;
