array [1..3] of var -2..3: x;
array [1..2] of var bool: b;
var set of 1..3: s;
constraint max(x) - min(x) >= abs(x[2]) /\ x[1] * x[2] != x[3] div 2 + x[1] mod 2;
constraint pow(x[3], 2) <= [4, 1, 9][x[1]] /\ x[x[1]] > 0;
constraint (b[1] xor x[2] in {-2, 1}) /\ (b[2] <-> (b[1] \/ x[3] < x[2]));
constraint card(s) = x[1] /\ x[2] in s /\ s subset {1, 2, 3} diff {x[3]};
solve satisfy;
