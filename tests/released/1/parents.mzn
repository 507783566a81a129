include "globals.mzn";
array [1..2] of var opt 0..2: part;
array [1..2] of var opt 1..2: mode;
var opt 0..2: whole;
var 0..3: total;
var 0..2: own;
constraint span(whole, total, part, [1, 2]);
constraint alternative(whole, own, mode, [1, 2]);
solve satisfy;
