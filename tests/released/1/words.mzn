include "globals.mzn";
array [1..3] of var 1..3: x;
array [1..2] of var bool: b;
constraint table([x[1], x[3]], [| 1, 2 | 2, 2 | 2, 3 | 1, 1 |]);
constraint table(b, [| true, false | true, true |]);
constraint regular(x, 2, 3, [| 1, 2, 0 | 0, 2, 1 |], 1, {2});
constraint regular([x[2] + 2], 2, 3..5, array2d(1..2, 3..5, [1, 2, 0, 0, 2, 1]), 1, 1..2);
solve satisfy;
