% A morning in a cabinet works. Each order is cut on one of two saws, and then lacquered in one of two
% booths. Changing from one wood to another takes time. Three operators run the four machines. Cutting
% takes a rack, which lacquering gives back. Times are minutes from 6:00.
include "cumulative.mzn";
include "ide/vis.mzn";

set of int: JOB = 1..7;
array [JOB] of int: due = [90, 100, 120, 150, 160, 190, 200];
array [JOB] of int: weight = [3, 1, 2, 1, 4, 1, 2];
array [JOB] of int: wood = [1, 2, 1, 3, 2, 3, 1];
array [1..3, 1..3] of int: changeover = [| 0, 10, 15 | 10, 0, 20 | 20, 15, 0 |];
int: operators = 3;
int: stock = 3;

% Order j is cut in task 2j - 1 and lacquered in task 2j, on the first or the second machine for that.
set of int: TASK = 1..14;
array [TASK, 1..2] of int: minutes = [| 30, 40 | 45, 35 | 25, 30 | 40, 50 | 45, 35 | 30, 30 | 20, 30
                                      | 55, 45 | 35, 45 | 40, 35 | 40, 30 | 25, 35 | 30, 35 | 50, 40 |];
array [TASK] of int: family = [wood[(t + 1) div 2] | t in TASK];
array [TASK] of int: takes = [t mod 2 | t in TASK];
array [TASK] of int: gives = [1 - t mod 2 | t in TASK];

array [TASK] of var 0..600: start;
array [TASK] of var 1..2: machine;
array [TASK] of var int: length = [minutes[t, machine[t]] | t in TASK];
array [JOB] of var int: finish = [start[2 * j] + length[2 * j] | j in JOB];

constraint forall (j in JOB) (start[2 * j - 1] + length[2 * j - 1] <= start[2 * j]);
constraint forall (a, b in TASK where a < b /\ a mod 2 = b mod 2) (
  machine[a] = machine[b] ->
    start[a] + length[a] + changeover[family[a], family[b]] <= start[b] \/
    start[b] + length[b] + changeover[family[b], family[a]] <= start[a]);
constraint cumulative(start, length, [1 | t in TASK], operators);
constraint forall (t in TASK where takes[t] > 0) (
  sum (u in TASK) (takes[u] * (start[u] <= start[t]) - gives[u] * (start[u] + length[u] <= start[t])) <= stock);

any: chart = vis_gantt(start, length, ["order \((t + 1) div 2), " ++ ["lacquer", "cut"][1 + t mod 2] | t in TASK]);
solve minimize sum (j in JOB) (weight[j] * max(0, finish[j] - due[j]));
