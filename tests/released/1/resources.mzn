include "globals.mzn";
array [1..3] of var 0..2: s;
var 1..2: r;
var opt 1..2: t;
constraint cumulative(s, [2, 2, 1], [r, 2, 1], 3);
constraint cumulative([t, s[1], s[3]], [2, 2, 2], [2, 1, r], 3);
solve satisfy;
