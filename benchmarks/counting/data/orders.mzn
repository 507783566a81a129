% Orders, of which only some fit into two shifts on one machine. Longer ones tend to pay more.
include "globals.mzn";
include "../../plants/data/draw.mzn";
int: n = 60;
int: minutes = 960;
array [1..n] of int: length = [draw(24, j, 15, 75) | j in 1..n];
array [1..n] of int: price = [length[j] + draw(25, j, 0, 22) | j in 1..n];
