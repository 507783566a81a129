include "piecewise_linear.mzn";
var opt 1..2: slot;
var 0..3: units;
var float: fee;
var float: bill;
constraint fee = sum([[0.75, 1/3][slot]]) + pow(0.5 * units, 3.0);
constraint bill = if units > 0 then piecewise_linear(units, [0.0, 2.0, 3.0], [0.0, 1.5, 4.0]) else 9.5 endif;
constraint fee != 1.75;
solve satisfy;
