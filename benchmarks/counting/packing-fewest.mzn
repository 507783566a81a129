% The fewest trucks for some crates, many of which take a third of one or more.
include "globals.mzn";
include "../plants/data/draw.mzn";
int: n = 40;
array [1..n] of int: weight = [draw(26, c, 20, 70) | c in 1..n];
array [1..n] of var 1..n: truck;
constraint bin_packing(100, truck, weight);
solve minimize max(truck);
