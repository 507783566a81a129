% Batches are pasteurised into a tank, and orders are filled from it on one of two lines, which change
% over between pack sizes and stop for cleaning. An order may be turned down, at a price.
include "globals.mzn";
include "data/draw.mzn";
int: n = 36;
int: batches = 12;
int: horizon = 1500;
array [1..n] of int: litres = [draw(16, j, 5, 15) | j in 1..n];
array [1..n] of int: size = [draw(17, j, 1, 4) | j in 1..n];
array [1..n, 1..2] of int: filling = array2d(1..n, 1..2, [litres[j] * draw(18, 2 * j + r, 2, 4) | j in 1..n, r in 1..2]);
array [1..batches] of var 0..horizon: heat;
array [1..n] of var 0..horizon: fill;
array [1..n] of var 0..2: line;   % 0 turns the order down
array [1..n] of var 0..60: length = [array1d(0..2, [0] ++ filling[j, ..])[line[j]] | j in 1..n];
constraint disjunctive(heat, [draw(19, b, 25, 45) | b in 1..batches]);
constraint forall (r in 1..2) (
  disjunctive([if line[j] = r then fill[j] else <> endif | j in 1..n] ++ [200 * r], filling[.., r] ++ [40]));
constraint forall (i, j in 1..n where i < j /\ size[i] != size[j], r in 1..2) (
  line[i] = r /\ line[j] = r -> fill[i] + filling[i, r] + 10 <= fill[j] \/ fill[j] + filling[j, r] + 10 <= fill[i]);
% The tank never runs dry: a batch's 32 litres are held back until it is done, and an order's for good.
constraint cumulative([0 | b in 1..batches] ++ fill,
                      [heat[b] + draw(19, b, 25, 45) | b in 1..batches] ++ [horizon + 1 - fill[j] | j in 1..n],
                      [32 | b in 1..batches] ++ [litres[j] * (line[j] > 0) | j in 1..n], 32 * batches);
solve minimize sum (j in 1..n) (
  if line[j] = 0 then 25 * litres[j] else max(0, fill[j] + length[j] - draw(20, j, 50, 400)) endif);
