% A job shop in which an operation costs both for ending early and for ending late.
include "data/shop.mzn";
constraint forall (k in 1..m) (disjunctive(start[.., k], d[.., k]));
array [1..n, 1..m] of int: due = array2d(1..n, 1..m, [
  draw(7, j, 0, 600) + 3 * sum (l in 1..arg_max([route[j, l] = k | l in 1..m])) (d[j, route[j, l]]) div 2
  | j in 1..n, k in 1..m]);
solve minimize sum (j in 1..n, k in 1..m) (
  draw(8, j * m + k, 1, 3) * max(0, due[j, k] - start[j, k] - d[j, k]) +
  draw(9, j * m + k, 1, 5) * max(0, start[j, k] + d[j, k] - due[j, k]));
