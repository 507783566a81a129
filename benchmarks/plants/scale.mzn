% A plant of any size, such as `-D tasks=5000`: jobs of five steps, 50 tasks to a machine, set-ups
% between families, and due dates.
include "globals.mzn";
include "data/draw.mzn";
int: tasks;
int: n = tasks div 5;
int: width = n div 50;
array [1..n, 1..5] of int: d = array2d(1..n, 1..5, [draw(1, k, 5, 60) | k in 1..5 * n]);
array [1..n] of int: family = [draw(2, j, 1, 6) | j in 1..n];
array [1..6, 1..6] of int: setup = array2d(1..6, 1..6, [(a != b) * draw(3, 6 * a + b, 10, 20) | a, b in 1..6]);
array [1..n, 1..5] of var 0..20000: start;
constraint forall (j in 1..n, k in 2..5) (start[j, k - 1] + d[j, k - 1] <= start[j, k]);
constraint forall (k in 1..5) (
  let { array [1..n] of int: order = arg_sort([draw(4, 5 * j + k, 0, 99999) | j in 1..n]) } in
  forall (machine in 1..width) (
    let { set of int: jobs = {order[50 * machine - p] | p in 0..49} } in
    disjunctive([start[j, k] | j in jobs], [d[j, k] | j in jobs]) /\
    forall (i, j in jobs where i < j /\ family[i] != family[j]) (
      start[i, k] + d[i, k] + setup[family[i], family[j]] <= start[j, k] \/
      start[j, k] + d[j, k] + setup[family[j], family[i]] <= start[i, k])));
solve minimize sum (j in 1..n) (draw(5, j, 1, 4) * max(0, start[j, 5] + d[j, 5] - draw(6, j, 300, 2000)));
