var 0..9: x;
var 1..50: y;
var float: side;
constraint side = sqrt(x);
constraint side >= 2.0 /\ side * sqrt(2) + x / y <= 3.25;
constraint y >= 49;
solve satisfy;
