include "experimental/assume.mzn";
var 0..5: x;
constraint assume([x > 1, x != 3]);
solve satisfy;
