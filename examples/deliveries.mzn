% Three vans deliver to twelve shops, each within its opening hours. The cost is the distance that they drive.
% One tour passes through a copy of the depot for each van. There the load and the time start afresh.
include "globals.mzn";

int: shops = 12;
int: vans = 3;
int: room = 14;
set of int: SHOP = 1..shops;
set of int: NODE = 1..shops + vans;

array [NODE] of int: x = [4, 9, 15, 27, 34, 37, 33, 26, 17, 8, 3, 29, 20, 20, 20];
array [NODE] of int: y = [16, 21, 19, 22, 20, 13, 4, 2, 3, 2, 8, 11, 11, 11, 11];
array [SHOP] of int: crates = [3, 4, 2, 5, 3, 2, 4, 3, 2, 4, 3, 3];
array [SHOP] of int: opens = [25, 15, 0, 10, 20, 25, 25, 35, 5, 15, 25, 5];
array [NODE, NODE] of int: drive =
  array2d(NODE, NODE, [round(sqrt(pow(x[a] - x[b], 2) + pow(y[a] - y[b], 2))) | a, b in NODE]);

array [NODE] of var NODE: next;
array [NODE] of var 0..room: load;
array [NODE] of var 0..100: arrival;

constraint :: "tour" circuit(next);
constraint :: "opening hours" forall (s in SHOP) (arrival[s] in opens[s]..opens[s] + 30);
constraint :: "loads" forall (i in NODE) (load[next[i]] = if i in SHOP then load[i] + crates[i] else 0 endif);
constraint :: "times" forall (i in NODE) (
  arrival[next[i]] >= if i in SHOP then arrival[i] + 2 else 0 endif + drive[i, next[i]]);

var int: distance = sum (i in NODE) (drive[i, next[i]]);
solve minimize distance;

output ["distance = \(distance)\nnext = \(next)\n"];
