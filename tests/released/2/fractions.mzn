var 0..3: x;
var 1..2: y;
var float: a :: add_to_output = 0.1 * x + [0.25, 1/3][y];
var float: b :: add_to_output = if x > 1 then abs(a - 0.5) else max(a, 0.3) * x / y endif;
constraint a != 0.35;
solve satisfy;
