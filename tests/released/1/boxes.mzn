include "globals.mzn";
array [1..3] of var 0..1: x;
array [1..3] of var 0..1: y;
var 0..1: w;
constraint diffn(x, y, [1, w, 2], [1, 1, 1]);
constraint diffn_nonstrict(y, x, [2, w, 1], [1, 2, 1]);
solve satisfy;
