include "globals.mzn";
array [2..5] of var 2..5: next;
array [2..5] of var 2..5: previous;
array [0..2] of var 0..2: loop;
constraint circuit(next) /\ inverse(next, previous) /\ subcircuit(loop);
constraint all_different([loop[0] + 2, next[3], previous[3]]);
solve satisfy;
