% Two weeks in a cabinet works. Each order is cut on one of two saws, and then lacquered in one of two
% booths. All work stops for the weekend. Changing from one wood to another takes time. Three operators run
% the four machines. Cutting takes a rack, which lacquering gives back. Times are hours from Monday 0:00.
include "cumulative.mzn";
include "end_after_work.mzn";
include "reservoir.mzn";
include "setup_sequence.mzn";
include "ide/vis.mzn";

set of int: JOB = 1..7;
array [JOB] of int: due = [90, 100, 120, 200, 210, 240, 250];
array [JOB] of int: weight = [3, 1, 2, 1, 4, 1, 2];
array [JOB] of int: wood = [1, 2, 1, 3, 2, 3, 1];
array [1..3, 1..3] of int: changeover = [| 0, 10, 15 | 10, 0, 20 | 20, 15, 0 |];
array [int] of int: saturday = [120, 288];
set of int: weekends = array_union([hour..hour + 47 | hour in saturday]);
int: operators = 3;
int: racks = 3;

% Order j is cut in task 2j - 1 and lacquered in task 2j, on the first or the second machine for that.
set of int: TASK = 1..14;
set of int: CUT = {2 * j - 1 | j in JOB};
set of int: LACQUER = {2 * j | j in JOB};
array [TASK, 1..2] of int: hours = [| 30, 40 | 45, 35 | 25, 30 | 40, 50 | 45, 35 | 30, 30 | 20, 30
                                    | 55, 45 | 35, 45 | 40, 35 | 40, 30 | 25, 35 | 30, 35 | 50, 40 |];

array [TASK] of var 0..400: start;
array [TASK] of var 1..2: machine;
array [TASK] of var int: finish =
  [end_after_work(machine[t], start[t], hours[t, machine[t]], [weekends, weekends]) | t in TASK];
array [TASK] of var 0..400: length = [finish[t] - start[t] | t in TASK];

constraint forall (t in CUT) (finish[t] <= start[t + 1]);
constraint forall (stage in [CUT, LACQUER], m in 1..2) (
  setup_sequence([if machine[t] = m then start[t] else <> endif | t in stage], [length[t] | t in stage],
                 wood, changeover));
constraint cumulative(start, length, [1 | t in TASK], operators);
constraint reservoir([start[t] | t in CUT] ++ [finish[t] | t in LACQUER],
                     [-1 | t in CUT] ++ [1 | t in LACQUER], racks, 0, racks);

any: chart = vis_gantt(start ++ saturday, length ++ [48 | hour in saturday],
  ["order \((t + 1) div 2), " ++ ["lacquer", "cut"][1 + t mod 2] | t in TASK] ++ ["weekend" | hour in saturday]);
solve minimize sum (j in JOB) (weight[j] * max(0, finish[2 * j] - due[j]));
