% A job shop of any size, with set-ups and weekends, on the global constraints for those. The data are made from the size.
include "end_after_work.mzn";
include "setup_sequence.mzn";
int: jobs;
int: steps = 10;
int: machines = 50;
int: horizon = 120 * jobs + 20000;
set of int: TASK = 1..jobs * steps;
function int: job(int: t) = (t - 1) div steps + 1;
array [TASK] of int: machine = [(7 * job(t) + (11 + 2 * (job(t) mod 3)) * ((t - 1) mod steps)) mod machines + 1 | t in TASK];
array [TASK] of int: work = [10 + (t * t mod 1009) mod 90 | t in TASK];
array [TASK] of int: family = [job(t) mod 13 mod 8 + 1 | t in TASK];
array [1..8, 1..8] of int: setup = array2d(1..8, 1..8, [(a != b) * (15 + (3 * a + 5 * b) mod 14) | a, b in 1..8]);
array [1..machines] of set of int: closed =
  [array_union([week * 2016 + 1440 + m..week * 2016 + 2015 | week in 0..min(100, horizon div 2016)]) | m in 1..machines];

array [TASK] of var 0..horizon: start;
array [TASK] of var int: finish = [end_after_work(machine[t], start[t], work[t], closed) | t in TASK];
constraint forall (t in TASK where t mod steps != 0) (finish[t] <= start[t + 1]);
constraint forall (m in 1..machines) (
  let { array [int] of int: here = [t | t in TASK where machine[t] = m] } in
  setup_sequence([start[t] | t in here], [finish[t] - start[t] | t in here], [family[t] | t in here], setup));
solve minimize max (t in TASK where t mod steps = 0) (finish[t]);
