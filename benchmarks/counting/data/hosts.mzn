% Jobs that each take time and memory on one of several like hosts.
include "globals.mzn";
include "../../plants/data/draw.mzn";
int: n = 60;
int: m = 12;
array [1..n] of int: time = [draw(21, j, 5, 45) | j in 1..n];
array [1..n] of int: memory = [draw(22, j, 2, 10) | j in 1..n];
int: memory_limit = 40;
