include "globals.mzn";
array [1..2] of var 0..2: s;
var 3..4: m;
var opt 0..1: t;
constraint cumulatives(s, [2, 2], [2, 1], [3, m], upper_bound: array1d(3..4, [2, 1]));
constraint cumulatives([t, s[1]], [2, 1], [-1, 2], [m, 4], lower_bound: array1d(3..4, [0, -1]));
solve satisfy;
